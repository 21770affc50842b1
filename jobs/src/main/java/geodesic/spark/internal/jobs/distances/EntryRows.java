package geodesic.spark.internal.jobs.distances;

import geodesic.spark.internal.io.output.ChunkContent;
import geodesic.spark.internal.jobs.table.TableRows;
import geodesic.spark.internal.jobs.table.TableTrial;
import geodesic.spark.internal.jobs.table.Tally;
import geodesic.spark.internal.jobs.table.Wave;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * A table whose chunks are {@link ChunkEntries}, which are written without making rows if possible.
 */
abstract class EntryRows extends TableRows {
  EntryRows(SparkSession spark, int chunks, StructType schema) {
    super(spark, chunks, schema);
  }

  /** The entries of each chunk of a wave, in its partition. */
  abstract JavaRDD<ChunkEntries> entries(Wave wave, Tally tally);

  @Override
  public final JavaRDD<Row> rows(Wave wave, Tally tally) {
    return entries(wave, tally).flatMap(ChunkEntries::rows);
  }

  @Override
  public final JavaRDD<ChunkContent> files(Wave wave, Tally tally) {
    return filesOf(entries(wave, tally));
  }

  @Override
  protected final JavaRDD<ChunkContent> trialFiles(TableTrial trial) {
    Tally unseen = Tally.unseen(spark.sparkContext());
    return filesOf(entries(trial.wave(chunks()), unseen).map(chunk -> chunk.limitedBy(trial)));
  }

  private JavaRDD<ChunkContent> filesOf(JavaRDD<ChunkEntries> chunks) {
    StructType columns = schema;
    return DistanceFile.suits(columns)
        ? chunks.map(chunk -> chunk.file(columns))
        : files(chunks.flatMap(ChunkEntries::rows));
  }
}
