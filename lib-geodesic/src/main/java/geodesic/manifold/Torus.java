package geodesic.manifold;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import java.util.SplittableRandom;

/**
 * The torus about the third axis of three-dimensional space.
 *
 * @param ringRadius the distance from the axis to the middle of the tube
 * @param tubeRadius the radius of the tube
 */
public record Torus(double ringRadius, double tubeRadius) implements Manifold {

  /** The resolution as a share of the least radius of curvature. */
  private static final double RESOLUTION = 0.1;

  /** Checks that the tube is thinner than the ring. */
  public Torus {
    if (!(0 < tubeRadius && tubeRadius < ringRadius) || Double.isInfinite(ringRadius)) {
      throw new BadInputException(
          "A torus needs 0 < tube radius < ring radius, not %s and %s."
              .formatted(tubeRadius, ringRadius));
    }
  }

  @Override
  public int dimension() {
    return 3;
  }

  @Override
  public double resolution() {
    return RESOLUTION * Math.min(tubeRadius, ringRadius - tubeRadius);
  }

  @Override
  public void residuals(double[][] points, double[][] residuals) {
    for (int i = 0; i < points.length; i++) {
      double[] point = points[i];
      double[] fromRing =
          Vectors.plus(point, -ringRadius, Vectors.unit(new double[] {point[0], point[1], 0}));
      double[] outward = Vectors.unit(fromRing);
      for (int f = 0; f < 3; f++) {
        residuals[i][f] = fromRing[f] - tubeRadius * outward[f];
      }
    }
  }

  /** Points drawn uniformly by area. */
  public double[][] sample(int count, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] points = new double[count][];
    // Rejection sampling: the area at a point is proportional to its distance from the axis.
    int found = 0;
    while (found < count) {
      double around = random.nextDouble(2 * Math.PI);
      double over = random.nextDouble(2 * Math.PI);
      double reach = ringRadius + tubeRadius * Math.cos(over);
      if (random.nextDouble(ringRadius + tubeRadius) < reach) {
        points[found++] =
            new double[] {
              reach * Math.cos(around), reach * Math.sin(around), tubeRadius * Math.sin(over)
            };
      }
    }
    return points;
  }
}
