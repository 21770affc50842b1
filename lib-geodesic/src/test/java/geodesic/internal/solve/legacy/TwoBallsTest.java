package geodesic.internal.solve.legacy;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class TwoBallsTest {
  /**
   * A point p is the projection of x onto a convex set if no point of it lies beyond p, seen from
   * x.
   */
  @Test
  void theResultIsInBothBallsAndNoPointOfBothIsNearer() {
    SplittableRandom random = new SplittableRandom(3);
    for (int trial = 0; trial < 200; trial++) {
      float[] a = Floats.of(Vectors.gaussian(2, random));
      float[] b = Floats.of(Vectors.gaussian(2, random));
      float[] point = Floats.of(Vectors.gaussian(2, random));
      float apart = Floats.distance(a, b);
      float radiusA = apart * (float) random.nextDouble(0.2, 1.5);
      float radiusB = Math.max(0, apart - radiusA) + apart * (float) random.nextDouble(0.1, 1);
      float[] found = new float[2];
      TwoBalls.nearest(point, a, radiusA, b, radiusB, apart, found);
      assertThat(Floats.distance(found, a)).isLessThan(radiusA + 1e-4f);
      assertThat(Floats.distance(found, b)).isLessThan(radiusB + 1e-4f);
      double least = Double.POSITIVE_INFINITY;
      for (int probe = 0; probe < 2000; probe++) {
        float[] other =
            Floats.of(Vectors.plus(Floats.widened(found), 0.1, Vectors.gaussian(2, random)));
        if (Floats.distance(other, a) <= radiusA && Floats.distance(other, b) <= radiusB) {
          least = Math.min(least, Floats.distance(other, point));
        }
      }
      assertThat(least).isGreaterThan(Floats.distance(found, point) - 1e-4);
    }
  }
}
