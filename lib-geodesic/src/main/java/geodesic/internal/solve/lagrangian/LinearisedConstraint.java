package geodesic.internal.solve.lagrangian;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.Thresholds;
import geodesic.internal.tangent.TangentFrame;

/**
 * The constraint at one node, with its derivative: the set in which its residual must lie.
 *
 * <p>The paper's equation (8) asks for zeta = 0. A learned zeta vanishes only at isolated points,
 * so that would drag the nodes into clumps. Here zeta is free along the path, which keeps the nodes
 * evenly spaced. In the other directions in which the data extends, it must lie within an
 * ellipsoid, which a path meets at the data's edge. In all remaining directions, the normal ones,
 * it must be zero.
 */
public final class LinearisedConstraint {

  /**
   * A path within this angle of the tangent space, in radians, follows the data. Its nodes are free
   * to slide along the data.
   */
  private static final double FOLLOWING_ANGLE = 0.15;

  /**
   * Beyond this angle a path crosses the data, and its nodes slide along the path. Between the two
   * angles the directions are blended, so that the constraint does not flip from step to step.
   */
  private static final double CROSSING_ANGLE = 0.4;

  /**
   * A path also crosses the data where the projection's derivative shrinks its unit direction to
   * less than this length.
   */
  private static final double CROSSING_IMAGE = 0.2;

  /** From this length on, the image of the path's direction is trusted as a tangent. */
  private static final double FOLLOWING_IMAGE = 0.5;

  /**
   * An axis needs a singular value this far above the least, since a semi-axis near zero would make
   * the ellipsoid degenerate.
   */
  private static final double AXIS_MARGIN = 0.02;

  /**
   * The lower bound on the residual's slope along a tangent. Inside the data that slope is almost
   * zero, and an active inequality would then ask for a huge step.
   */
  private static final double LEAST_SLOPE = 0.3;

  /** A safeguard. Newton's method finds the ellipsoid's nearest point in far fewer steps. */
  private static final int MOST_NEWTON_STEPS = 50;

  /** A point whose norm exceeds the ellipsoid's by less than this lies on it. */
  private static final double ON_ELLIPSOID = 1e-10;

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
   * The constraint from the projection's derivative.
   *
   * @param heading the direction from the node before to the node after
   * @param headingImage the derivative along the heading
   * @param images the derivative along other, orthonormal directions. They are overwritten.
   */
  LinearisedConstraint(
      double[] heading, double[] headingImage, double[][] images, Thresholds thresholds) {
    this.heading = heading;
    // The free direction is the data's tangent where the path follows the data, and the heading
    // where it crosses.
    double[] tangent = Vectors.unit(headingImage);
    double crossing =
        Math.max(
            Scalars.smoothStep(Vectors.distance(tangent, heading), FOLLOWING_ANGLE, CROSSING_ANGLE),
            1 - Scalars.smoothStep(Vectors.norm(headingImage), CROSSING_IMAGE, FOLLOWING_IMAGE));
    double[] along =
        crossing == 0 ? tangent : Vectors.unit(Vectors.between(tangent, heading, crossing));
    drift = Vectors.minus(heading, headingImage);
    Vectors.scale(drift, crossing);

    for (double[] image : images) {
      Vectors.add(image, -Vectors.dot(image, along), along);
    }
    TangentFrame across = TangentFrame.ofImages(images);
    probes = across.directions();
    int axes = across.countAbove(thresholds.heldBelow() + AXIS_MARGIN);
    int size = 1 + Math.min(thresholds.rank() - 1, axes);
    basis = new double[size][];
    slopes = new double[size];
    squaredAxes = new double[size];
    basis[0] = along;
    for (int i = 1; i < size; i++) {
      double singularValue = across.singularValues()[i - 1];
      basis[i] = across.directions()[i - 1];
      slopes[i] = Math.max(LEAST_SLOPE, 1 - singularValue);
      squaredAxes[i] = thresholds.semiAxis(singularValue) * thresholds.semiAxis(singularValue);
    }
  }

  /**
   * A guess at the constraint, from the frame of a point nearby. It costs no call of the manifold.
   */
  public static LinearisedConstraint near(
      TangentFrame frame, double[] heading, Thresholds thresholds) {
    double[] headingImage = new double[heading.length];
    double[][] images = new double[frame.singularValues().length][];
    for (int i = 0; i < images.length; i++) {
      images[i] = frame.directions()[i].clone();
      Vectors.scale(images[i], frame.singularValues()[i]);
      Vectors.add(headingImage, Vectors.dot(frame.directions()[i], heading), images[i]);
    }
    return new LinearisedConstraint(heading, headingImage, images, thresholds);
  }

  /** The directions in which to probe for the node's next constraint; the first is the heading. */
  double[][] probes(double[] newHeading, int rank) {
    double[][] candidates = new double[rank][];
    candidates[0] = basis[0];
    System.arraycopy(probes, 0, candidates, 1, rank - 1);
    // The heading replaces the candidate that is most parallel to it. Otherwise orthogonalisation
    // would turn that candidate into a normal direction, and a tangent would be lost.
    double[] likeness = Vectors.coordinates(candidates, newHeading);
    int replaced = 0;
    for (int i = 1; i < rank; i++) {
      replaced = Math.abs(likeness[i]) > Math.abs(likeness[replaced]) ? i : replaced;
    }
    candidates[replaced] = candidates[0];
    candidates[0] = newHeading;
    return TangentFrame.orthonormal(candidates, rank, newHeading.length);
  }

  /** How far the path has turned since this constraint was made, in radians. */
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

  /** The vector to some coordinates from their nearest point in the ellipsoid. */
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
   * The Lagrange multiplier nu of the projection onto the ellipsoid, for which c * a^2 / (a^2 + nu)
   * lies on it. Newton's method on the reciprocal of the ellipsoid's norm approaches it from below.
   */
  private double shrinkage(double[] coordinates) {
    double nu = 0;
    for (int step = 0; step < MOST_NEWTON_STEPS; step++) {
      double squaredNorm = 0;
      double slope = 0;
      for (int i = 1; i < coordinates.length; i++) {
        double sum = squaredAxes[i] + nu;
        double term = squaredAxes[i] * coordinates[i] * coordinates[i] / (sum * sum);
        squaredNorm += term;
        slope += term / sum;
      }
      double overshoot = Math.sqrt(squaredNorm) - 1;
      if (!(overshoot > ON_ELLIPSOID)) {
        break;
      }
      nu += overshoot * squaredNorm / slope;
    }
    return nu;
  }
}
