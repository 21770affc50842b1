package geodesic.spark.internal.jobs.distances;

import geodesic.internal.graph.KeyIndex;
import geodesic.internal.graph.PointGraph;
import geodesic.internal.graph.PointLinks;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.TrainingSamples;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ResumeState;
import geodesic.spark.internal.jobs.graph.GraphJob;
import geodesic.spark.internal.jobs.graph.GraphMemory;
import geodesic.spark.internal.jobs.graph.Placed;
import geodesic.spark.internal.jobs.graph.Placement;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.GraphFiles;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.training.Sample;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * Finds a table's points in the graph of all points, for a model that holds only a part of them.
 * Points that training never saw are linked to the table's other points and to the model's, and the
 * random walk that weighs the links is then computed again.
 */
final class TableGraph {
  private static final int LOCATED_TOGETHER = 1024;

  private final SharedSolvers solvers;
  private final Side sources;
  private final Side targets;
  private final boolean isOneSet;
  private final GraphMemory memory;
  private final TrainingSamples samples;
  private final long[] sampleKeys;
  private final Placement placement;

  TableGraph(SharedSolvers solvers, Side sources, @Nullable Side targets, GraphMemory memory) {
    this.solvers = solvers;
    this.sources = sources;
    this.targets = targets == null ? sources : targets;
    isOneSet = targets == null;
    this.memory = memory;
    samples = samplesOf(solvers);
    sampleKeys = Objects.requireNonNull(samples.part()).keys();
    placement = placement(solvers.geometry());
  }

  /** Whether a model holds only a part of its training points. */
  static boolean serves(Geometry geometry) {
    TrainingSamples samples = geometry.model().contents().samples();
    return samples != null && samples.part() != null;
  }

  static TrainingSamples samplesOf(SharedSolvers solvers) {
    return Objects.requireNonNull(solvers.geometry().model().contents().samples());
  }

  static Placement placement(Geometry geometry) {
    var contents = geometry.model().contents();
    long seed = Objects.requireNonNull(Objects.requireNonNull(contents.samples()).part()).seed();
    return new Placement(contents.normalisation(), seed, Normalisation.HORIZON);
  }

  /** The table; null if this cluster cannot hold the links of its points. */
  @Nullable VertexTable build(ResumeState state, Feedback feedback) {
    if (Math.max(sources.count(), targets.count()) > memory.mostPoints()) {
      return null;
    }
    RowKeys from = RowKeys.of(sources, placement);
    RowKeys to = isOneSet ? from : RowKeys.of(targets, placement);
    PointGraph graph = storedGraph();
    KeyIndex vertices = KeyIndex.of(graph == null ? new long[0] : graph.points().keys());
    long[] unseen = lacking(vertices, keysOf(from, to));
    if (unseen.length > 0 || graph == null) {
      Broadcast<SharedSolvers> shared = solvers.broadcast(sources.table().rows().sparkSession());
      long[] far = far(unseen, shared);
      if (far.length < unseen.length || graph == null) {
        long[] joined =
            lacking(
                KeyIndex.of(far), LongStream.concat(Arrays.stream(sampleKeys), keysOf(from, to)));
        if (joined.length > memory.mostPoints()) {
          return null;
        }
        long[] unlinked = lacking(vertices, Arrays.stream(joined));
        // If the stored graph and the new points exceed the memory, the table gets its own graph.
        Linking linking =
            graph != null && vertices.size() + unlinked.length <= memory.mostPoints()
                ? new Linking(graph.points(), unlinked, joined.length, far)
                : new Linking(null, joined, joined.length, far);
        graph = link(linking, shared, state, feedback);
        vertices = KeyIndex.of(graph.points().keys());
      }
    }
    VertexEnds asked = from.at(vertices);
    return VertexTable.of(
        graph.routes(), asked, isOneSet ? asked : to.at(vertices), isOneSet, solvers);
  }

  /** The graph that training stored; null if there is none, or it does not fit in memory. */
  private @Nullable PointGraph storedGraph() {
    GraphFiles files = solvers.geometry().graphFiles();
    return files == null || files.listing().points() > memory.mostPoints() ? null : files.read();
  }

  private static LongStream keysOf(RowKeys from, RowKeys to) {
    return LongStream.concat(Arrays.stream(from.keys()), Arrays.stream(to.keys()));
  }

  /** The distinct keys of finite points that an index lacks, sorted. */
  private static long[] lacking(KeyIndex index, LongStream keys) {
    long[] sorted = keys.filter(key -> key != RowKeys.NOT_FINITE && index.find(key) < 0).toArray();
    Arrays.parallelSort(sorted);
    return IntStream.range(0, sorted.length)
        .filter(n -> n == 0 || sorted[n] != sorted[n - 1])
        .mapToLong(n -> sorted[n])
        .toArray();
  }

  private JavaRDD<double[]> finitePoints() {
    JavaRDD<KeyedPoint> all =
        isOneSet ? sources.points() : sources.points().union(targets.points());
    return all.map(KeyedPoint::z).filter(Vectors::isFinite);
  }

  /** The sorted keys of those unseen points that are too far from the data to be an end. */
  private long[] far(long[] unseen, Broadcast<SharedSolvers> shared) {
    JavaRDD<double[]> points = finitePoints();
    Broadcast<long[]> keys = Transfers.broadcast(points.context(), unseen);
    long seed = placement.seed();
    List<long[]> found =
        Transfers.collect(
            points
                .filter(point -> contains(keys.value(), Sample.key(point, seed)))
                .mapPartitions(
                    part ->
                        new Batches<>(
                            part,
                            LOCATED_TOGETHER,
                            point -> 1,
                            some -> List.of(farAmong(some, shared.value(), seed)))));
    keys.destroy();
    return lacking(new KeyIndex(0), found.stream().flatMapToLong(Arrays::stream));
  }

  private static long[] farAmong(List<double[]> points, SharedSolvers solvers, long seed) {
    boolean[] areFar = solvers.geometry().router().areFar(points.toArray(double[][]::new));
    return IntStream.range(0, areFar.length)
        .filter(n -> areFar[n])
        .mapToLong(n -> Sample.key(points.get(n), seed))
        .toArray();
  }

  /**
   * The work of linking a table's points. Its arrays are sorted keys.
   *
   * @param known the links that are extended, if any
   * @param queries the points that get new links
   * @param count the number of points in the join
   * @param far the points that are left out
   */
  private record Linking(@Nullable PointLinks known, long[] queries, long count, long[] far) {}

  private PointGraph link(
      Linking linking, Broadcast<SharedSolvers> shared, ResumeState state, Feedback feedback) {
    feedback.note(
        String.format(
            Locale.ROOT,
            "%,d points have no links in the model, so they are linked for this table."
                + " Train on them to have that stored.",
            linking.queries.length));
    JavaRDD<double[]> points = finitePoints();
    SparkContext context = points.context();
    Broadcast<long[]> queries = Transfers.broadcast(context, linking.queries);
    Broadcast<long[]> far = Transfers.broadcast(context, linking.far);
    Placement own = placement;
    JavaRDD<Placed> all =
        points
            .filter(point -> !contains(far.value(), own.key(point)))
            .mapPartitions(own::place)
            .union(Transfers.tasks(context, 1).flatMap(task -> placedSamples(shared.value())))
            .map(
                point ->
                    Placed.vertex(
                        point.key(), point.position(), contains(queries.value(), point.key())));
    return new GraphJob(samples.graph(), sampleKeys, memory, state, feedback)
        .run(all, linking.count, linking.queries.length, linking.known)
        .graph();
  }

  private static boolean contains(long[] sorted, long key) {
    return Arrays.binarySearch(sorted, key) >= 0;
  }

  private static Iterator<Placed> placedSamples(SharedSolvers solvers) {
    TrainingSamples samples = samplesOf(solvers);
    long[] keys = Objects.requireNonNull(samples.part()).keys();
    return IntStream.range(0, keys.length)
        .mapToObj(n -> Placed.vertex(keys[n], samples.graph().points()[n], false))
        .iterator();
  }
}
