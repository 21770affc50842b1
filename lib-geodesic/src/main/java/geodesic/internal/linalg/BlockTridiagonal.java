package geodesic.internal.linalg;

import java.util.Arrays;

/**
 * A symmetric positive definite matrix with small dense blocks, which may differ in size, on three
 * diagonals. It is solved by hand, since that happens in every step of every path, with blocks too
 * small for a library to pay.
 *
 * @param diagonal block (k, k)
 * @param upper block (k, k + 1)
 */
public record BlockTridiagonal(double[][][] diagonal, double[][][] upper) {
  /** A pivot is kept above this share of its diagonal entry, should rounding take it lower. */
  private static final double LEAST_PIVOT = 1e-12;

  /** Solves the system. */
  public double[][] solve(double[][] right) {
    double[][] x = new double[right.length][];
    Arrays.setAll(x, k -> new double[right[k].length]);
    new Cholesky(this).solve(right, x);
    return x;
  }

  /**
   * A block Cholesky factorisation that reuses its arrays, for a matrix whose entries keep
   * changing.
   */
  public static final class Cholesky {
    private final BlockTridiagonal matrix;

    /** The lower factor of each block, with the reciprocals of its diagonal. */
    private final double[][][] factors;

    /** Row j of couplings[k] is the inverse factor k times column j of upper[k]. */
    private final double[][][] couplings;

    public Cholesky(BlockTridiagonal matrix) {
      this.matrix = matrix;
      int count = matrix.diagonal.length;
      factors = new double[count][][];
      couplings = new double[count][][];
      for (int k = 0; k < count; k++) {
        int size = matrix.diagonal[k].length;
        factors[k] = Vectors.zeros(size, size);
        couplings[k] = Vectors.zeros(k + 1 < count ? matrix.diagonal[k + 1].length : 0, size);
      }
    }

    /**
     * Factors the matrix as it is now, and solves the system into x. It reads only the lower halves
     * of the diagonal blocks. Returns whether every pivot was positive.
     */
    public boolean solve(double[][] right, double[][] x) {
      boolean isPositive = true;
      for (int k = 0; k < x.length; k++) {
        isPositive &= factor(k);
        for (int i = 0; i < x[k].length; i++) {
          x[k][i] = right[k][i] - (k > 0 ? Vectors.dot(couplings[k - 1][i], x[k - 1]) : 0);
        }
        forward(factors[k], x[k]);
      }
      for (int k = x.length - 1; k >= 0; k--) {
        if (k + 1 < x.length) {
          Vectors.addRows(x[k], -1, x[k + 1], couplings[k]);
        }
        backward(factors[k], x[k]);
      }
      return isPositive;
    }

    private boolean factor(int k) {
      double[][] block = matrix.diagonal[k];
      double[][] factor = factors[k];
      boolean isPositive = true;
      for (int i = 0; i < block.length; i++) {
        for (int j = 0; j <= i; j++) {
          double sum = block[i][j];
          for (int n = 0; n < j; n++) {
            sum -= factor[i][n] * factor[j][n];
          }
          if (k > 0) {
            sum -= Vectors.dot(couplings[k - 1][i], couplings[k - 1][j]);
          }
          if (j < i) {
            factor[i][j] = sum * factor[j][j];
          } else {
            double least = LEAST_PIVOT * Math.abs(block[i][i]);
            isPositive &= sum > least;
            factor[i][i] = 1 / Math.sqrt(sum < least ? least : sum);
          }
        }
      }
      for (int j = 0; j < couplings[k].length; j++) {
        for (int i = 0; i < block.length; i++) {
          couplings[k][j][i] = matrix.upper[k][i][j];
        }
        forward(factor, couplings[k][j]);
      }
      return isPositive;
    }
  }

  private static void forward(double[][] factor, double[] x) {
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < i; j++) {
        x[i] -= factor[i][j] * x[j];
      }
      x[i] *= factor[i][i];
    }
  }

  private static void backward(double[][] factor, double[] x) {
    for (int i = x.length - 1; i >= 0; i--) {
      for (int j = i + 1; j < x.length; j++) {
        x[i] -= factor[j][i] * x[j];
      }
      x[i] *= factor[i][i];
    }
  }

  /** Returns x'Ax. */
  public double quadraticForm(double[][] x) {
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
