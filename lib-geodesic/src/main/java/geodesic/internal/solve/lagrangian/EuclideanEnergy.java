package geodesic.internal.solve.lagrangian;

import geodesic.internal.linalg.BlockTridiagonal;
import geodesic.internal.linalg.Vectors;

/**
 * The path energy under the paper's Euclidean W (4), in normalised coordinates. It needs no
 * decoding, and the nodes' bases are orthonormal.
 */
public final class EuclideanEnergy implements DiscreteEnergy {
  @Override
  public Expansion expansion(PathNode[] nodes) {
    double sum = Vectors.squaredDistance(nodes[0].position, nodes[1].position);
    double[][] gradient = new double[nodes.length - 2][];
    for (int k = 0; k < gradient.length; k++) {
      double[] before = nodes[k].position;
      double[] here = nodes[k + 1].position;
      double[] after = nodes[k + 2].position;
      gradient[k] = new double[here.length];
      for (int f = 0; f < here.length; f++) {
        gradient[k][f] = 2 * here[f] - before[f] - after[f];
      }
      sum += Vectors.squaredDistance(here, after);
    }
    return new Expansion(sum / 2, gradient, () -> hessian(nodes));
  }

  private static BlockTridiagonal hessian(PathNode[] nodes) {
    int count = nodes.length - 2;
    double[][][] diagonal = new double[count][][];
    double[][][] upper = new double[count - 1][][];
    for (int k = 0; k < count; k++) {
      double[][] basis = nodes[k + 1].constraint.basis;
      diagonal[k] = Vectors.zeros(basis.length, basis.length);
      for (int i = 0; i < basis.length; i++) {
        diagonal[k][i][i] = 2;
      }
      if (k + 1 < count) {
        upper[k] = new double[basis.length][];
        for (int i = 0; i < basis.length; i++) {
          upper[k][i] = Vectors.coordinates(nodes[k + 2].constraint.basis, basis[i]);
          Vectors.scale(upper[k][i], -1);
        }
      }
    }
    return new BlockTridiagonal(diagonal, upper);
  }
}
