package geodesic.spark.internal.jobs.distances;

import geodesic.BadInputException;
import geodesic.spark.internal.io.output.ChunkContent;
import geodesic.spark.internal.jobs.table.ChunkSizes;
import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.PointSet;
import geodesic.spark.internal.jobs.table.Ranges;
import geodesic.spark.internal.jobs.table.RowCost;
import geodesic.spark.internal.jobs.table.Shuffles;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntUnaryOperator;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;

/**
 * A table whose chunks each pair one block of the sources with one block of the targets. A side
 * that is broadcast is one block, and any other is dealt to its blocks by a hash of the ids. If
 * both are broadcast, the chunks share the one pair of blocks, and nothing is shuffled.
 */
final class GridRows extends TableRows {
  private final TablePlan plan;
  private final Grid grid;

  /** The numbers of blocks, and of the chunks that each pair of blocks is cut into. */
  record Grid(int sourceBlocks, int targetBlocks, int parts) implements Serializable {
    /** A grid of about so many chunks. */
    static Grid of(Side sources, Side targets, boolean areRoutes, int chunks) {
      if (sources.isWhole() && targets.isWhole()) {
        return new Grid(1, 1, chunks);
      }
      // Square blocks shuffle least. But a row of routes costs one search, however long it is.
      double square =
          Math.sqrt((double) chunks * (double) targets.count() / (double) sources.count());
      int wanted =
          sources.isWhole()
              ? chunks
              : targets.isWhole() || areRoutes ? 1 : (int) Math.min(chunks, square);
      int columns = Math.max(targets.blocks(), wanted);
      int rows = Math.max(sources.blocks(), chunks / columns);
      if ((long) rows * columns > ChunkSizes.MOST_CHUNKS) {
        throw new BadInputException(
            String.format(
                Locale.ROOT,
                "A table of %,d by %,d points is too large. Use --top-k.",
                sources.count(),
                targets.count()));
      }
      return new Grid(rows, columns, 1);
    }

    int chunks() {
      return sourceBlocks * targetBlocks * parts;
    }
  }

  private record Cell(TablePoints table, int part, int parts) {}

  GridRows(TablePlan plan, int chunks) {
    this(plan, Grid.of(plan.sources(), plan.targets(), plan.work().areRoutes(), chunks));
  }

  private GridRows(TablePlan plan, Grid grid) {
    super(plan.spark(), grid.chunks(), plan.schema());
    this.plan = plan;
    this.grid = grid;
  }

  @Override
  public JavaRDD<Row> rows(Wave wave, Tally tally) {
    TableWork work = plan.work();
    return cells(wave)
        .flatMap(
            cell -> {
              TableWork.Steps steps = work.steps(cell.table, tally);
              return steps.part(cell.part, cell.parts).flatMap(steps.rows());
            });
  }

  @Override
  public JavaRDD<ChunkContent> files(Wave wave, Tally tally) {
    if (!plan.writesColumns()) {
      return super.files(wave, tally);
    }
    TableWork work = plan.work();
    StructType columns = schema;
    return cells(wave)
        .map(
            cell ->
                file -> {
                  AllPairs pairs = work.allPairs(cell.table, tally);
                  Ranges ranges =
                      Ranges.part(
                          pairs.numbers().count(),
                          cell.part,
                          cell.parts,
                          work.batch(cell.table.solver));
                  return new DistanceFile(
                          Ids.of(Arrays.asList(cell.table.sources.ids())),
                          Ids.of(Arrays.asList(cell.table.targets.ids())),
                          columns,
                          work.areEstimates(),
                          0)
                      .write(file, ranges.flatMap((from, to) -> List.of(pairs.entries(from, to))));
                });
  }

  private JavaRDD<Cell> cells(Wave wave) {
    SharedTable shared = plan.shared();
    int columns = grid.targetBlocks;
    int parts = grid.parts;
    JavaRDD<PointBlock> sources =
        blocks(wave, plan.sources(), shared.sources(), grid.sourceBlocks, chunk -> chunk / columns);
    JavaRDD<PointBlock> targets =
        blocks(wave, plan.targets(), shared.targets(), columns, chunk -> chunk % columns);
    return sources
        .zip(targets)
        .mapPartitionsWithIndex(
            (partition, one) -> {
              Tuple2<PointBlock, PointBlock> both = one.next();
              return List.of(
                      new Cell(
                          shared.of(both._1(), both._2()),
                          wave.numbers()[partition] % parts,
                          parts))
                  .iterator();
            },
            false);
  }

  private JavaRDD<PointBlock> blocks(
      Wave wave, Side side, Broadcast<PointBlock> whole, int count, IntUnaryOperator blockOfChunk) {
    return side.isWhole()
        ? wave.tasks(spark).map(chunk -> whole.value())
        : wave.deal(
                side.points(),
                blockOfChunk,
                point -> Shuffles.part(point.key(), count),
                shuffledBytes(side, count))
            .mapPartitions(points -> List.of(new PointBlock(PointSet.of(points), null)).iterator());
  }

  private double shuffledBytes(Side side, int blocks) {
    return side.isWhole() ? 0 : side.shuffledBytes() * chunks() / blocks;
  }

  @Override
  public Footprint footprint() {
    Side sources = plan.sources();
    Side targets = plan.targets();
    return new Footprint(
        shuffledBytes(sources, grid.sourceBlocks) + shuffledBytes(targets, grid.targetBlocks),
        PointBlock.INDEXED
            * ((sources.isWhole() ? 0 : sources.heldBytes(grid.sourceBlocks))
                + (targets.isWhole() ? 0 : targets.heldBytes(grid.targetBlocks))));
  }

  @Override
  public RowCost trial() {
    return Forecast.cost(plan);
  }
}
