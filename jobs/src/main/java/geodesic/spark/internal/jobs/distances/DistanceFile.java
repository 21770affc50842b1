package geodesic.spark.internal.jobs.distances;

import geodesic.solver.Status;
import geodesic.spark.internal.io.output.ColumnWriter;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Writes rows of a table as a Parquet file, a whole column at a time. Spark's own writer would take
 * longer for one cell than a route's length takes to compute.
 */
final class DistanceFile {
  /** The rows of a row group, which has one page for each column. */
  private static final int GROUP = 1 << 19;

  private final ChunkEntries chunk;
  private final StructType schema;
  private final int[] sources = new int[GROUP];
  private final int[] targets = new int[GROUP];
  private final int[] ranks = new int[GROUP];
  private final int[] statuses = new int[GROUP];
  private final int[] messages = new int[GROUP];
  private final double[] distances = new double[GROUP];
  private final Map<String, Integer> messageCodes = new LinkedHashMap<>();
  private int size;

  DistanceFile(ChunkEntries chunk, StructType schema) {
    this.chunk = chunk;
    this.schema = schema;
  }

  /** Whether it can write ids of these types. */
  static boolean suits(StructType schema) {
    return Arrays.stream(schema.fields(), 0, 2)
        .allMatch(id -> List.of(DataTypes.LongType, DataTypes.StringType).contains(id.dataType()));
  }

  /** Writes the entries, and returns their number. */
  long write(Path file) throws IOException {
    long count = 0;
    int k = chunk.k();
    ColumnWriter writer = new ColumnWriter(file, schema);
    while (chunk.batches().hasNext()) {
      EntryBatch batch = chunk.batches().next();
      for (int i = 0; i < batch.size(); i++, count++) {
        ranks[size] = k == 0 ? 0 : (int) (count % k);
        add(batch.sources()[i], batch.targets()[i], batch.distances().get(i));
        if (size == GROUP) {
          flush(writer);
        }
      }
    }
    if (size > 0) {
      flush(writer);
    }
    writer.end();
    return count;
  }

  @SuppressWarnings("EnumOrdinal") // It is an index into Status.values(), and is not stored.
  private void add(int source, int target, Distance entry) {
    String message = entry.message();
    sources[size] = source;
    targets[size] = target;
    distances[size] = entry.distance();
    statuses[size] = entry.status().ordinal();
    messages[size] =
        message == null ? -1 : messageCodes.computeIfAbsent(message, key -> messageCodes.size());
    size++;
  }

  private void flush(ColumnWriter writer) throws IOException {
    writer.startGroup(size);
    writer.coded(sources, chunk.sourceIds().size(), chunk.sourceIds()::get);
    writer.coded(targets, chunk.targetIds().size(), chunk.targetIds()::get);
    writer.finiteDoubles(distances);
    writer.coded(statuses, Arrays.stream(Status.values()).map(Status::label).toArray());
    writer.constant(chunk.areEstimates());
    writer.coded(messages, messageCodes.keySet().toArray());
    if (chunk.k() > 0) {
      writer.coded(ranks, chunk.k(), index -> index + 1);
    }
    writer.endGroup();
    messageCodes.clear();
    size = 0;
  }
}
