package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.io.output.ChunkContent;
import geodesic.spark.internal.jobs.table.Batches;
import geodesic.spark.internal.jobs.table.TableTrial;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/**
 * The entries of one chunk, which are computed as they are read. They can be read once, as rows or
 * as a file.
 *
 * @param k 0 for a table of all pairs. Otherwise a batch has k ranked entries for each of its
 *     sources in turn.
 */
record ChunkEntries(
    Ids sourceIds, Ids targetIds, boolean areEstimates, int k, Iterator<EntryBatch> batches) {
  Iterator<Row> rows() {
    return Batches.each(batches, this::rows);
  }

  private List<Row> rows(EntryBatch batch) {
    List<Row> rows = new ArrayList<>(batch.size());
    for (int n = 0; n < batch.size(); n++) {
      Object source = sourceIds.get(batch.sources()[n]);
      Object target = targetIds.get(batch.targets()[n]);
      int rank = k == 0 ? 0 : 1 + n % k;
      rows.add(batch.distances().get(n).row(source, target, areEstimates, rank));
    }
    return rows;
  }

  /** Their file. The schema must {@linkplain DistanceFile#suits suit} it. */
  ChunkContent file(StructType schema) {
    return file -> new DistanceFile(this, schema).write(file);
  }

  /** As many of them as a trial has time for. */
  ChunkEntries limitedBy(TableTrial trial) {
    return new ChunkEntries(
        sourceIds, targetIds, areEstimates, k, trial.limit(batches, EntryBatch::size));
  }
}
