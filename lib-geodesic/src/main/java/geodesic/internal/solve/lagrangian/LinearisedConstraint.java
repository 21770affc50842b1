package geodesic.internal.solve.lagrangian;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.Thresholds;
import geodesic.internal.tangent.TangentFrame;

/**
 * The constraint at one node: the set in which its residual must lie.
 *
 * <p>The paper asks for zeta = 0. A learned zeta vanishes only at isolated points, so that would
 * drag the nodes into clumps. Here zeta is free along the path, which keeps the nodes evenly
 * spaced. In the other directions in which the data extends, it must lie within an ellipsoid, which
 * a path meets at the data's edge. In all remaining directions, the normal ones, it must be zero.
 */
public final class LinearisedConstraint {
  /** Orthonormal: the path's direction, and then the ellipsoid's axes. */
  final double[][] basis;

  /** For each basis vector, how fast the residual grows along it. Zero for the first. */
  final double[] slopes;

  /** How the residual changes when the node slides along the path. */
  final double[] drift;

  private final double[] squaredAxes;
  private final double[] heading;
  private final double[][] probes;

  /**
   * The tube from the projection's derivative.
   *
   * @param heading the direction from the node before to the node after
   * @param pushed the derivative along the heading
   * @param images the derivative along other, orthonormal directions; used up
   */
  LinearisedConstraint(double[] heading, double[] pushed, double[][] images, Thresholds limits) {
    this.heading = heading;
    // Where the path follows the data, slide along the data. Where it crosses, along the path.
    double[] tangent = Vectors.unit(pushed);
    double crossing =
        Math.max(
            Scalars.smoothStep(Vectors.distance(tangent, heading), 0.15, 0.4),
            1 - Scalars.smoothStep(Vectors.norm(pushed), 0.2, 0.5));
    double[] along =
        crossing == 0 ? tangent : Vectors.unit(Vectors.between(tangent, heading, crossing));
    drift = Vectors.minus(heading, pushed);
    Vectors.scale(drift, crossing);

    for (double[] image : images) {
      Vectors.add(image, -Vectors.dot(image, along), along);
    }
    TangentFrame across = TangentFrame.ofImages(images);
    probes = across.directions();
    int size = 1 + Math.min(limits.rank() - 1, across.countAbove(limits.heldBelow() + 0.02));
    basis = new double[size][];
    slopes = new double[size];
    squaredAxes = new double[size];
    basis[0] = along;
    for (int i = 1; i < size; i++) {
      double freedom = across.freedoms()[i - 1];
      basis[i] = across.directions()[i - 1];
      slopes[i] = Math.max(0.3, 1 - freedom);
      squaredAxes[i] = limits.semiAxis(freedom) * limits.semiAxis(freedom);
    }
  }

  /** A rough tube from the frame of a point nearby. It costs no call of the manifold. */
  public static LinearisedConstraint near(TangentFrame frame, double[] heading, Thresholds limits) {
    double[] pushed = new double[heading.length];
    double[][] images = new double[frame.freedoms().length][];
    for (int i = 0; i < images.length; i++) {
      images[i] = frame.directions()[i].clone();
      Vectors.scale(images[i], frame.freedoms()[i]);
      Vectors.add(pushed, Vectors.dot(frame.directions()[i], heading), images[i]);
    }
    return new LinearisedConstraint(heading, pushed, images, limits);
  }

  /** The directions in which to probe for this tube's successor; the first is the heading. */
  double[][] probes(double[] newHeading, int rank) {
    double[][] candidates = new double[rank][];
    candidates[0] = basis[0];
    System.arraycopy(probes, 0, candidates, 1, rank - 1);
    // The heading replaces the direction most like it. What is left of that one would point across
    // the manifold, and a direction along it would be lost.
    double[] likeness = Vectors.coordinates(candidates, newHeading);
    int replaced = 0;
    for (int i = 1; i < rank; i++) {
      replaced = Math.abs(likeness[i]) > Math.abs(likeness[replaced]) ? i : replaced;
    }
    candidates[replaced] = candidates[0];
    candidates[0] = newHeading;
    return TangentFrame.orthonormal(candidates, rank, newHeading.length);
  }

  /** How far the path has turned since this tube was made, in radians. */
  double turn(double[] newHeading) {
    return Vectors.distance(heading, newHeading);
  }

  /** The part of a vector in the normal directions, given its coordinates in the basis. */
  double[] normalPart(double[] vector, double[] coordinates) {
    double[] rest = vector.clone();
    Vectors.addRows(rest, -1, coordinates, basis);
    return rest;
  }

  /** The part of a residual that breaks the constraint. */
  double[] violation(double[] residual) {
    double[] coordinates = Vectors.coordinates(basis, residual);
    double[] violation = normalPart(residual, coordinates);
    Vectors.addRows(violation, 1, excess(coordinates), basis);
    return violation;
  }

  /** Whether coordinates lie outside the ellipsoid. */
  boolean isOutside(double[] coordinates) {
    double sum = 0;
    for (int i = 1; i < coordinates.length; i++) {
      sum += coordinates[i] * coordinates[i] / squaredAxes[i];
    }
    return sum > 1;
  }

  /** Coordinates less their nearest point in the ellipsoid. */
  double[] excess(double[] coordinates) {
    double[] excess = new double[coordinates.length];
    if (isOutside(coordinates)) {
      double nu = shrinkage(coordinates);
      for (int i = 1; i < excess.length; i++) {
        excess[i] = coordinates[i] * nu / (squaredAxes[i] + nu);
      }
    }
    return excess;
  }

  /** The derivative of {@link #excess} at coordinates outside the ellipsoid. */
  double[][] excessDerivative(double[] coordinates) {
    int size = coordinates.length;
    double nu = shrinkage(coordinates);
    double[][] derivative = Vectors.zeros(size, size);
    double[] normal = new double[size];
    double weight = 0;
    for (int i = 1; i < size; i++) {
      double sum = squaredAxes[i] + nu;
      normal[i] = coordinates[i] * squaredAxes[i] / (sum * sum);
      weight += normal[i] * coordinates[i] / sum;
      derivative[i][i] = nu / sum;
    }
    for (int i = 1; i < size; i++) {
      Vectors.add(derivative[i], normal[i] / weight, normal);
    }
    return derivative;
  }

  /**
   * The nu for which c * a^2 / (a^2 + nu) lies on the ellipsoid. Newton's method on the reciprocal
   * of the ellipsoid's norm approaches it from below.
   */
  private double shrinkage(double[] coordinates) {
    double nu = 0;
    for (int step = 0; step < 50; step++) {
      double squaredNorm = 0;
      double slope = 0;
      for (int i = 1; i < coordinates.length; i++) {
        double sum = squaredAxes[i] + nu;
        double term = squaredAxes[i] * coordinates[i] * coordinates[i] / (sum * sum);
        squaredNorm += term;
        slope += term / sum;
      }
      double overshoot = Math.sqrt(squaredNorm) - 1;
      if (!(overshoot > 1e-10)) {
        break;
      }
      nu += overshoot * squaredNorm / slope;
    }
    return nu;
  }
}
