package geodesic.spark.internal.jobs.distances;

import geodesic.solver.Status;
import geodesic.spark.internal.io.output.ColumnWriter;
import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Writes rows of a table as a Parquet file, a whole column at a time. A route's length costs less
 * than Spark's writer takes for one cell of its row.
 */
final class DistanceFile {
  /** The rows of a row group, which has one page for each column. */
  private static final int GROUP = 1 << 19;

  private final Ids sourceIds;
  private final Ids targetIds;
  private final int k;
  private final StructType schema;
  private final boolean areEstimates;
  private final int[] sources = new int[GROUP];
  private final int[] targets = new int[GROUP];
  private final int[] ranks = new int[GROUP];
  private final int[] statuses = new int[GROUP];
  private final int[] messages = new int[GROUP];
  private final double[] distances = new double[GROUP];
  private final Map<String, Integer> messagePlaces = new LinkedHashMap<>();
  private int size;

  /** A file of all pairs if k is 0, and else of k rows for each source in turn. */
  DistanceFile(Ids sourceIds, Ids targetIds, StructType schema, boolean areEstimates, int k) {
    this.sourceIds = sourceIds;
    this.targetIds = targetIds;
    this.k = k;
    this.schema = schema;
    this.areEstimates = areEstimates;
  }

  /** Whether it can write ids of these types. */
  static boolean suits(StructType schema) {
    return Arrays.stream(schema.fields(), 0, 2)
        .allMatch(id -> List.of(DataTypes.LongType, DataTypes.StringType).contains(id.dataType()));
  }

  /** Writes the entries, and returns their number. */
  long write(Path file, Iterator<AllPairs.Entries> batches) throws IOException {
    long count = 0;
    ColumnWriter writer = new ColumnWriter(file, schema);
    while (batches.hasNext()) {
      AllPairs.Entries batch = batches.next();
      for (int i = 0; i < batch.sources().length; i++, count++) {
        ranks[size] = k == 0 ? 0 : (int) (count % k);
        add(batch.sources()[i], batch.targets()[i], batch.measures().get(i));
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

  @SuppressWarnings("EnumOrdinal") // It is a place in Status.values(), and is not stored.
  private void add(int source, int target, Distance measure) {
    String message = measure.message();
    sources[size] = source;
    targets[size] = target;
    distances[size] = measure.distance();
    statuses[size] = measure.status().ordinal();
    messages[size++] =
        message == null ? -1 : messagePlaces.computeIfAbsent(message, key -> messagePlaces.size());
  }

  private void flush(ColumnWriter writer) throws IOException {
    writer.startGroup(size);
    writer.coded(sources, sourceIds.size(), sourceIds::get);
    writer.coded(targets, targetIds.size(), targetIds::get);
    writer.finiteDoubles(distances);
    writer.coded(statuses, Arrays.stream(Status.values()).map(Status::label).toArray());
    writer.constant(areEstimates);
    writer.coded(messages, messagePlaces.keySet().toArray());
    if (k > 0) {
      writer.coded(ranks, k, place -> place + 1);
    }
    writer.endGroup();
    messagePlaces.clear();
    size = 0;
  }
}
