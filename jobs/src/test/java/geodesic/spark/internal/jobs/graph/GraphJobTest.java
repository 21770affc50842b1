package geodesic.spark.internal.jobs.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import geodesic.internal.format.Tensor;
import geodesic.internal.graph.Dijkstra;
import geodesic.internal.graph.KeyIndex;
import geodesic.internal.graph.LinkTable;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.graph.PointGraph;
import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.network.Floats;
import geodesic.spark.TestSpark;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.progress.Feedback;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Two clouds far apart, in several shards. The first points have ten near-copies each. */
class GraphJobTest {
  private static final int PLAIN = 26_000;
  private static final int COPIED = 100;
  private static final int SAMPLES = 2000;
  private static final float[][] POINTS = points();
  private static final PointGraph GRAPH = run(3, ResumeState.NONE);

  private static float[][] points() {
    SplittableRandom random = new SplittableRandom(2);
    float[][] points = new float[PLAIN + 10 * COPIED][];
    for (int i = 0; i < points.length; i++) {
      double[] point = Vectors.gaussian(8, random);
      point[0] += i % 4 == 0 ? 50 : 0;
      points[i] =
          Floats.of(
              i < PLAIN
                  ? point
                  : Vectors.plus(
                      Floats.widened(points[i % COPIED]), 1e-3, Vectors.gaussian(8, random)));
    }
    return points;
  }

  private static long key(int point) {
    return Hashes.mix(1, point) >>> 1;
  }

  private static PointGraph run(int partitions, ResumeState state) {
    int[] origins = new int[SAMPLES];
    InvertedIndex index = InvertedIndex.of(Arrays.copyOf(POINTS, SAMPLES), origins);
    NeighbourGraph samples =
        NeighbourGraph.of(
            index,
            Arrays.stream(index.nearest(index.points(), 11, -1))
                .flatMapToInt(found -> Arrays.stream(found.points()).skip(1))
                .toArray());
    // Some rows come twice.
    List<Placed> placed =
        IntStream.range(0, POINTS.length + 500)
            .map(n -> n % POINTS.length)
            .mapToObj(i -> Placed.vertex(key(i), POINTS[i], true))
            .toList();
    return new GraphJob(
            samples,
            Arrays.stream(origins).mapToLong(GraphJobTest::key).toArray(),
            new GraphMemory(Long.MAX_VALUE, 1e9, 1),
            state,
            Feedback.silent())
        .run(
            Transfers.parallelize(TestSpark.session().sparkContext(), placed, partitions),
            POINTS.length,
            100,
            null)
        .graph();
  }

  private static int group(int point) {
    return point < PLAIN ? point : point % COPIED;
  }

  /** The point of each vertex. */
  private static int[] pointsOfVertices() {
    KeyIndex all = KeyIndex.of(IntStream.range(0, POINTS.length).mapToLong(i -> key(i)).toArray());
    return Arrays.stream(GRAPH.points().keys()).mapToInt(all::find).toArray();
  }

  @Test
  void linksEachPointToItsNearestWithOnePointForAGroupOfCopies() {
    int[] points = pointsOfVertices();
    assertThat(Arrays.stream(points).sorted().toArray())
        .isEqualTo(IntStream.range(0, POINTS.length).toArray());
    LinkTable links = GRAPH.points().links();
    int found = 0;
    int wanted = 0;
    for (int vertex = 0; vertex < points.length; vertex += 300) {
      int self = points[vertex];
      if (group(self) >= COPIED) {
        List<Integer> linked =
            Arrays.stream(
                    links.graph().targets(),
                    links.graph().starts()[vertex],
                    links.graph().starts()[vertex + 1])
                .mapToObj(other -> group(points[other]))
                .toList();
        found +=
            (int)
                IntStream.range(0, PLAIN)
                    .boxed()
                    .sorted(
                        Comparator.comparingDouble(i -> Floats.distance(POINTS[self], POINTS[i])))
                    .skip(1)
                    .limit(10)
                    .filter(linked::contains)
                    .count();
        wanted += 10;
      }
    }
    assertThat(found).isGreaterThan(800).isGreaterThanOrEqualTo((int) (0.99 * wanted));
  }

  @Test
  void copiesAreEachOthersNearestAndTheCloudsStayApart() {
    int[] points = pointsOfVertices();
    Dijkstra search = GRAPH.routes().newSearch();
    Map<Boolean, Integer> pieces = new HashMap<>();
    for (int vertex = 0; vertex < points.length; vertex++) {
      int piece = GRAPH.points().pieces()[vertex];
      assertThat(pieces.computeIfAbsent(POINTS[points[vertex]][0] > 25, far -> piece))
          .isEqualTo(piece);
      if (group(points[vertex]) < COPIED) {
        search.start(new int[] {vertex}, new double[1]);
        search.step();
        for (int rank = 0; rank < 10; rank++) {
          assertThat(search.frontier()).isPositive();
          assertThat(group(points[search.step()])).isEqualTo(group(points[vertex]));
        }
      }
    }
    assertThat(pieces.get(true)).isNotEqualTo(pieces.get(false));
  }

  /** Keeps parts, and fails once it has so many. */
  private record Dying(Map<String, Map<String, Tensor>> parts, int most, List<String> saved)
      implements ResumeState {
    @Override
    public int settle(String name, int proposed) {
      return proposed;
    }

    @Override
    public void saveCheckpoint(Map<String, Tensor> state) {}

    @Override
    public Map<String, Tensor> checkpoint() {
      return Map.of();
    }

    @Override
    public void savePart(String name, Map<String, Tensor> part) {
      if (parts.size() == most) {
        throw new IllegalStateException("killed");
      }
      parts.put(name, part);
      saved.add(name);
    }

    @Override
    public Map<String, Tensor> part(String name) {
      return parts.getOrDefault(name, Map.of());
    }
  }

  @Test
  void aResumedRunKeepsItsShardsAndGivesTheSameGraphFromOtherPartitions() {
    Map<String, Map<String, Tensor>> parts = new HashMap<>();
    assertThatThrownBy(() -> run(3, new Dying(parts, 1, new ArrayList<>()))).hasMessage("killed");
    String kept = parts.keySet().iterator().next();
    Dying resumed = new Dying(parts, Integer.MAX_VALUE, new ArrayList<>());
    PointGraph graph = run(7, resumed);
    assertThat(resumed.saved).hasSize(2).doesNotContain(kept);
    assertThat(graph.points().keys()).isEqualTo(GRAPH.points().keys());
    assertThat(graph.costs()).isEqualTo(GRAPH.costs());
  }
}
