package geodesic.spark.internal.jobs.table;

import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ChunkContent;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkFiles;

/**
 * What a {@link TableTrial} shows of a table.
 *
 * @param rowsPerSecond of one task, without the stages before it
 * @param bytes of Parquet, for each row
 * @param heapBytes what an executor holds after a full collection: Spark, the model and the
 *     broadcasts
 */
record RowCost(double rowsPerSecond, double bytes, double heapBytes) {
  /** A trial's file, and the heap that was in use after it was written. */
  private record Written(long rows, long bytes, long heapBytes) implements Serializable {}

  /** Writes the starts of a few chunks to the executors' scratch disks. */
  static RowCost measure(TableRows table) {
    TableTrial trial = new TableTrial(table.spark.sparkContext());
    List<Written> files = Transfers.collect(table.forTrial().trialFiles(trial).map(RowCost::write));
    long rows = files.stream().mapToLong(Written::rows).sum();
    long bytes = files.stream().mapToLong(Written::bytes).sum();
    long heap = files.stream().mapToLong(Written::heapBytes).min().orElseThrow();
    return new RowCost(
        trial.rowsPerSecond(), (double) bytes / (double) Math.max(1, rows), (double) heap);
  }

  private static Written write(ChunkContent content) throws IOException {
    File folder =
        Files.createTempDirectory(Path.of(SparkFiles.getRootDirectory()), "trial").toFile();
    try {
      File file = new File(folder, "chunk.parquet").getAbsoluteFile();
      long rows = content.writeTo(new org.apache.hadoop.fs.Path(file.toURI()));
      System.gc();
      Runtime jvm = Runtime.getRuntime();
      return new Written(rows, file.length(), jvm.totalMemory() - jvm.freeMemory());
    } finally {
      FileUtils.deleteDirectory(folder);
    }
  }
}
