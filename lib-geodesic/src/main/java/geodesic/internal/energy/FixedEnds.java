package geodesic.internal.energy;

import geodesic.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * A path with fixed ends, whose inner nodes are concatenated into the vector that L-BFGS optimises.
 */
public record FixedEnds(double[] from, double[] to) {
  public static double[][] inner(double[][] nodes) {
    return Arrays.copyOfRange(nodes, 1, nodes.length - 1);
  }

  public double[][] split(double[] flat) {
    double[][] rows = new double[flat.length / from.length][];
    Arrays.setAll(rows, k -> Arrays.copyOfRange(flat, k * from.length, (k + 1) * from.length));
    return rows;
  }

  public double[][] withEnds(double[][] inner) {
    double[][] nodes = new double[inner.length + 2][];
    System.arraycopy(inner, 0, nodes, 1, inner.length);
    nodes[0] = from;
    nodes[inner.length + 1] = to;
    return nodes;
  }

  /** The paper's start: at the source up to the middle, and from there at the target. */
  public double[][] jump(int segments) {
    double[][] nodes = new double[segments + 1][];
    Arrays.setAll(nodes, k -> k <= segments / 2 ? from : to);
    return nodes;
  }

  /**
   * Solves the linear system (stiffness * L + shift * I) x = right by the Thomas algorithm. L is
   * the Hessian of the Euclidean path energy, which is tridiagonal with entries -1, 2, -1.
   */
  public double[] precondition(double[] right, double stiffness, double shift) {
    int size = from.length;
    double[] x = right.clone();
    double[] pivots = new double[x.length / size];
    for (int k = 0; k < pivots.length; k++) {
      pivots[k] = 2 + shift / stiffness - (k > 0 ? 1 / pivots[k - 1] : 0);
      if (k > 0) {
        for (int i = k * size; i < (k + 1) * size; i++) {
          x[i] += x[i - size] / pivots[k - 1];
        }
      }
    }
    for (int i = x.length - 1; i >= 0; i--) {
      x[i] = (x[i] + (i + size < x.length ? x[i + size] : 0)) / pivots[i / size];
    }
    Vectors.scale(x, 1 / stiffness);
    return x;
  }
}
