package geodesic.internal.solve.patches;

import geodesic.internal.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;

/**
 * The second-order Taylor expansion of the manifold about one landmark: x(u) = centre + sum of u_a
 * slope_a + half the sum of u_a u_b bend_ab. Here u are the coordinates along the tangents, and the
 * slopes and bends are the first and second derivatives. Each array holds its vectors one after
 * another.
 */
record QuadraticPatch(double[] centre, double[] tangents, double[] slopes, double[] bends) {
  /** Up to this many coordinates, one loop over them is faster than one for each term. */
  private static final int SHORT = 8;

  /** The coordinates of the points to which a patch is fitted, for a radius of 1. */
  static double[][] stencil(int rank) {
    List<double[]> stencil = new ArrayList<>();
    stencil.add(new double[rank]);
    for (int a = 0; a < rank; a++) {
      for (int b = 0; b <= a; b++) {
        // The axis a if b is the same, and else the two diagonals between a and b.
        for (int sign : a == b ? new int[] {1} : new int[] {1, -1}) {
          double[] direction = new double[rank];
          direction[a] += 1;
          direction[b] += sign;
          stencil.add(Vectors.unit(direction));
          stencil.add(Vectors.plus(new double[rank], -1, Vectors.unit(direction)));
        }
      }
    }
    return stencil.toArray(double[][]::new);
  }

  /** Fits by central differences to the manifold's points over the {@link #stencil}. */
  static QuadraticPatch fit(double[][] tangents, double[][] points, double radius) {
    int rank = tangents.length;
    double[][] slopes = new double[rank][];
    double[][] bends = new double[rank * rank][];
    int at = 1;
    for (int a = 0; a < rank; a++) {
      for (int b = 0; b <= a; b++) {
        double[] bend = Vectors.plus(points[at], 1, points[at + 1]);
        if (a == b) {
          slopes[a] = Vectors.minus(points[at], points[at + 1]);
          Vectors.scale(slopes[a], 0.5 / radius);
          Vectors.add(bend, -2, points[0]);
        } else {
          Vectors.add(bend, -1, Vectors.plus(points[at + 2], 1, points[at + 3]));
        }
        Vectors.scale(bend, (a == b ? 1 : 0.5) / (radius * radius));
        bends[a * rank + b] = bend;
        bends[b * rank + a] = bend;
        at += a == b ? 2 : 4;
      }
    }
    return new QuadraticPatch(
        points[0],
        Vectors.concatenate(tangents),
        Vectors.concatenate(slopes),
        Vectors.concatenate(bends));
  }

  /** Writes the coordinates of a point nearby. */
  void locate(double[] point, double[] u) {
    for (int a = 0; a < u.length; a++) {
      double sum = 0;
      for (int f = 0; f < point.length; f++) {
        sum += tangents[a * point.length + f] * (point[f] - centre[f]);
      }
      u[a] = sum;
    }
  }

  /** Writes the point at some coordinates, and its derivative by each of them. */
  void evaluate(double[] u, double[] point, double[][] derivatives) {
    int size = point.length;
    if (size > SHORT) {
      evaluateByRows(u, point, derivatives);
      return;
    }
    for (int f = 0; f < size; f++) {
      double sum = centre[f];
      for (int a = 0; a < u.length; a++) {
        double turn = 0;
        for (int b = 0; b < u.length; b++) {
          turn += u[b] * bends[(a * u.length + b) * size + f];
        }
        double slope = slopes[a * size + f];
        derivatives[a][f] = slope + turn;
        sum += u[a] * (slope + 0.5 * turn);
      }
      point[f] = sum;
    }
  }

  private void evaluateByRows(double[] u, double[] point, double[][] derivatives) {
    int size = point.length;
    System.arraycopy(centre, 0, point, 0, size);
    for (int a = 0; a < u.length; a++) {
      double[] derivative = derivatives[a];
      System.arraycopy(slopes, a * size, derivative, 0, size);
      for (int b = 0; b < u.length; b++) {
        double factor = u[b];
        int at = (a * u.length + b) * size;
        for (int f = 0; f < size; f++) {
          derivative[f] += factor * bends[at + f];
        }
      }
      double half = u[a] / 2;
      for (int f = 0; f < size; f++) {
        point[f] += half * (slopes[a * size + f] + derivative[f]);
      }
    }
  }

  /** The point at a multiple of some coordinates. */
  double[] at(double[] u, double factor) {
    double[] point = new double[centre.length];
    evaluate(
        Vectors.plus(new double[u.length], factor, u),
        point,
        Vectors.zeros(u.length, point.length));
    return point;
  }

  /** Removes from a vector its part along the tangents. */
  void keepAcross(double[] vector) {
    for (int first = 0; first < tangents.length; first += vector.length) {
      double along = 0;
      for (int f = 0; f < vector.length; f++) {
        along += tangents[first + f] * vector[f];
      }
      for (int f = 0; f < vector.length; f++) {
        vector[f] -= along * tangents[first + f];
      }
    }
  }

  /** The inner product of a vector with the n-th bend. */
  double bendAlong(int n, double[] vector) {
    double sum = 0;
    for (int f = 0; f < vector.length; f++) {
      sum += bends[n * vector.length + f] * vector[f];
    }
    return sum;
  }
}
