package geodesic.spark.cli;

import geodesic.spark.encode.EncodeOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options on how a network encodes. Each command declares its own {@code --encoder}. */
final class EncodeFlags {
  static final String ENCODER_HELP =
      "pca:N, an ONNX or TorchScript file, the folder of a pretrained model, or the output of"
          + " train-autoencoder or of an earlier pca:N.";

  @Option(
      names = "--encoder-output",
      paramLabel = "NAME",
      description = "Which of a network's outputs is the code, by name or position from 0.")
  private @Nullable String output;

  @Option(
      names = "--encoder-shape",
      paramLabel = "N",
      split = ",",
      description = "The shape in which a network takes a row, such as 1,28,28. Default: found.")
  private List<Integer> shape = new ArrayList<>();

  @Option(
      names = "--text-column",
      paramLabel = "NAME",
      description = "The column that a pretrained model of text reads. Default: text.")
  private @Nullable String textColumn;

  @Option(
      names = "--prompt",
      paramLabel = "TEXT",
      description = "What to put before each text, such as 'query: '. Default: the model's own.")
  private @Nullable String prompt;

  @Option(
      names = "--pooling",
      paramLabel = "MODE",
      description = "cls, mean, max or lasttoken. Default: as the pretrained model pools.")
  private @Nullable String pooling;

  @Option(
      names = "--max-tokens",
      paramLabel = "N",
      description = "The most tokens of a text. Default: the model's own limit.")
  private @Nullable Integer maxTokens;

  /** Whether an option is given that only a pretrained model takes. */
  boolean needsPretrained() {
    return textColumn != null || prompt != null || pooling != null || maxTokens != null;
  }

  EncodeOptions options(String encoder) {
    return EncodeOptions.of(encoder)
        .withOutput(output)
        .withInputShape(shape)
        .withTextColumn(textColumn)
        .withPrompt(prompt)
        .withPooling(pooling)
        .withMaxTokens(maxTokens);
  }
}
