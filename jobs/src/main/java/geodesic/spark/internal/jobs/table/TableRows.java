package geodesic.spark.internal.jobs.table;

import geodesic.spark.internal.io.output.ChunkContent;
import geodesic.spark.internal.io.output.ColumnWriter;
import geodesic.spark.internal.io.output.InternalRows;
import geodesic.spark.internal.io.output.RowChunk;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * How the rows of a table are computed. A chunk has the same rows in whatever wave or run it is
 * made.
 */
public abstract class TableRows {
  protected final SparkSession spark;
  protected final StructType schema;
  private final int chunks;

  protected TableRows(SparkSession spark, int chunks, StructType schema) {
    this.spark = spark;
    this.chunks = chunks;
    this.schema = schema;
  }

  /** The rows of a wave. Each action on them computes and counts them. */
  public abstract JavaRDD<Row> rows(Wave wave, Tally tally);

  /** What the plan shuffles and holds. Only a dry run asks. */
  public Footprint footprint() {
    return Footprint.NONE;
  }

  public final StructType schema() {
    return schema;
  }

  public final int chunks() {
    return chunks;
  }

  /** The most chunks in one wave. */
  public int waveSize() {
    return Shuffles.MOST_PARTITIONS;
  }

  /** Whether the rows are final, and their arrays are Java's own. */
  protected boolean hasPlainCells() {
    return true;
  }

  /** Some of the rows as the user gets them, each in the partition that it was in. */
  public Dataset<Row> frame(JavaRDD<Row> rows) {
    return spark.createDataFrame(rows, schema);
  }

  /** Each partition of some rows, as the contents of a file. */
  protected final JavaRDD<ChunkContent> files(JavaRDD<Row> rows) {
    StructType columns = schema;
    return hasPlainCells() && ColumnWriter.suits(columns)
        ? rows.mapPartitions(part -> List.<ChunkContent>of(new RowChunk(columns, part)).iterator())
        : InternalRows.chunks(frame(rows));
  }

  /** The files of a wave. */
  public JavaRDD<ChunkContent> files(Wave wave, Tally tally) {
    return files(rows(wave, tally));
  }

  /** The table that a dry run tries: this one, or one with like rows that shuffles less. */
  public TableRows forTrial() {
    return this;
  }

  /** The files of a few chunks, which the trial cuts short. */
  protected JavaRDD<ChunkContent> trialFiles(TableTrial trial) {
    JavaRDD<Row> rows = rows(trial.wave(chunks), Tally.unseen(spark.sparkContext()));
    return files(rows.mapPartitions(part -> trial.limit(part, row -> 1)));
  }

  /** All rows, for a caller who writes them. Each wave keeps its own shuffles. */
  public final Dataset<Row> all(Tally tally) {
    List<JavaRDD<Row>> waves = new ArrayList<>();
    for (int first = 0; first < chunks; first += Shuffles.MOST_PARTITIONS) {
      int end = Math.min(chunks, first + Shuffles.MOST_PARTITIONS);
      waves.add(rows(new Wave(chunks, IntStream.range(first, end).toArray()), tally));
    }
    return frame(union(waves));
  }

  /** In halves, so that the lineage stays shallow. */
  private static JavaRDD<Row> union(List<JavaRDD<Row>> parts) {
    int half = parts.size() / 2;
    return half == 0
        ? parts.get(0)
        : union(parts.subList(0, half)).union(union(parts.subList(half, parts.size())));
  }
}
