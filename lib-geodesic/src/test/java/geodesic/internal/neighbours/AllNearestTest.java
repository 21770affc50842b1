package geodesic.internal.neighbours;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AllNearestTest {
  private final SplittableRandom random = new SplittableRandom(3);

  private List<double[]> cloud(int count, int dimension) {
    List<double[]> points = new ArrayList<>();
    IntStream.range(0, count).forEach(i -> points.add(Vectors.gaussian(dimension, random)));
    return points;
  }

  private static float[][] floats(List<double[]> points) {
    return points.stream().map(Floats::of).toArray(float[][]::new);
  }

  private static int[] nearestByScan(float[][] points, int among, int self) {
    double[] point = Floats.widened(points[self]);
    return IntStream.range(0, among)
        .filter(other -> other != self)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> Vectors.distance(point, Floats.widened(points[i]))))
        .limit(10)
        .mapToInt(other -> other)
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({"51, 7", "65, 17", "1027, 33", "2001, 8"})
  void findsTheNeighboursThatAScanFinds(int count, int dimension) {
    float[][] points = floats(cloud(count, dimension));
    AllNearest search = new AllNearest(points);
    assertThat(search.leaders()).hasSize(count);
    int[][] neighbours = search.neighbours(10);
    for (int i = 0; i < count; i += 1 + count / 40) {
      assertThat(neighbours[i]).isEqualTo(nearestByScan(points, count, i));
    }
  }

  @ParameterizedTest
  @CsvSource({"600, 1, 0.001", "300, 15, 0.02", "30, 60, 0.02"})
  void nearCopiesTakeNoLinks(int copied, int each, double noise) {
    List<double[]> all = cloud(1500, 12);
    for (int i = 0; i < copied * each; i++) {
      all.add(Vectors.plus(all.get(i % copied), noise, Vectors.gaussian(12, random)));
    }
    float[][] points = floats(all);
    AllNearest search = new AllNearest(points);
    // A group that a cell's border divides keeps a point on either side.
    assertThat(search.leaders()).startsWith(IntStream.range(0, 1500).toArray());
    assertThat(search.leaders().length - 1500).isLessThanOrEqualTo(copied / 3);
    int[][] neighbours = search.neighbours(10);
    double found = 0;
    for (int i = 0; i < 100; i++) {
      List<Integer> originals =
          Arrays.stream(neighbours[i])
              .map(j -> j < 1500 ? j : (j - 1500) % copied)
              .boxed()
              .toList();
      found += Arrays.stream(nearestByScan(points, 1500, i)).filter(originals::contains).count();
    }
    assertThat(found / 1000).isGreaterThan(0.9);
  }

  @Test
  void neitherClustersNorTheTurnsOfAStrandAreNearCopies() {
    List<double[]> clusters = cloud(1200, 6);
    for (int i = 0; i < clusters.size(); i++) {
      clusters.get(i)[i % 6] += 1000;
    }
    assertThat(new AllNearest(floats(clusters)).leaders()).hasSize(1200);

    List<double[]> spiral = new ArrayList<>();
    for (int i = 0; i < 20_000; i++) {
      spiral.add(new double[] {Math.cos(i / 100.0), Math.sin(i / 100.0), i / 2000.0});
    }
    Collections.shuffle(spiral, new Random(1));
    assertThat(new AllNearest(floats(spiral)).leaders().length).isGreaterThan(19_980);
  }
}
