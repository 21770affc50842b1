package geodesic.spark.encode;

import geodesic.BadInputException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What to encode with. Start from {@link #of}: later releases may add components.
 *
 * @param encoder {@code pca:N}, an ONNX or TorchScript file, or a folder that holds a saved PCA, an
 *     autoencoder or a pretrained model
 * @param output a network's output, by name or position from 0; null prefers the mean
 * @param inputShape the shape in which a network gets each row; empty finds it by trial
 * @param textColumn the column that a pretrained model of text reads; null means {@code text}
 * @param prompt what is put before each text; null means the model's default prompt, if it has one
 * @param pooling how a pretrained model's states become a code: cls, mean, max or lasttoken; null
 *     follows the model
 * @param maxTokens the most tokens of a text; null follows the model
 */
public record EncodeOptions(
    String encoder,
    @Nullable String output,
    List<Integer> inputShape,
    @Nullable String textColumn,
    @Nullable String prompt,
    @Nullable String pooling,
    @Nullable Integer maxTokens) {
  /** Checks the values. */
  public EncodeOptions {
    inputShape = List.copyOf(inputShape);
    if (pooling != null && !pooling.matches("cls|mean|max|lasttoken")) {
      throw new BadInputException(
          "--pooling must be cls, mean, max or lasttoken, not '" + pooling + "'.");
    }
    if (maxTokens != null && maxTokens < 2) {
      throw new BadInputException("--max-tokens must be at least 2, not " + maxTokens + ".");
    }
    if (inputShape.stream().anyMatch(length -> length < 1)) {
      throw new BadInputException(
          "--encoder-shape needs sizes above 0, such as 1,28,28, not " + inputShape + ".");
    }
  }

  /** Options that leave the prompt, the pooling and the length to the model. */
  public EncodeOptions(
      String encoder,
      @Nullable String output,
      List<Integer> inputShape,
      @Nullable String textColumn) {
    this(encoder, output, inputShape, textColumn, null, null, null);
  }

  /** Options that name no column of text. */
  public EncodeOptions(String encoder, @Nullable String output, List<Integer> inputShape) {
    this(encoder, output, inputShape, null);
  }

  /** The given encoder, with everything else found out. */
  public static EncodeOptions of(String encoder) {
    return new EncodeOptions(encoder, null, List.of());
  }

  /** Takes another of a network's outputs. */
  public EncodeOptions withOutput(@Nullable String nameOrPosition) {
    return new EncodeOptions(
        encoder, nameOrPosition, inputShape, textColumn, prompt, pooling, maxTokens);
  }

  /** Gives a network its rows in this shape, which leaves out the batch axis. */
  public EncodeOptions withInputShape(List<Integer> shape) {
    return new EncodeOptions(encoder, output, shape, textColumn, prompt, pooling, maxTokens);
  }

  /** Gives a pretrained model the texts of this column. */
  public EncodeOptions withTextColumn(@Nullable String name) {
    return new EncodeOptions(encoder, output, inputShape, name, prompt, pooling, maxTokens);
  }

  /** Puts this before each text, as e5 needs "query: ". An empty one turns a default prompt off. */
  public EncodeOptions withPrompt(@Nullable String text) {
    return new EncodeOptions(encoder, output, inputShape, textColumn, text, pooling, maxTokens);
  }

  /** Pools the states of a pretrained model in this way. */
  public EncodeOptions withPooling(@Nullable String mode) {
    return new EncodeOptions(encoder, output, inputShape, textColumn, prompt, mode, maxTokens);
  }

  /** Cuts texts to so many tokens. */
  public EncodeOptions withMaxTokens(@Nullable Integer count) {
    return new EncodeOptions(encoder, output, inputShape, textColumn, prompt, pooling, count);
  }
}
