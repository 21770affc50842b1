package geodesic.spark.internal.jobs.encode;

import geodesic.BadInputException;
import geodesic.spark.internal.djl.OnnxGraph;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * Makes one code for each row of a network's output.
 *
 * @param modes how the states of a row's tokens are pooled, if the output has them
 * @param kept the values of a code that are kept, from its start
 */
record Pooling(String output, List<Mode> modes, boolean normalises, int kept)
    implements Serializable {

  /** Stands for all values of a code, or all tokens of a row. */
  static final int ALL = Integer.MAX_VALUE;

  /** As in PyTorch's normalize, which sentence-transformers calls. */
  private static final double LEAST_NORM = 1e-12;

  /** The modes of sentence-transformers, in the order in which it joins them. */
  enum Mode {
    CLS("cls_token"),
    MAX("max_tokens"),
    MEAN("mean_tokens"),
    MEAN_SQRT_LEN_TOKENS("mean_sqrt_len_tokens"),
    WEIGHTEDMEAN("weightedmean_tokens"),
    LASTTOKEN("lasttoken");

    final String olderKey;

    Mode(String olderKey) {
      this.olderKey = "pooling_mode_" + olderKey;
    }

    /** The mode that {@code --pooling} names. */
    static Mode named(String name) {
      return valueOf(name.toUpperCase(Locale.ROOT));
    }

    private double weight(int token, int tokens) {
      return switch (this) {
        case CLS -> token == 0 ? 1 : 0;
        case MAX -> 1;
        case MEAN -> 1.0 / tokens;
        case MEAN_SQRT_LEN_TOKENS -> 1 / Math.sqrt(tokens);
        case WEIGHTEDMEAN -> 2.0 * (token + 1) / tokens / (tokens + 1);
        case LASTTOKEN -> token == tokens - 1 ? 1 : 0;
      };
    }
  }

  /** The code of a row, of whose tokens no more than {@code tokens} are real and not padding. */
  float[] code(OnnxGraph.Values<float[]> result, int row, int tokens) {
    long[] shape = result.shape();
    if (shape.length < 2 || shape.length > 4 || shape[0] <= row) {
      throw new BadInputException(
          "The output '%s' has the shape %s, and so no code for each row. Choose another with --encoder-output."
              .formatted(output, Arrays.toString(shape)));
    }
    float[] values = result.values();
    int size = (int) (values.length / shape[0]);
    int start = row * size;
    // The places of a map of features are pooled as tokens are. Most maps have their channels
    // first.
    boolean channelsFirst = shape.length == 4 && (shape[1] != shape[2] || shape[2] == shape[3]);
    int width = (int) shape[channelsFirst ? 1 : shape.length - 1];
    int places = size / width;
    int count = Math.min(tokens, places);
    List<Mode> used = shape.length == 2 ? List.of(Mode.CLS) : modes;
    double[] code = new double[used.size() * width];
    for (int m = 0; m < used.size(); m++) {
      Mode mode = used.get(m);
      for (int token = 0; token < count; token++) {
        double weight = mode.weight(token, count);
        for (int i = 0; i < width; i++) {
          double value =
              weight * values[start + (channelsFirst ? i * places + token : token * width + i)];
          int at = m * width + i;
          code[at] = mode == Mode.MAX && token > 0 ? Math.max(code[at], value) : code[at] + value;
        }
      }
    }
    double length =
        normalises ? Math.max(LEAST_NORM, Math.sqrt(Arrays.stream(code).map(v -> v * v).sum())) : 1;
    float[] floats = new float[Math.min(kept, code.length)];
    for (int i = 0; i < floats.length; i++) {
      floats[i] = (float) (code[i] / length);
    }
    return floats;
  }

  /** Whether an output has several tokens or places for each row. */
  static boolean needsPooling(OnnxGraph.Values<float[]> result) {
    long[] shape = result.shape();
    return shape.length == 3 || (shape.length == 4 && shape[2] * shape[3] > 1);
  }

  /** What is done to an output, in words. */
  String describe(OnnxGraph.Values<float[]> result) {
    String pooled =
        modes.stream()
            .map(mode -> mode.name().toLowerCase(Locale.ROOT))
            .collect(Collectors.joining(" and "));
    return "The code is the output '%s'%s%s%s."
        .formatted(
            output,
            needsPooling(result) ? " with " + pooled + " pooling" : "",
            normalises ? ", scaled to length 1" : "",
            kept == ALL ? "" : ", cut to " + kept + " values");
  }
}
