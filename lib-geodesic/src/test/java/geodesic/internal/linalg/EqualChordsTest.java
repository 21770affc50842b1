package geodesic.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EqualChordsTest {
  @Test
  void aRandomWalkGetsChordsOfAboutOneLength() {
    SplittableRandom random = new SplittableRandom(4);
    int even = 0;
    for (int trial = 0; trial < 20; trial++) {
      double[][] line =
          Stream.iterate(
                  new double[5], point -> Vectors.plus(point, 1, Vectors.gaussian(5, random)))
              .limit(60)
              .toArray(double[][]::new);
      double[] places = EqualChords.places(line, 64);
      assertThat(places).isSorted().startsWith(0).endsWith(59);
      var chords =
          IntStream.range(0, 64)
              .mapToDouble(
                  k ->
                      Vectors.distance(
                          Polyline.interpolate(line, places[k]),
                          Polyline.interpolate(line, places[k + 1])))
              .summaryStatistics();
      even += chords.getMax() < 1.25 * chords.getMin() ? 1 : 0;
    }
    assertThat(even).isGreaterThanOrEqualTo(18);
  }
}
