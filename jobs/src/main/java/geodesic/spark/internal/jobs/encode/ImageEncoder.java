package geodesic.spark.internal.jobs.encode;

import geodesic.BadInputException;
import geodesic.spark.encode.EncodeOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.djl.ModelFile;
import geodesic.spark.internal.djl.OnnxGraph;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.image.Picture;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.BinaryType;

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
    List<String> notes)
    implements PretrainedEncoder {
  static final String PIXELS = "pixel_values";

  /** More images at once only fall out of the processor's cache. */
  private static final int IMAGES_A_CALL = 1;

  static ImageEncoder read(PretrainedFolder folder, EncodeOptions options) {
    if (options.prompt() != null || options.maxTokens() != null) {
      throw new BadInputException(
          "The model in %s reads images here. --prompt and --max-tokens are for texts, which --text-column names."
              .formatted(folder.shown()));
    }
    ImagePreprocessor preprocessor = ImagePreprocessor.read(folder);
    ModelFile network = folder.network("vision");
    OnnxGraph graph = OnnxGraph.of(network);
    if (pixelInputs(graph).size() != 1) {
      throw new BadInputException(
          "%s in %s takes %s, but an encoder of images takes the pixels. Export it with --task feature-extraction."
              .formatted(network.name(), folder.shown(), graph.inputNames()));
    }
    String output = ImagePooling.output(folder, graph.outputNames(), options);
    OnnxGraph.Values<float[]> result =
        run(graph, blank(rows(graph, 1), preprocessor.crop()), output);
    NetworkOutputs.check(folder, output, result, options);
    Pooling pooling = ImagePooling.of(folder, output, result, options);
    return new ImageEncoder(
        network,
        preprocessor,
        pooling,
        List.of(),
        pooling.code(result, 0, 1).length,
        List.of(preprocessor.describe() + " " + pooling.describe(result)));
  }

  /** The number of axes of the output that the options choose. */
  static int axes(PretrainedFolder folder, EncodeOptions options) {
    OnnxGraph graph = OnnxGraph.of(folder.network("vision"));
    String output = ImagePooling.output(folder, graph.outputNames(), options);
    return run(graph, blank(rows(graph, 1), ImagePreprocessor.read(folder).crop()), output)
        .shape()
        .length;
  }

  private static List<String> pixelInputs(OnnxGraph graph) {
    return graph.inputNames().stream().filter(name -> !TextEncoder.INPUTS.contains(name)).toList();
  }

  /** The rows of a call for so many images. */
  private static int rows(OnnxGraph graph, int images) {
    return Math.max(Math.max(1, images), graph.fixedSize(pixelInputs(graph).get(0), 0));
  }

  /** The pixels of so many images of some height and width, all zero. */
  static OnnxGraph.Values<float[]> blank(int rows, List<Integer> size) {
    return new OnnxGraph.Values<>(
        new float[rows * ImagePreprocessor.CHANNELS * size.get(0) * size.get(1)],
        rows,
        ImagePreprocessor.CHANNELS,
        size.get(0),
        size.get(1));
  }

  /** A network of both texts and images also gets the shortest text that it takes. */
  private static OnnxGraph.Values<float[]> run(
      OnnxGraph graph, OnnxGraph.Values<float[]> pixels, String output) {
    Map<String, OnnxGraph.Values<?>> inputs = new HashMap<>();
    for (String name : graph.inputNames()) {
      int texts = Math.max(1, graph.fixedSize(name, 0));
      int tokens = Math.max(1, graph.fixedSize(name, 1));
      inputs.put(
          name,
          TextEncoder.INPUTS.contains(name)
              ? new OnnxGraph.Values<>(new long[texts * tokens], texts, tokens)
              : pixels);
    }
    return graph.run(inputs, output);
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
    return new ImageEncoder(network, preprocessor, pooling, rows, dimension, notes);
  }

  private static boolean isChannels(int size) {
    return size == 1 || size == ImagePreprocessor.CHANNELS;
  }

  @Override
  public int batchSize() {
    return rows(OnnxGraph.of(network), IMAGES_A_CALL);
  }

  @Override
  public String fingerprint() {
    return network.fingerprint();
  }

  @Override
  public float[][] encode(List<Object> inputs, Runnable cut) {
    OnnxGraph.Values<float[]> result = run(inputs);
    return IntStream.range(0, inputs.size())
        .mapToObj(row -> pooling.code(result, row, Pooling.ALL))
        .toArray(float[][]::new);
  }

  private OnnxGraph.Values<float[]> run(List<Object> images) {
    OnnxGraph graph = OnnxGraph.of(network);
    OnnxGraph.Values<float[]> batch = blank(rows(graph, images.size()), preprocessor.crop());
    float[] pixels = batch.values();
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
    return run(graph, batch, pooling.output());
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
