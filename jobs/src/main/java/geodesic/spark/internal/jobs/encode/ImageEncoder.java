package geodesic.spark.internal.jobs.encode;

import geodesic.BadInputException;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.djl.ModelFile;
import geodesic.spark.internal.djl.OnnxGraph;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.image.Picture;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.BinaryType;
import org.jspecify.annotations.Nullable;

/**
 * Prepares images for a network and pools its output.
 *
 * @param shape that of a row of pixels; empty where the rows are image files
 */
record ImageEncoder(
    ModelFile network,
    ImagePreprocessor preprocessor,
    Pooling pooling,
    List<Integer> shape,
    int dimension,
    String note)
    implements PretrainedEncoder {
  /** More images at once only fall out of the processor's cache. */
  private static final int IMAGES_A_CALL = 1;

  static ImageEncoder read(PretrainedFolder folder, @Nullable String output) {
    ImagePreprocessor preprocessor = ImagePreprocessor.read(folder);
    ModelFile network = folder.network("vision");
    OnnxGraph graph = OnnxGraph.of(network);
    if (graph.inputNames().size() != 1) {
      throw new BadInputException(
          "%s in %s takes %s, but an encoder of images takes only the pixels. Export it for feature extraction."
              .formatted(network.name(), folder.shown(), graph.inputNames()));
    }
    Pooling pooling = Pooling.ofImages(graph.outputNames(), output);
    OnnxGraph.Values<float[]> result =
        new ImageEncoder(network, preprocessor, pooling, List.of(), 0, "").run(List.of());
    String note = preprocessor.describe() + " " + pooling.describe(result.shape().length);
    return new ImageEncoder(
        network, preprocessor, pooling, List.of(), pooling.code(result, 0, 1).length, note);
  }

  @Override
  public Role role() {
    return Role.IMAGE_FILES;
  }

  @Override
  public PretrainedEncoder suitedTo(PointTable table) {
    List<Integer> rows = table.shape();
    boolean pixels =
        rows.size() == 2
            || (rows.size() == 3 && (isChannels(rows.get(0)) || isChannels(rows.get(2))));
    if (!pixels && !(table.rows().schema().apply("z").dataType() instanceof BinaryType)) {
      throw new BadInputException(
          "The encoder reads images, but the rows have the shape %s. Give image files, or an array of the shape (rows, height, width, 3)."
              .formatted(rows));
    }
    return new ImageEncoder(network, preprocessor, pooling, rows, dimension, note);
  }

  private static boolean isChannels(int size) {
    return size == 1 || size == ImagePreprocessor.CHANNELS;
  }

  @Override
  public int batchSize() {
    OnnxGraph graph = OnnxGraph.of(network);
    int fixed = graph.fixedSize(graph.inputNames().get(0), 0);
    return fixed > 0 ? fixed : IMAGES_A_CALL;
  }

  @Override
  public String fingerprint() {
    return network.fingerprint();
  }

  @Override
  public float[][] encode(List<Object> inputs, Runnable cut) {
    OnnxGraph.Values<float[]> result = run(inputs);
    return IntStream.range(0, inputs.size())
        .mapToObj(row -> pooling.code(result, row, Integer.MAX_VALUE))
        .toArray(float[][]::new);
  }

  private OnnxGraph.Values<float[]> run(List<Object> images) {
    OnnxGraph graph = OnnxGraph.of(network);
    String input = graph.inputNames().get(0);
    int rows = Math.max(Math.max(1, images.size()), graph.fixedSize(input, 0));
    float[] pixels = new float[rows * preprocessor.length()];
    for (int row = 0; row < images.size(); row++) {
      if (images.get(row) instanceof byte[] file) {
        Picture picture = decode(file);
        preprocessor.prepare(
            (channel, y) -> picture.line(channel, y, 255),
            picture.height(),
            picture.width(),
            pixels,
            row * preprocessor.length());
      } else {
        prepare((double[]) images.get(row), pixels, row * preprocessor.length());
      }
    }
    List<Integer> crop = preprocessor.crop();
    return graph.run(
        Map.of(
            input,
            new OnnxGraph.Values<>(
                pixels, rows, ImagePreprocessor.CHANNELS, crop.get(0), crop.get(1))),
        pooling.output());
  }

  private static Picture decode(byte[] file) {
    try {
      return Picture.decode(file);
    } catch (Picture.Undecodable e) {
      throw new BadInputException("An image cannot be read: " + e.getMessage() + ".", e);
    }
  }

  /** A row of pixels from 0 to 1, with its channels first, last or absent. */
  private void prepare(double[] values, float[] into, int offset) {
    if (Arrays.stream(values).anyMatch(value -> value < 0 || value > 1)) {
      throw new BadInputException(
          "The encoder takes pixels from 0 to 1. Save the array as uint8, and leave out --raw-pixels.");
    }
    boolean first = shape.size() == 3 && isChannels(shape.get(0));
    int height = shape.get(first ? 1 : 0);
    int width = shape.get(first ? 2 : 1);
    int channels = values.length / height / width;
    ImagePreprocessor.Lines lines =
        (wanted, y) -> {
          int channel = wanted % channels;
          double[] line = new double[width];
          Arrays.setAll(
              line,
              x ->
                  255
                      * values[
                          first
                              ? (channel * height + y) * width + x
                              : (y * width + x) * channels + channel]);
          return line;
        };
    preprocessor.prepare(lines, height, width, into, offset);
  }
}
