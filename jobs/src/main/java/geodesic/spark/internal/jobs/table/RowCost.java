package geodesic.spark.internal.jobs.table;

import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.output.ChunkContent;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkFiles;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.util.DoubleAccumulator;
import org.apache.spark.util.LongAccumulator;

/**
 * What a short trial shows of a table.
 *
 * @param seconds of one core, for each row
 * @param bytes of Parquet, for each row
 * @param heapBytes what an executor holds after a full collection: Spark, the model and the
 *     broadcasts
 */
public record RowCost(double seconds, double bytes, double heapBytes) {
  /** Enough for the JIT to compile the solver in the trial's first half, which is not timed. */
  private static final double TRIAL_SECONDS = 10;

  private static final int MOST_TASKS = 4;

  /** Computes the starts of a few chunks. */
  static RowCost measure(TableRows table) {
    SparkContext context = table.spark.sparkContext();
    int chunks = table.chunks();
    int tasks = Math.min(chunks, Math.min(MOST_TASKS, context.defaultParallelism()));
    Wave wave =
        new Wave(
            chunks,
            IntStream.range(0, tasks).map(n -> (int) ((long) n * chunks / tasks)).toArray());
    Clocks clocks = new Clocks(context.doubleAccumulator(), context.longAccumulator());
    RowCost written =
        of(
            table.files(
                table
                    .rows(wave, Tally.unseen(context))
                    .mapPartitions(part -> new Timed(part, clocks))),
            0);
    return new RowCost(
        clocks.seconds.sum() / Math.max(1, (double) clocks.rows.sum()),
        written.bytes,
        written.heapBytes);
  }

  /** Writes some files to the executors' scratch disks, for rows whose time is known. */
  public static RowCost of(JavaRDD<ChunkContent> contents, double seconds) {
    List<long[]> files = Transfers.collect(contents.map(RowCost::write));
    double rows = Math.max(1, (double) files.stream().mapToLong(file -> file[0]).sum());
    return new RowCost(
        seconds,
        (double) files.stream().mapToLong(file -> file[1]).sum() / rows,
        (double) files.stream().mapToLong(file -> file[2]).min().orElseThrow());
  }

  /** The rows, the bytes of the file, and the heap in use afterwards. */
  private static long[] write(ChunkContent content) throws IOException {
    File folder =
        Files.createTempDirectory(Path.of(SparkFiles.getRootDirectory()), "trial").toFile();
    try {
      File file = new File(folder, "chunk.parquet").getAbsoluteFile();
      long rows = content.writeTo(new org.apache.hadoop.fs.Path(file.toURI()));
      System.gc();
      return new long[] {
        rows, file.length(), Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory()
      };
    } finally {
      FileUtils.deleteDirectory(folder);
    }
  }

  private record Clocks(DoubleAccumulator seconds, LongAccumulator rows) implements Serializable {}

  /** Ends some rows when the time is up, and times their later half. Rows come in batches. */
  private static final class Timed implements Iterator<Row> {
    /** A longer wait for a row is the work on a new batch. */
    private static final long BATCH_NANOS = 200_000;

    private final Iterator<Row> rows;
    private final Clocks clocks;

    /** When each batch was ready, and how many rows came before it. */
    private final List<long[]> batches =
        new ArrayList<>(List.of(new long[] {System.nanoTime(), 0}));

    private long count;
    private boolean isOver;

    Timed(Iterator<Row> rows, Clocks clocks) {
      this.rows = rows;
      this.clocks = clocks;
    }

    @Override
    public boolean hasNext() {
      if (isOver) {
        return false;
      }
      long before = System.nanoTime();
      boolean hasMore = rows.hasNext();
      long now = System.nanoTime();
      if (!hasMore || now - before > BATCH_NANOS) {
        batches.add(new long[] {now, count});
        // The first batch also builds the solver.
        isOver =
            !hasMore || (batches.size() > 2 && (now - batches.get(1)[0]) / 1e9 > TRIAL_SECONDS);
      }
      if (isOver) {
        int last = batches.size() - 1;
        long[] middle = batches.get(last <= 2 ? 0 : last / 2);
        clocks.seconds.add((now - middle[0]) / 1e9);
        clocks.rows.add(count - middle[1]);
      }
      return !isOver;
    }

    @Override
    public Row next() {
      count++;
      return rows.next();
    }
  }
}
