package geodesic.internal.shells;

import geodesic.internal.energy.Lbfgs;
import geodesic.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * Half the sum of W over a path of shapes (the paper's equation (3) divided by 2K), as a function
 * of its inner nodes, which are concatenated into one vector.
 */
final class ShellPath implements Lbfgs.Iterate {
  private final ShellSpace space;
  private final Shape[] nodes;
  private final double[] point;
  private final double[] gradient;
  private final double value;

  /** One for each inner node. All paths of one descent share them, and renew them as they move. */
  private final ShellTangentSpace[] tangents;

  ShellPath(ShellSpace space, Shape[] nodes, ShellTangentSpace[] tangents) {
    this.space = space;
    this.nodes = nodes;
    this.tangents = tangents;
    double[][] byForms = Vectors.zeros(nodes.length, nodes[0].form().length);
    double sum = 0;
    for (int k = 1; k < nodes.length; k++) {
      sum +=
          space.energy().between(nodes[k - 1].form(), nodes[k].form(), byForms[k - 1], byForms[k]);
    }
    value = sum / 2;
    point = new double[tangents.length * size()];
    gradient = new double[point.length];
    for (int k = 0; k < tangents.length; k++) {
      put(point, k, nodes[k + 1].positions());
      put(gradient, k, nodes[k + 1].pullBack(byForms[k + 1]));
    }
    Vectors.scale(gradient, 0.5);
  }

  /** The path between the same ends through other inner nodes. */
  ShellPath at(double[] inner) {
    Shape[] moved = nodes.clone();
    for (int k = 0; k < tangents.length; k++) {
      moved[k + 1] = space.shape(part(inner, k));
    }
    return new ShellPath(space, moved, tangents);
  }

  Shape[] nodes() {
    return nodes;
  }

  @Override
  public double[] point() {
    return point;
  }

  @Override
  public double value() {
    return value;
  }

  @Override
  public double[] gradient() {
    return gradient;
  }

  /**
   * Approximates the inverse Hessian. In strain rates the energy is the Euclidean one, whose
   * Hessian is the second difference. So each node's gradient is turned into rates, that
   * tridiagonal system is solved, and each node takes the velocity that best fits its rates. That
   * is the Gauss-Newton step if the tangent spaces are parallel, and it needs no factorisation
   * across nodes.
   */
  @Override
  public double[] precondition(double[] vector) {
    int inner = tangents.length;
    double[][] rates = new double[inner][];
    for (int k = 0; k < inner; k++) {
      tangents[k] = tangents[k].near(nodes[k + 1]);
      rates[k] = tangents[k].rates(part(vector, k));
      if (k > 0) {
        Vectors.add(rates[k], k / (k + 1.0), rates[k - 1]);
      }
    }
    double[] step = new double[vector.length];
    for (int k = inner - 1; k >= 0; k--) {
      if (k + 1 < inner) {
        Vectors.add(rates[k], 1, rates[k + 1]);
      }
      // The pivots of the second difference are 2, 3/2, 4/3 and so on.
      Vectors.scale(rates[k], (k + 1.0) / (k + 2));
      put(step, k, tangents[k].fit(rates[k]));
    }
    return step;
  }

  private int size() {
    return nodes[0].positions().length;
  }

  private double[] part(double[] whole, int node) {
    return Arrays.copyOfRange(whole, node * size(), (node + 1) * size());
  }

  private void put(double[] whole, int node, double[] part) {
    System.arraycopy(part, 0, whole, node * size(), size());
  }
}
