package geodesic.internal.neighbours;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.Comparator;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class InvertedIndexTest {
  @Test
  void findsWhatAScanFindsAtAwkwardDimensions() {
    SplittableRandom random = new SplittableRandom(2);
    for (int dimension : new int[] {1, 7, 33, 70}) {
      float[][] points =
          Stream.generate(() -> Floats.of(Vectors.gaussian(dimension, random)))
              .limit(500)
              .toArray(float[][]::new);
      int[] origins = new int[points.length];
      InvertedIndex index = InvertedIndex.of(points, origins);
      for (int query = 0; query < 20; query++) {
        double[] point = Floats.widened(Floats.of(Vectors.gaussian(dimension, random)));
        int[] truth =
            IntStream.range(0, points.length)
                .boxed()
                .sorted(
                    Comparator.comparingDouble(
                        i -> Vectors.distance(point, Floats.widened(points[i]))))
                .limit(5)
                .mapToInt(i -> i)
                .toArray();
        assertThat(
                Arrays.stream(index.nearest(Floats.of(point), 5).points())
                    .map(found -> origins[found])
                    .toArray())
            .isEqualTo(truth);
      }
    }
  }

  @Test
  void aSearchThatIsCutShortFindsMostNeighboursAndTheSameInAnyBatch() {
    SplittableRandom random = new SplittableRandom(3);
    Supplier<float[]> draw = () -> Floats.of(Vectors.gaussian(16, random));
    InvertedIndex index =
        InvertedIndex.of(
            Stream.generate(draw).limit(3L * InvertedIndex.MOST_COMPARED).toArray(float[][]::new));
    float[][] queries = Stream.generate(draw).limit(30).toArray(float[][]::new);
    Nearest[] together = index.nearest(queries, 10, -1);
    long found = 0;
    for (int i = 0; i < queries.length; i++) {
      assertThat(together[i].points()).isEqualTo(index.nearest(queries[i], 10).points());
      double[] query = Floats.widened(queries[i]);
      double[] apart =
          Arrays.stream(index.points())
              .mapToDouble(point -> Vectors.distance(query, Floats.widened(point)))
              .toArray();
      double tenth = Arrays.stream(apart).sorted().toArray()[9];
      found += Arrays.stream(together[i].points()).filter(point -> apart[point] <= tenth).count();
    }
    assertThat(found).isGreaterThan(285);
  }
}
