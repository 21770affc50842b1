package geodesic.spark.internal.autoencoder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.BadInputException;
import geodesic.spark.autoencoder.Autoencoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoredAutoencoderTest {
  private static final Path FIXTURE = Path.of("src/test/resources/geodesic/spark/autoencoder/v1");
  private static final Configuration HADOOP = new Configuration();

  @TempDir Path folder;

  @BeforeEach
  void copyTheFixture() throws IOException {
    for (String name : List.of(AutoencoderFiles.DESCRIPTION, AutoencoderFiles.WEIGHTS)) {
      Files.copy(FIXTURE.resolve(name), folder.resolve(name));
    }
  }

  private Autoencoder load() {
    return Autoencoder.load(HADOOP, folder.toString());
  }

  private void assertRefused(String words) {
    assertThatThrownBy(this::load)
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(folder.toString(), words);
  }

  @Test
  void version1GivesWhatNumPyComputesFromItAlsoAfterABroadcast() {
    for (Autoencoder model : List.of(load(), SerializationUtils.clone(load()))) {
      assertThat(model.dataShape()).containsExactly(2, 2);
      assertThat(model.encode(new double[][] {{0, 0.5, 1, 0.25}})[0])
          .containsExactly(new double[] {-0.652901, 0.447222}, within(1e-5));
      double[][] code = {{0.3, -0.6}};
      double[] expected = {1.007758, 0.486610, 1.016711, 0.012920, -5.449463};
      assertThat(model.decodeWithSpread(code)[0]).containsExactly(expected, within(1e-5));
      assertThat(model.decode(code)[0]).containsExactly(Arrays.copyOf(expected, 4), within(1e-5));
    }
    assertThatThrownBy(() -> load().decode(new double[1][3])).hasMessageContaining("takes 2");
  }

  @ParameterizedTest
  @CsvSource({
    "'version\": 1', 'version\": 2', Upgrade",
    "vae, plain, does not fit",
    "vae, other, no kind",
    "pixels, directions, does not fit",
    "data_shape, shape, not whole",
    "'}', '', not whole"
  })
  void anAlteredDescriptionIsRefused(String old, String altered, String words) throws IOException {
    Path file = folder.resolve(AutoencoderFiles.DESCRIPTION);
    Files.writeString(file, Files.readString(file).replace(old, altered));
    assertRefused(words);
  }

  @Test
  void alteredMissingAndUnfinishedFilesAreRefused() throws IOException {
    Path file = folder.resolve(AutoencoderFiles.WEIGHTS);
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length - 3] ^= 1;
    Files.write(file, bytes);
    assertRefused("cut short or altered");
    Files.delete(file);
    assertRefused(AutoencoderFiles.WEIGHTS);
    Files.writeString(folder.resolve("_UNFINISHED"), "");
    assertRefused("unfinished");
  }
}
