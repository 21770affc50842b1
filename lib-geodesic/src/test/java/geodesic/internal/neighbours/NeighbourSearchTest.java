package geodesic.internal.neighbours;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NeighbourSearchTest {
  private static final int WANTED = 5;

  /** Whole coordinates make every squared distance exact in floats, and many of them equal. */
  private static double[][] points(int count, SplittableRandom random) {
    return Stream.generate(() -> random.ints(7, -9, 10).asDoubleStream().toArray())
        .limit(count)
        .toArray(double[][]::new);
  }

  private static float[][] narrowed(double[][] points) {
    return Arrays.stream(points).map(Floats::of).toArray(float[][]::new);
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 64, 300})
  void everyImplementationFindsTheDistancesOfASort(int size) {
    SplittableRandom random = new SplittableRandom(size);
    InvertedIndex inverted = InvertedIndex.of(narrowed(points(size, random)));
    double[][] points =
        Arrays.stream(inverted.points()).map(Floats::widened).toArray(double[][]::new);
    double[][] queries = points(NeighbourSearch.BATCH + 7, random);

    for (NeighbourSearch search :
        List.<NeighbourSearch>of(
            new PointIndex(points), new PointGroups(inverted.points()), inverted)) {
      Nearest[] found = search.nearestInParallel(narrowed(queries), WANTED);
      for (int q = 0; q < queries.length; q++) {
        double[] query = queries[q];
        double[] squares =
            Arrays.stream(points).mapToDouble(p -> Vectors.squaredDistance(query, p)).toArray();
        assertThat(found[q].points()).doesNotHaveDuplicates();
        assertThat(Arrays.stream(found[q].points()).mapToDouble(i -> squares[i]).toArray())
            .isEqualTo(Arrays.stream(squares).sorted().limit(WANTED).toArray());
      }
    }
  }
}
