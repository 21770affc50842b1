package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.Cores;
import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.KeyedPoint;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.Shuffles;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * A top-k table whose targets are too many to be broadcast: a k-nearest-neighbour join.
 *
 * <ol>
 *   <li>The targets are shuffled into {@link TargetBlocks}, once for all waves.
 *   <li>Each source searches the broadcast sample of the targets. That gives a radius which holds
 *       its nearest.
 *   <li>It is shuffled to the blocks within that radius, and searches each.
 *   <li>What it found is shuffled to its chunk, and merged there.
 * </ol>
 */
final class NeighbourJoin extends TableRows {
  /**
   * A killed driver loses its current wave, so a solved table has about this many. Each reads all
   * blocks again, which is cheap beside solving.
   */
  private static final int WAVES_WHEN_SOLVING = 8;

  private static final int FEWEST_CHUNKS_PER_CORE = 6;

  /** About what one found target takes in a shuffle. */
  private static final int NEIGHBOUR_BYTES = 50;

  private final TablePlan plan;
  private final double targetBytes;
  private final double sourceBytes;
  private @Nullable Sorted sorted;

  /**
   * The targets in their blocks.
   *
   * @param first those with the lowest ids, which fill the rows of a source without candidates
   */
  private record Sorted(
      Broadcast<TargetBlocks> blocks, JavaRDD<LocatedPoint> targets, Broadcast<PointBlock> first) {}

  /** A source with its search radius. A source without candidates has its answer already. */
  private record Query(LocatedPoint source, double radius, @Nullable Neighbourhood answer)
      implements Serializable {}

  NeighbourJoin(TablePlan plan, int chunks) {
    super(plan.spark(), chunks, plan.schema());
    this.plan = plan;
    targetBytes = shuffledBytes(plan.targets(), plan.work().areRoutes());
    sourceBytes = shuffledBytes(plan.sources(), plan.work().areRoutes());
  }

  private static double shuffledBytes(Side side, boolean areRoutes) {
    return TargetBlocks.BLOCKS_OF_A_POINT
        * (side.shuffledBytes()
            + (areRoutes ? (double) side.count() * LocatedPoint.ENTRY_BYTES : 0));
  }

  @Override
  public JavaRDD<Row> rows(Wave wave, Tally tally) {
    SharedTable shared = plan.shared();
    TableWork work = plan.work();
    Sorted targets = sorted();
    Broadcast<TargetBlocks> blocks = targets.blocks;
    Broadcast<PointBlock> first = targets.first;
    double share = (double) shared.targets().value().set.size() / (double) plan.targets().count();
    JavaRDD<Query> queries =
        Shuffles.send(
            sources(wave, targets)
                .mapPartitions(
                    part ->
                        new Batches<>(
                            part,
                            work.batch(shared.solvers().value()),
                            source -> 1,
                            batch ->
                                route(batch, shared, work, blocks.value(), first.value(), share))),
            blocks.value().size(),
            sourceBytes * wave.share());
    JavaRDD<Neighbourhood> found =
        queries.zipPartitions(
            targets.targets, (asking, held) -> search(asking, held, shared, work));
    return merged(found, wave, work.k(), foundBytes(plan.count()))
        .mapPartitions(
            part -> {
              tally.startTask();
              return Batches.each(part, whole -> whole.rows(work, tally));
            });
  }

  /** Shuffles what was found to the chunks of its sources, and merges each source's. */
  static JavaRDD<Neighbourhood> merged(
      JavaRDD<Neighbourhood> found, Wave wave, int k, double bytes) {
    return wave.deal(
            found,
            chunk -> chunk,
            some -> Shuffles.part(some.source().toString(), wave.chunks()),
            bytes)
        .mapPartitions(
            part -> {
              Map<Object, Neighbourhood> bySource = new TreeMap<>(PointSet::compare);
              part.forEachRemaining(
                  some -> bySource.merge(some.source(), some, (a, b) -> a.merge(b, k)));
              return bySource.values().iterator();
            });
  }

  private Sorted sorted() {
    if (sorted == null) {
      Broadcast<TargetBlocks> blocks =
          Transfers.broadcast(spark.sparkContext(), TargetBlocks.of(plan));
      JavaRDD<Tuple2<Integer, LocatedPoint>> addressed =
          LocatedPoint.of(plan.targets().points(), plan.shared().solvers(), plan.work().areRoutes())
              .flatMap(
                  target ->
                      Arrays.stream(blocks.value().ofTarget(target))
                          .mapToObj(block -> new Tuple2<>(block, target))
                          .iterator());
      sorted =
          new Sorted(
              blocks,
              Shuffles.send(addressed, blocks.value().size(), targetBytes),
              plan.targets().shareFirst(plan.work().k() + 1));
    }
    return sorted;
  }

  /** The sources of a wave. Within one set they are the targets, which are located already. */
  private JavaRDD<LocatedPoint> sources(Wave wave, Sorted targets) {
    Broadcast<TargetBlocks> blocks = targets.blocks;
    if (plan.shared().isOneSet()) {
      return targets.targets.mapPartitionsWithIndex(
          (block, held) ->
              // A point may lie in several blocks, and is taken from the first of them.
              IteratorUtils.filteredIterator(
                  held, one -> isIn(wave, one.point()) && blocks.value().ofTarget(one)[0] == block),
          false);
    }
    return LocatedPoint.of(
        plan.sources().points().filter(point -> isIn(wave, point)),
        plan.shared().solvers(),
        plan.work().areRoutes());
  }

  private static boolean isIn(Wave wave, KeyedPoint source) {
    return wave.partition(Shuffles.part(source.key(), wave.chunks())) >= 0;
  }

  /**
   * Addresses each source to the blocks that it must search. {@code share} is that of the targets
   * in their sample.
   */
  private static List<Tuple2<Integer, Query>> route(
      List<LocatedPoint> batch,
      SharedTable shared,
      TableWork work,
      TargetBlocks blocks,
      PointBlock first,
      double share) {
    List<LocatedPoint> sources = batch.stream().sorted(LocatedPoint::compare).toList();
    PointBlock asking = LocatedPoint.block(sources);
    Neighbours inSample = work.neighbours(shared.of(asking, shared.targets().value()));
    Neighbours inFirst = work.neighbours(shared.of(asking, first));
    boolean[] areUsable = inSample.distances().areUsable(0, sources.size());
    List<Tuple2<Integer, Query>> queries = new ArrayList<>();
    for (int i = 0; i < sources.size(); i++) {
      LocatedPoint source = sources.get(i);
      if (!areUsable[i] && !inSample.hasCandidates(i)) {
        Neighbourhood answer = inFirst.find(i, i + 1).get(0);
        queries.add(
            new Tuple2<>(
                Shuffles.part(source.point().key(), blocks.size()), new Query(source, 0, answer)));
        continue;
      }
      int tried = areUsable[i] ? work.candidates() : work.k();
      double radius =
          inSample.distances().radius(i, work.k(), tried + Neighbours.SPARE_CANDIDATES, share);
      for (int block : blocks.around(source, radius)) {
        queries.add(new Tuple2<>(block, new Query(source, radius, null)));
      }
    }
    return queries;
  }

  private static Iterator<Neighbourhood> search(
      Iterator<Query> queries, Iterator<LocatedPoint> held, SharedTable shared, TableWork work) {
    if (!queries.hasNext()) {
      return Collections.emptyIterator();
    }
    List<LocatedPoint> all = new ArrayList<>();
    held.forEachRemaining(all::add);
    all.sort(LocatedPoint::compare);
    PointBlock targets = LocatedPoint.block(all);
    return new Batches<>(
        queries,
        work.batch(shared.solvers().value()),
        query -> 1,
        batch -> {
          List<Query> open =
              batch.stream()
                  .filter(query -> query.answer == null)
                  .sorted(Comparator.comparing(Query::source, LocatedPoint::compare))
                  .toList();
          PointBlock sources = LocatedPoint.block(open.stream().map(Query::source).toList());
          List<Neighbourhood> found =
              new ArrayList<>(
                  work.neighbours(shared.of(sources, targets))
                      .find(0, open.size(), source -> open.get(source).radius));
          batch.stream().map(Query::answer).filter(Objects::nonNull).forEach(found::add);
          return found;
        });
  }

  /** The bytes that {@link #merged} shuffles for a table of so many rows. */
  static double foundBytes(long rows) {
    return TargetBlocks.BLOCKS_OF_A_POINT * (double) rows * NEIGHBOUR_BYTES;
  }

  @Override
  public int waveSize() {
    int fewest = FEWEST_CHUNKS_PER_CORE * Cores.expected(spark.sparkContext());
    return plan.work().areRoutes()
        ? super.waveSize()
        : Math.min(super.waveSize(), Math.max(fewest, 1 + chunks() / WAVES_WHEN_SOLVING));
  }

  @Override
  public Footprint footprint() {
    Side targets = plan.targets();
    return new Footprint(
        targetBytes + sourceBytes + foundBytes(plan.count()),
        TargetBlocks.BLOCKS_OF_A_POINT * PointBlock.INDEXED * targets.heldBytes(targets.blocks()));
  }

  @Override
  public TableRows forTrial() {
    return new NeighbourRows(BlockGrid.forTrial(plan, chunks()));
  }
}
