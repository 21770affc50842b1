package geodesic.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class BallIndexTest {
  @Property(tries = 30, seed = "1")
  void findsTheDepthsThatAScanOfAllFinds(
      @ForAll @IntRange(min = 1, max = 500) int count, @ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][] centres =
        Stream.generate(() -> Vectors.gaussian(3, random)).limit(count).toArray(double[][]::new);
    double[] radii = random.doubles(count, 0.05, 0.5).toArray();
    BallIndex balls = new BallIndex(centres, radii);
    double[] from = Vectors.gaussian(3, random);
    double[] to = Vectors.gaussian(3, random);

    double deepest = 0;
    for (int step = 0; step <= 1000; step++) {
      double[] point = Vectors.between(from, to, step / 1000.0);
      double depth =
          IntStream.range(0, count)
              .mapToDouble(n -> radii[n] - Vectors.distance(point, centres[n]))
              .max()
              .orElseThrow();
      assertThat(balls.deepest(point).depth()).isCloseTo(depth, within(1e-5));
      deepest = Math.max(deepest, depth);
    }
    assertThat(balls.depthOnChord(from, to)).isCloseTo(deepest, within(3e-3));
  }
}
