package geodesic.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.graph.LandmarkGraph.Edge;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class ShortestPathTreesTest {
  @Property(tries = 30, seed = "4")
  void treesHaveFloydsDistances(
      @ForAll @IntRange(min = 2, max = 40) int size,
      @ForAll @IntRange(min = 0, max = 300) int links) {
    SplittableRandom random = new SplittableRandom(links);
    double[][] direct = new double[size][size];
    for (int i = 0; i < size; i++) {
      Arrays.fill(direct[i], Double.POSITIVE_INFINITY);
      direct[i][i] = 0;
    }
    List<Edge> edges = new ArrayList<>();
    for (int n = 0; n < links; n++) {
      int from = random.nextInt(size);
      int to = (from + 1 + random.nextInt(size - 1)) % size;
      int length = 1 + random.nextInt(50);
      edges.add(new Edge(from, to, (float) length));
      direct[from][to] = Math.min(direct[from][to], length);
      direct[to][from] = direct[from][to];
    }
    double[][] best = Arrays.stream(direct).map(double[]::clone).toArray(double[][]::new);
    for (int via = 0; via < size; via++) {
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
          best[i][j] = Math.min(best[i][j], best[i][via] + best[via][j]);
        }
      }
    }
    ShortestPathTrees.Tree tree = new ShortestPathTrees(size, edges).from(0);
    for (int j = 0; j < size; j++) {
      assertThat((double) tree.distances()[j]).isEqualTo(best[0][j]);
      if (Double.isFinite(best[0][j])) {
        int before = tree.towardsRoot()[j];
        assertThat(best[0][before] + direct[before][j]).isEqualTo(best[0][j]);
      }
    }
  }

  @Property(tries = 50, seed = "5")
  void halfwayLandmarksAreThoseOfAFullScan(
      @ForAll @IntRange(min = 3, max = 300) int size,
      @ForAll @IntRange(min = 0, max = 400) int spare,
      @ForAll @IntRange(min = 0, max = 400) int band) {
    // A ring, and one landmark that nothing reaches.
    SplittableRandom random = new SplittableRandom(size);
    List<Edge> ring = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      ring.add(new Edge(i, (i + 1) % size, (float) (1 + random.nextInt(5))));
    }
    ShortestPathTrees paths = new ShortestPathTrees(size + 1, ring);
    int end = random.nextInt(size);
    float[] a = paths.from(0).distances();
    float[] b = paths.from(end).distances();
    float limit = a[end] + spare;
    assertThat(paths.from(0).halfwayTo(paths.from(end), limit, band))
        .isEqualTo(
            IntStream.range(0, size)
                .filter(v -> a[v] + b[v] <= limit && Math.abs(a[v] - b[v]) <= band)
                .toArray());
  }
}
