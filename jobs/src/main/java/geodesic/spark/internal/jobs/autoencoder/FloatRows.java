package geodesic.spark.internal.jobs.autoencoder;

import geodesic.internal.format.Tensor;

/** Rows are kept and trained on as floats, and all else is computed in doubles. */
final class FloatRows {
  private FloatRows() {}

  static float[] narrow(double[] values) {
    return Tensor.of(values, values.length).floats();
  }

  static double[] widen(float[] values) {
    return Tensor.of(values, values.length).values();
  }
}
