package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/** A full table on a {@link BlockGrid}. Each task makes its own pairs, so none is shuffled. */
final class AllPairs extends EntryRows {
  private final BlockGrid grid;

  AllPairs(BlockGrid grid) {
    super(grid.plan().spark(), grid.chunks(), grid.plan().schema());
    this.grid = grid;
  }

  @Override
  JavaRDD<ChunkEntries> entries(Wave wave, Tally tally) {
    TableWork work = grid.plan().work();
    return grid.cells(wave).map(cell -> entries(cell, work, tally));
  }

  private static ChunkEntries entries(BlockGrid.Cell cell, TableWork work, Tally tally) {
    tally.startTask();
    TablePoints table = cell.table();
    // One search gives all routes from one end, so the searches start from the smaller side.
    boolean byTarget =
        work.areRoutes() && !table.isOneSet && table.targets.size() < table.sources.size();
    PairNumbers numbers =
        new PairNumbers(table.sources.ids(), table.targets.ids(), table.isOneSet, byTarget);
    PairDistances distances = work.distances(table);
    Iterator<EntryBatch> batches =
        cell.share(numbers.count(), work.batch(table.solver))
            .flatMap(
                (from, to) -> {
                  int[] sources = new int[(int) (to - from)];
                  int[] targets = new int[sources.length];
                  numbers.fill(from, sources, targets);
                  EntryBatch batch =
                      new EntryBatch(sources, targets, distances.measure(sources, targets));
                  return List.of(batch.countedIn(tally));
                });
    return new ChunkEntries(
        Ids.of(Arrays.asList(table.sources.ids())),
        Ids.of(Arrays.asList(table.targets.ids())),
        work.areEstimates(),
        0,
        batches);
  }

  @Override
  public Footprint footprint() {
    return grid.footprint();
  }

  @Override
  public TableRows forTrial() {
    return new AllPairs(BlockGrid.forTrial(grid.plan(), chunks()));
  }
}
