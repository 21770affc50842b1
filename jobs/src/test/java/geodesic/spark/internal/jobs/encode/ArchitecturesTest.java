package geodesic.spark.internal.jobs.encode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tiny models, with the codes that their own libraries give. See make_architectures.py. */
class ArchitecturesTest {
  private static final Path MODELS = Path.of("src/test/resources/geodesic/spark/pretrained");

  /** Pillow resizes in fixed point, so a pixel may differ by one of its 255 levels. */
  private static final float PIXEL_ROUNDING = 1e-2f;

  @TempDir Path folder;

  private static EncodeOptions options(String model) {
    return EncodeOptions.of(MODELS.resolve(model).toString());
  }

  private static PretrainedEncoder open(EncodeOptions options) {
    return ((EncoderSource.Pretrained) EncoderSource.read(new Configuration(), options)).model();
  }

  private static void assertCodes(EncodeOptions options, String name) throws IOException {
    List<Object> inputs = new ArrayList<>();
    if (options.textColumn() != null) {
      inputs.addAll(Files.readAllLines(MODELS.resolve("blanks.txt")));
    }
    for (int i = 0; i < 3 && options.textColumn() == null; i++) {
      inputs.add(Files.readAllBytes(MODELS.resolve("images/" + i + ".png")));
    }
    ObjectMapper json = new ObjectMapper();
    float[][] expected =
        json.treeToValue(
            json.readTree(MODELS.resolve("architectures.json").toFile()).get(name),
            float[][].class);
    float[][] codes = open(options).encode(inputs, () -> {});
    assertThat(codes).hasNumberOfRows(expected.length);
    for (int row = 0; row < codes.length; row++) {
      assertThat(codes[row])
          .as("row " + row)
          .containsExactly(
              expected[row], within(options.textColumn() == null ? PIXEL_ROUNDING : 1e-5f));
    }
  }

  /** A copy of a model that lacks some files. */
  private EncodeOptions without(String model, String... files) throws IOException {
    FileUtils.copyDirectory(MODELS.resolve(model).toFile(), folder.resolve(model).toFile());
    for (String file : files) {
      Files.delete(folder.resolve(model).resolve(file));
    }
    return EncodeOptions.of(folder.resolve(model).toString());
  }

  private static void assertRefused(EncodeOptions options, String... words) {
    assertThatThrownBy(() -> open(options))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(words);
  }

  @ParameterizedTest
  @ValueSource(strings = {"siglip", "swin", "resnet", "vit", "timm"})
  void imagesArePreparedAndPooledAsInTheModelsOwnLibrary(String model) throws IOException {
    assertCodes(options(model), model);
  }

  @Test
  void siglipGetsItsTextsPaddedWithTheTokenizersToken() throws IOException {
    assertCodes(options("siglip").withTextColumn("text"), "siglip-texts");
  }

  @Test
  void textsKeepTheirBlanksAndFollowThePromptTheLengthAndTruncateDim() throws IOException {
    EncodeOptions options =
        options("truncated").withTextColumn("text").withPrompt("on ").withMaxTokens(7);
    assertCodes(options, "truncated");
    assertThat(open(options).notes()).noneMatch(note -> note.startsWith("Warning"));
    assertRefused(options.withMaxTokens(17), "--max-tokens", "at most 16");
  }

  @Test
  void whatAFolderDoesNotSayGivesAWarningWithTheOption() throws IOException {
    assertThat(open(without("truncated", "modules.json", "sentence_bert_config.json")).notes())
        .filteredOn(note -> note.startsWith("Warning: "))
        .satisfiesExactly(
            note -> assertThat(note).contains("16 tokens", "--max-tokens"),
            note -> assertThat(note).contains("'on '", "--prompt"),
            note -> assertThat(note).contains("--pooling"));
  }

  @Test
  void logitsAreRefusedUnlessTheyAreAskedFor() throws IOException {
    assertRefused(
        options("classifier"), "logits", "--task feature-extraction", "--encoder-output logits");
    assertCodes(options("classifier").withOutput("logits"), "classifier");

    EncodeOptions unnamed = without("timm");
    Path config = folder.resolve("timm/config.json");
    Files.writeString(config, Files.readString(config).replace("10, \"num_features\": 4", "4"));
    assertRefused(unnamed, "logits", "num_classes=0");
  }

  @Test
  void anUnknownArchitectureIsAskedForItsPooling() throws IOException {
    EncodeOptions unknown = without("swin", "config.json");
    assertRefused(unknown, "--pooling mean", "--pooling cls");
    assertCodes(unknown.withPooling("mean"), "swin");
    assertRefused(options("timm").withPooling("mean"), "already pooled");
    assertRefused(options("swin").withPrompt("a"), "--prompt", "--text-column");
    assertRefused(
        without("resnet", "preprocessor_config.json"),
        "no tokenizer.json",
        "preprocessor_config.json");
  }
}
