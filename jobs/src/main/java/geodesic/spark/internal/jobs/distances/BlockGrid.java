package geodesic.spark.internal.jobs.distances;

import geodesic.BadInputException;
import geodesic.spark.internal.jobs.table.ChunkSizes;
import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.Ranges;
import geodesic.spark.internal.jobs.table.Shuffles;
import geodesic.spark.internal.jobs.table.TableTrial;
import geodesic.spark.internal.jobs.table.Wave;
import java.util.List;
import java.util.Locale;
import java.util.function.IntUnaryOperator;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;

/**
 * Gives each chunk one block of the sources and one block of the targets. A side that is broadcast
 * is one block, and any other is dealt to its blocks by a hash of the ids. If both are broadcast,
 * the chunks share the one pair of blocks, and nothing is shuffled.
 *
 * @param parts the number of chunks that each pair of blocks is cut into
 */
record BlockGrid(TablePlan plan, int sourceBlocks, int targetBlocks, int parts) {
  /** The work of one chunk, which is one of so many equal parts of a pair of blocks. */
  record Cell(TablePoints table, int part, int parts) {
    /** This cell's share of so many numbered items. */
    Ranges share(long count, int batch) {
      return Ranges.part(count, part, parts, batch);
    }
  }

  /** A grid of about so many chunks. */
  static BlockGrid of(TablePlan plan, int chunks) {
    Side sources = plan.sources();
    Side targets = plan.targets();
    if (sources.isBroadcast() && targets.isBroadcast()) {
      return new BlockGrid(plan, 1, 1, chunks);
    }
    int targetBlocks = Math.max(targets.blocks(), bestTargetBlocks(plan, chunks));
    int sourceBlocks = Math.max(sources.blocks(), chunks / targetBlocks);
    if ((long) sourceBlocks * targetBlocks > ChunkSizes.MOST_CHUNKS) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "A table of %,d by %,d points is too large. Use --top-k.",
              sources.count(),
              targets.count()));
    }
    return new BlockGrid(plan, sourceBlocks, targetBlocks, 1);
  }

  private static int bestTargetBlocks(TablePlan plan, int chunks) {
    if (plan.sources().isBroadcast()) {
      return chunks;
    }
    // One search gives a source's routes to any number of targets, so those are not divided.
    if (plan.targets().isBroadcast() || plan.work().areRoutes()) {
      return 1;
    }
    // Blocks with as many sources as targets shuffle least.
    double square =
        Math.sqrt(
            (double) chunks * (double) plan.targets().count() / (double) plan.sources().count());
    return (int) Math.min(chunks, square);
  }

  /** The grid for a trial. A side that would be shuffled is replaced by its broadcast sample. */
  static BlockGrid forTrial(TablePlan plan, int chunks) {
    boolean isShuffled = !plan.sources().isBroadcast() || !plan.targets().isBroadcast();
    return of(plan.ofSamples(), isShuffled ? Math.min(chunks, TableTrial.MOST_TASKS) : chunks);
  }

  int chunks() {
    return sourceBlocks * targetBlocks * parts;
  }

  /** The cell of each chunk of a wave, in its partition. */
  JavaRDD<Cell> cells(Wave wave) {
    SharedTable shared = plan.shared();
    int partCount = parts;
    JavaRDD<PointBlock> sources =
        blocks(wave, plan.sources(), shared.sources(), sourceBlocks, chunk -> chunk / targetBlocks);
    JavaRDD<PointBlock> targets =
        blocks(wave, plan.targets(), shared.targets(), targetBlocks, chunk -> chunk % targetBlocks);
    return sources
        .zip(targets)
        .mapPartitionsWithIndex(
            (partition, one) -> {
              Tuple2<PointBlock, PointBlock> both = one.next();
              int part = wave.numbers()[partition] % partCount;
              return List.of(new Cell(shared.of(both._1(), both._2()), part, partCount)).iterator();
            },
            false);
  }

  private JavaRDD<PointBlock> blocks(
      Wave wave, Side side, Broadcast<PointBlock> whole, int count, IntUnaryOperator blockOfChunk) {
    if (side.isBroadcast()) {
      return wave.tasks(plan.spark()).map(chunk -> whole.value());
    }
    return wave.deal(
            side.points(),
            blockOfChunk,
            point -> Shuffles.part(point.key(), count),
            shuffledBytes(side, count))
        .mapPartitions(points -> List.of(new PointBlock(PointSet.of(points), null)).iterator());
  }

  private double shuffledBytes(Side side, int blocks) {
    return side.isBroadcast() ? 0 : side.shuffledBytes() * chunks() / blocks;
  }

  private static double heldBytes(Side side, int blocks) {
    return side.isBroadcast() ? 0 : side.heldBytes(blocks);
  }

  Footprint footprint() {
    return new Footprint(
        shuffledBytes(plan.sources(), sourceBlocks) + shuffledBytes(plan.targets(), targetBlocks),
        PointBlock.INDEXED
            * (heldBytes(plan.sources(), sourceBlocks) + heldBytes(plan.targets(), targetBlocks)));
  }
}
