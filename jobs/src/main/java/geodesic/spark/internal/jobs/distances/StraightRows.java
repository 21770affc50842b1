package geodesic.spark.internal.jobs.distances;

import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.network.Floats;
import geodesic.solver.Status;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.distances.Neighbourhood.Neighbour;
import geodesic.spark.internal.jobs.graph.CellJoin;
import geodesic.spark.internal.jobs.graph.JoinPlan;
import geodesic.spark.internal.jobs.graph.Placed;
import geodesic.spark.internal.jobs.graph.Placement;
import geodesic.spark.internal.jobs.graph.Shard;
import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A top-k table under diffusion, for points whose graph does not fit in memory. Routes over the
 * model's own few points would rank worse than straight lines, so a {@link CellJoin} finds the
 * nearest by straight lines. A distance is the squared length times the model's median cost rate.
 */
final class StraightRows extends TableRows {
  private static final String MESSAGE =
      "ranked by the straight line, since the cluster cannot hold the links of so many points";

  private static final Distance NOT_FOUND =
      new Distance(Status.NOT_CONVERGED, Double.NaN, "the search found no further point");

  private final TableWork work;
  private final double joinBytes;
  private final double foundBytes;
  private final JavaRDD<Neighbourhood> found;
  private final Broadcast<PointBlock> first;

  StraightRows(
      SharedSolvers solvers,
      Side sources,
      @Nullable Side to,
      int k,
      int chunks,
      StructType schema) {
    super(sources.table().rows().sparkSession(), chunks, schema);
    work = new TableWork(DistanceMethod.NEIGHBOUR_GRAPH, Correction.NONE, k, k, true, true);
    Side targets = to == null ? sources : to;
    TrainingSamples samples = TableGraph.samplesOf(solvers);
    Placement placement = TableGraph.placement(solvers.geometry());
    long[] keys = Objects.requireNonNull(samples.part()).keys();
    JoinPlan plan = JoinPlan.of(samples.graph(), keys, targets.count(), k);
    double rate =
        Scalars.quantile(Floats.widened(Objects.requireNonNull(samples.diffusion()).rates()), 0.5);
    joinBytes =
        CellJoin.shuffledBytes(
            sources.count() + targets.count(), placement.normalisation().dimension());
    foundBytes = NeighbourJoin.foundBytes(k * sources.count());
    JavaRDD<Placed> points = placed(sources, placement, true, to == null);
    Scaling scaling = solvers.geometry().scaling();
    int cells = plan.cells().size();
    found =
        CellJoin.<Neighbourhood>of(
                to == null ? points : points.union(placed(to, placement, false, true)),
                joinBytes,
                Transfers.broadcast(spark.sparkContext(), plan),
                (members, guests) -> {
                  Shard shard = new Shard(members, cells, 0, key -> false);
                  return IteratorUtils.transformedIterator(
                      shard.answers(guests, k + 1),
                      answer -> neighbourhood(answer, shard, rate, k));
                })
            .union(
                sources
                    .points()
                    .filter(source -> !placement.admits(source.z()))
                    .map(source -> unplaced(source, scaling)));
    first = targets.shareFirst(k + 1);
  }

  /** The key of a row mixes its id into that of its point, so that equal points stay apart. */
  private static long rowKey(KeyedPoint point, Placement placement) {
    return point.key().chars().asLongStream().reduce(placement.key(point.z()), Hashes::mix);
  }

  private static JavaRDD<Placed> placed(
      Side side, Placement placement, boolean isQuery, boolean isTarget) {
    return side.points()
        .filter(point -> placement.admits(point.z()))
        .mapPartitions(
            part ->
                placement.place(
                    part,
                    KeyedPoint::z,
                    (point, position) ->
                        new Placed(
                            rowKey(point, placement), position, isQuery, isTarget, point.id())));
  }

  private static Neighbourhood neighbourhood(Shard.Answer answer, Shard shard, double rate, int k) {
    Nearest nearest = answer.nearest();
    List<Neighbour> neighbours = new ArrayList<>();
    for (int rank = 0; rank < nearest.size() && neighbours.size() < k; rank++) {
      Placed target = shard.member(nearest.point(rank));
      double cost = rate * nearest.distance(rank) * nearest.distance(rank);
      if (target.key() != answer.query().key()) {
        neighbours.add(
            new Neighbour(
                Objects.requireNonNull(target.id()),
                new Distance(Status.CONVERGED, cost, MESSAGE),
                cost));
      }
    }
    return exact(Objects.requireNonNull(answer.query().id()), neighbours);
  }

  /**
   * The result of a source that cannot be searched. Its one entry carries the reason, which {@link
   * #filled} copies to all its rows.
   */
  private static Neighbourhood unplaced(KeyedPoint source, Scaling scaling) {
    Distance reason =
        Vectors.isFinite(source.z()) ? Distance.far(true) : Distance.notFinite(true, scaling);
    return exact(source.id(), List.of(new Neighbour(source.id(), reason, 0)));
  }

  /** Brings a source's rows up to k, with the targets that have the lowest ids. */
  private static Neighbourhood filled(Neighbourhood some, PointSet first, int k) {
    boolean isUnplaced =
        some.nearest().stream().anyMatch(one -> Double.isNaN(one.distance().distance()));
    Distance reason = isUnplaced ? some.nearest().get(0).distance() : NOT_FOUND;
    List<Neighbour> fillers =
        Arrays.stream(first.ids())
            .filter(id -> first.size() == k || PointSet.compare(id, some.source()) != 0)
            .map(id -> new Neighbour(id, reason, Double.POSITIVE_INFINITY))
            .toList();
    List<Neighbour> found = isUnplaced ? List.of() : some.nearest();
    return exact(some.source(), fillers).merge(exact(some.source(), found), k);
  }

  private static Neighbourhood exact(Object source, List<Neighbour> nearest) {
    return new Neighbourhood(source, nearest, Double.POSITIVE_INFINITY);
  }

  @Override
  public JavaRDD<Row> rows(Wave wave, Tally tally) {
    Broadcast<PointBlock> fillers = first;
    TableWork own = work;
    return NeighbourJoin.merged(found, wave, own.k(), foundBytes)
        .map(some -> isFull(some, own.k()) ? some : filled(some, fillers.value().set, own.k()))
        .flatMap(whole -> whole.rows(own, tally).iterator());
  }

  private static boolean isFull(Neighbourhood some, int k) {
    return some.nearest().size() == k && !Double.isNaN(some.nearest().get(0).distance().distance());
  }

  @Override
  public Footprint footprint() {
    return new Footprint(joinBytes + foundBytes, CellJoin.TASK_BYTES);
  }
}
