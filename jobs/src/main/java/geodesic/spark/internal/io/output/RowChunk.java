package geodesic.spark.internal.io.output;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Rows that are written by a {@link ColumnWriter}. Spark's own writer takes as long for each number
 * of a path as the solver does.
 */
public record RowChunk(StructType schema, Iterator<Row> rows) implements ChunkContent {
  /** A row group ends at about this size. A task holds one in memory. */
  private static final int GROUP_BYTES = 16 << 20;

  private static final int BYTES_PER_CELL = 32;

  @Override
  public long writeTo(Path file) throws IOException {
    ColumnWriter writer = new ColumnWriter(file, schema);
    long count = 0;
    while (rows.hasNext()) {
      List<Row> group = new ArrayList<>();
      for (long bytes = 0; bytes < GROUP_BYTES && rows.hasNext(); count++) {
        group.add(rows.next());
        bytes += size(group.get(group.size() - 1));
      }
      writer.startGroup(group.size());
      for (int column = 0; column < schema.size(); column++) {
        List<@Nullable Object> cells = new ArrayList<>(group.size());
        for (Row row : group) {
          cells.add(row.get(column));
        }
        writer.cells(cells);
      }
      writer.endGroup();
    }
    writer.end();
    return count;
  }

  private static long size(Row row) {
    long bytes = (long) BYTES_PER_CELL * row.size();
    for (int column = 0; column < row.size(); column++) {
      Object cell = row.get(column);
      if (cell instanceof float[][] matrix) {
        bytes += matrix.length * (BYTES_PER_CELL + (long) Float.BYTES * matrix[0].length);
      } else if (cell instanceof float[] vector) {
        bytes += (long) Float.BYTES * vector.length;
      } else if (cell instanceof String text) {
        bytes += text.length();
      }
    }
    return bytes;
  }
}
