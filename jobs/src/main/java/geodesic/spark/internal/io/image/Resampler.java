package geodesic.spark.internal.io.image;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Resamples along one axis as Pillow does: the filter widens when shrinking, so that every pixel
 * counts.
 */
public final class Resampler {
  /** The filters, each with the distance to which it reaches. */
  public enum Filter {
    NEAREST(0.5),
    LANCZOS(3),
    BILINEAR(1),
    BICUBIC(2);

    private final double support;

    Filter(double support) {
      this.support = support;
    }

    private double weight(double distance) {
      double x = Math.abs(distance);
      if (x >= support) {
        return 0;
      }
      return switch (this) {
        case NEAREST -> 1;
        case LANCZOS ->
            x == 0
                ? 1
                : 3
                    * Math.sin(Math.PI * x)
                    * Math.sin(Math.PI * x / 3)
                    / (Math.PI * x * Math.PI * x);
        case BILINEAR -> 1 - x;
        case BICUBIC -> x < 1 ? (1.5 * x - 2.5) * x * x + 1 : ((-0.5 * x + 2.5) * x - 4) * x + 2;
      };
    }
  }

  private final int[] starts;
  private final double[][] weights;

  /**
   * Resamples {@code from} values to {@code to}, and keeps {@code count} of these from {@code
   * first} on.
   */
  public Resampler(Filter filter, int from, int to, int first, int count) {
    starts = new int[count];
    weights = new double[count][];
    double scale = Math.max(1, (double) from / to);
    for (int i = 0; i < count; i++) {
      double centre = (first + i + 0.5) * from / to;
      if (first + i < 0 || first + i >= to) {
        weights[i] = new double[0]; // A crop beyond the edge is black.
      } else if (from == to || filter == Filter.NEAREST) {
        starts[i] = (int) centre;
        weights[i] = new double[] {1};
      } else {
        int start = (int) Math.max(0, centre - filter.support * scale + 0.5);
        int end = (int) Math.min(from, centre + filter.support * scale + 0.5);
        double[] raw =
            IntStream.range(start, end)
                .mapToDouble(at -> filter.weight((at + 0.5 - centre) / scale))
                .toArray();
        double total = Arrays.stream(raw).sum();
        starts[i] = start;
        weights[i] = Arrays.stream(raw).map(weight -> weight / total).toArray();
      }
    }
  }

  /** The first value of the source that the result depends on. */
  public int firstNeeded() {
    return Arrays.stream(starts).min().orElse(0);
  }

  public int endOfNeeded() {
    return IntStream.range(0, starts.length)
        .map(i -> starts[i] + weights[i].length)
        .max()
        .orElse(0);
  }

  public double[] across(double[] line) {
    double[] result = new double[starts.length];
    for (int i = 0; i < result.length; i++) {
      for (int k = 0; k < weights[i].length; k++) {
        result[i] += weights[i][k] * line[starts[i] + k];
      }
    }
    return result;
  }

  /** One line of the result, from the lines of the source. */
  public double[] down(double[][] lines, int index, int width) {
    double[] result = new double[width];
    for (int k = 0; k < weights[index].length; k++) {
      double[] line = lines[starts[index] + k];
      double weight = weights[index][k];
      for (int x = 0; x < result.length; x++) {
        result[x] += weight * line[x];
      }
    }
    return result;
  }
}
