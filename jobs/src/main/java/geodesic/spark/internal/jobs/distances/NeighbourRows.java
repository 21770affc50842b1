package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.jobs.table.Footprint;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import java.util.Iterator;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;

/** A top-k table whose targets are broadcast, so that one task finds all the rows of a source. */
final class NeighbourRows extends TableRows {
  private final BlockGrid grid;

  NeighbourRows(BlockGrid grid) {
    super(grid.plan().spark(), grid.chunks(), grid.plan().schema());
    this.grid = grid;
  }

  @Override
  public JavaRDD<Row> rows(Wave wave, Tally tally) {
    TableWork work = grid.plan().work();
    return grid.cells(wave).flatMap(cell -> rows(cell, work, tally));
  }

  private static Iterator<Row> rows(BlockGrid.Cell cell, TableWork work, Tally tally) {
    tally.startTask();
    TablePoints table = cell.table();
    Neighbours neighbours = work.neighbours(table);
    return cell.share(table.sources.size(), work.batch(table.solver))
        .flatMap(
            (from, to) ->
                neighbours.find(from.intValue(), to.intValue()).stream()
                    .flatMap(found -> found.rows(work, tally).stream())
                    .toList());
  }

  @Override
  public Footprint footprint() {
    return grid.footprint();
  }

  @Override
  public TableRows forTrial() {
    return new NeighbourRows(BlockGrid.forTrial(grid.plan(), chunks()));
  }
}
