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
 */
public record EncodeOptions(
    String encoder,
    @Nullable String output,
    List<Integer> inputShape,
    @Nullable String textColumn) {
  /** Checks the values. */
  public EncodeOptions {
    inputShape = List.copyOf(inputShape);
    if (inputShape.stream().anyMatch(length -> length < 1)) {
      throw new BadInputException(
          "--encoder-shape needs sizes above 0, such as 1,28,28, not " + inputShape + ".");
    }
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
    return new EncodeOptions(encoder, nameOrPosition, inputShape, textColumn);
  }

  /** Gives a network its rows in this shape, which leaves out the batch axis. */
  public EncodeOptions withInputShape(List<Integer> shape) {
    return new EncodeOptions(encoder, output, shape, textColumn);
  }

  /** Gives a pretrained model the texts of this column. */
  public EncodeOptions withTextColumn(@Nullable String name) {
    return new EncodeOptions(encoder, output, inputShape, name);
  }
}
