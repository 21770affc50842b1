package geodesic.manifold;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import java.util.SplittableRandom;

/**
 * The sphere about the origin.
 *
 * @param dimension the number of coordinates: 3 for the ordinary sphere
 * @param radius its radius
 */
public record Sphere(int dimension, double radius) implements Manifold {

  /** The resolution as a share of the radius, which is the only length that a sphere has. */
  private static final double RESOLUTION = 0.05;

  /** Checks the dimension and the radius. */
  public Sphere {
    if (dimension < 2 || !(radius > 0) || Double.isInfinite(radius)) {
      throw new BadInputException(
          "A sphere needs 2 or more coordinates and a positive radius, not %d and %s."
              .formatted(dimension, radius));
    }
  }

  @Override
  public double resolution() {
    return RESOLUTION * radius;
  }

  @Override
  public void residuals(double[][] points, double[][] residuals) {
    for (int i = 0; i < points.length; i++) {
      double[] outward = Vectors.unit(points[i]);
      for (int f = 0; f < dimension; f++) {
        residuals[i][f] = points[i][f] - radius * outward[f];
      }
    }
  }

  /** Points drawn uniformly from the sphere. */
  public double[][] sample(int count, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] points = new double[count][];
    for (int i = 0; i < count; i++) {
      points[i] = Vectors.unit(Vectors.gaussian(dimension, random));
      Vectors.scale(points[i], radius);
    }
    return points;
  }
}
