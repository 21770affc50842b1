package geodesic.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContractionHierarchyTest {
  private static final int SIZE = 300;

  /** Narrow weights have many ties and leave a core. Wide ones contract to nothing. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 8, 30})
  void distancesAreThoseOfBellmanAndFord(int octaves) {
    SplittableRandom random = new SplittableRandom(octaves);
    // The even and the odd samples are two pieces.
    int[] neighbours =
        IntStream.range(0, SIZE * NeighbourGraph.NEIGHBOURS)
            .map(n -> (n / NeighbourGraph.NEIGHBOURS + 2 * random.nextInt(1, SIZE / 2)) % SIZE)
            .toArray();
    Adjacency links = new Adjacency(new float[SIZE][1], neighbours, new int[0], new int[0]);
    double[] weights = new double[links.graph.linkCount()];
    for (int from = 0; from < SIZE; from++) {
      for (int to : links.linkedTo(from)) {
        double weight = 1 << random.nextInt(octaves);
        weights[links.graph.link(from, to)] = weight;
        weights[links.graph.link(to, from)] = weight;
      }
    }
    ContractionHierarchy hierarchy = new ContractionHierarchy(links.graph, weights);
    for (int start = 0; start < 20; start++) {
      double[] truth = new double[SIZE];
      Arrays.fill(truth, Double.POSITIVE_INFINITY);
      truth[start] = 0;
      truth[start + 100] = 3;
      for (int step = 0; step < 100 * SIZE; step++) {
        int from = step % SIZE;
        for (int to : links.linkedTo(from)) {
          truth[to] = Math.min(truth[to], truth[from] + weights[links.graph.link(from, to)]);
        }
      }
      assertThat(hierarchy.distancesFrom(new int[] {start, start + 100}, new double[] {0, 3}))
          .isEqualTo(truth);
    }
  }
}
