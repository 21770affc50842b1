package geodesic.spark.internal.autoencoder;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * How rows go into the encoder and come out of the decoder. They are centred and divided by one
 * common factor, since a factor for each value would change which errors count.
 *
 * @param group the values in a direction; 1 for other content
 * @param scale the root of the values' mean variance
 */
public record RowScaling(
    RowContent content, int group, List<Integer> shape, double[] mean, double scale)
    implements Serializable {
  /** The least variance of a VAE's decoder, as a share of the data's. A value may never vary. */
  static final double LEAST_VARIANCE = 1e-3;

  /**
   * Pixels are decoded to this far beyond 0 and 1. A black one would otherwise push its output down
   * for ever, until the gradients are denormal floats, on which a step takes ten times as long.
   */
  private static final double MARGIN = 0.02;

  /** The width of the range that pixels are decoded to. */
  private static final double SPAN = 1 + 2 * MARGIN;

  public int size() {
    return mean.length;
  }

  /** How many variances a VAE's decoder gives: one for each direction, else one for the row. */
  public int spreads() {
    return content == RowContent.DIRECTIONS ? size() / group : 1;
  }

  public double[] standardised(double[] row) {
    double[] standard = new double[size()];
    Arrays.setAll(standard, i -> (row[i] - mean[i]) / scale);
    return standard;
  }

  /** The row that the decoder's outputs stand for, in the user's units. */
  public double[] row(double[] outputs) {
    double[] row = new double[size()];
    for (int i = 0; i < row.length; i++) {
      row[i] =
          content == RowContent.PIXELS
              ? SPAN * logistic(outputs[i]) - MARGIN
              : mean[i] + scale * outputs[i];
    }
    for (int at = 0; content == RowContent.DIRECTIONS && at < row.length; at += group) {
      double length = length(outputs, at);
      for (int i = at; i < at + group; i++) {
        row[i] /= length;
      }
    }
    return row;
  }

  /** The output that stands for a value's mean. */
  public double neutral(int index) {
    return content == RowContent.PIXELS
        ? Math.log((mean[index] + MARGIN) / (1 + MARGIN - mean[index]))
        : 0;
  }

  /** Turns a derivative by the {@link #row} into one by the outputs, in place. */
  public void pullBack(double[] outputs, double[] row, double[] slope) {
    for (int at = 0; at < row.length; at += group) {
      if (content == RowContent.DIRECTIONS) {
        double along = 0;
        for (int i = at; i < at + group; i++) {
          along += slope[i] * row[i];
        }
        double factor = scale / length(outputs, at);
        for (int i = at; i < at + group; i++) {
          slope[i] = factor * (slope[i] - along * row[i]);
        }
      } else {
        slope[at] *=
            content == RowContent.PIXELS
                ? (row[at] + MARGIN) * (1 + MARGIN - row[at]) / SPAN
                : scale;
      }
    }
  }

  /** The variance of a value, or 1 over a direction's concentration, for the decoder's output. */
  public double variance(double output) {
    return scale * scale * (LEAST_VARIANCE + Math.exp(output));
  }

  /** The length of a direction before it is normalised. */
  private double length(double[] outputs, int first) {
    double sum = Double.MIN_NORMAL;
    for (int i = first; i < first + group; i++) {
      double value = mean[i] + scale * outputs[i];
      sum += value * value;
    }
    return Math.sqrt(sum);
  }

  static double logistic(double x) {
    return 1 / (1 + Math.exp(-x));
  }
}
