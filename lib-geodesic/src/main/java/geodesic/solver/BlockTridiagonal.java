package geodesic.solver;

import geodesic.internal.geometry.Vectors;

/**
 * A symmetric positive definite matrix with small dense blocks, which may differ in size, on three
 * diagonals.
 *
 * @param diagonal block (k, k)
 * @param upper block (k, k + 1)
 */
record BlockTridiagonal(double[][][] diagonal, double[][][] upper) {
  /** A pivot is kept above this share of its diagonal entry, should rounding take it lower. */
  private static final double LEAST_PIVOT = 1e-12;

  /** Solves the system by a block Cholesky sweep. */
  double[][] solve(double[][] right) {
    int count = diagonal.length;
    double[][][] factors = new double[count][][];
    // Row j of couplings[k] is the inverse factor k times column j of upper[k].
    double[][][] couplings = new double[count][][];
    double[][] x = new double[count][];
    for (int k = 0; k < count; k++) {
      int size = diagonal[k].length;
      double[][] factor = Vectors.zeros(size, size);
      x[k] = right[k].clone();
      for (int i = 0; i < size; i++) {
        for (int j = 0; j <= i; j++) {
          double sum = diagonal[k][i][j] - Vectors.dot(factor[i], factor[j]);
          if (k > 0) {
            sum -= Vectors.dot(couplings[k - 1][i], couplings[k - 1][j]);
          }
          factor[i][j] =
              j < i
                  ? sum / factor[j][j]
                  : Math.sqrt(Math.max(sum, LEAST_PIVOT * diagonal[k][i][i]));
        }
        if (k > 0) {
          x[k][i] -= Vectors.dot(couplings[k - 1][i], x[k - 1]);
        }
      }
      factors[k] = factor;
      forward(factor, x[k]);
      couplings[k] = Vectors.zeros(k + 1 < count ? diagonal[k + 1].length : 0, size);
      for (int j = 0; j < couplings[k].length; j++) {
        for (int i = 0; i < size; i++) {
          couplings[k][j][i] = upper[k][i][j];
        }
        forward(factor, couplings[k][j]);
      }
    }
    for (int k = count - 1; k >= 0; k--) {
      if (k + 1 < count) {
        Vectors.addRows(x[k], -1, x[k + 1], couplings[k]);
      }
      backward(factors[k], x[k]);
    }
    return x;
  }

  private static void forward(double[][] factor, double[] x) {
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < i; j++) {
        x[i] -= factor[i][j] * x[j];
      }
      x[i] /= factor[i][i];
    }
  }

  private static void backward(double[][] factor, double[] x) {
    for (int i = x.length - 1; i >= 0; i--) {
      for (int j = i + 1; j < x.length; j++) {
        x[i] -= factor[j][i] * x[j];
      }
      x[i] /= factor[i][i];
    }
  }

  /** Returns x'Ax. */
  double quadraticForm(double[][] x) {
    double sum = 0;
    for (int k = 0; k < x.length; k++) {
      for (int i = 0; i < x[k].length; i++) {
        double beside = k + 1 < x.length ? 2 * Vectors.dot(upper[k][i], x[k + 1]) : 0;
        sum += x[k][i] * (Vectors.dot(diagonal[k][i], x[k]) + beside);
      }
    }
    return sum;
  }
}
