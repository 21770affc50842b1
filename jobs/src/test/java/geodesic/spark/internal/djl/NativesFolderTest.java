package geodesic.spark.internal.djl;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NativesFolderTest {
  @TempDir Path home;
  @TempDir Path temporary;

  private Path choose(Path givenHome) throws IOException {
    try (NativesFolder folder = NativesFolder.choose(givenHome, temporary)) {
      return folder.path();
    }
  }

  @Test
  void aUsableHomeKeepsTheNatives() throws IOException {
    assertThat(choose(home)).isEqualTo(home.resolve(".djl.ai"));
  }

  @Test
  void withoutOneTheUsersJvmsShareAPrivateTemporaryFolder() throws IOException {
    Files.createFile(home.resolve(".djl.ai"));
    Path chosen = choose(home);
    assertThat(chosen).hasParent(temporary).isEqualTo(choose(Path.of("?")));
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(chosen)))
        .isEqualTo("rwx------");
    assertThat(temporary.toFile().list()).hasSize(1);
  }

  @Test
  void aLinkInItsPlaceIsNotFollowed() throws IOException {
    Path usual = choose(Path.of("?"));
    Files.createSymbolicLink(usual, Files.move(usual, home.resolve("elsewhere")));
    assertThat(choose(Path.of("?"))).hasParent(temporary).isNotEqualTo(usual);
  }
}
