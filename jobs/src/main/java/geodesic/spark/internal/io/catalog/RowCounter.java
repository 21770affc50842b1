package geodesic.spark.internal.io.catalog;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.monotonically_increasing_id;
import static org.apache.spark.sql.functions.udf;

import geodesic.spark.internal.cluster.Transfers;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.spark.SparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF3;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.SerializableConfiguration;

/**
 * Counts each row's position in its Parquet file, for a Delta table that does not tell it. Such a
 * table has no deletion vectors, so a task sees every row of its part of a file, in order. Each
 * task has its own copy of this counter.
 */
final class RowCounter implements UDF3<String, Long, Long, Long> {
  private static final long serialVersionUID = 1L;

  private final Broadcast<SerializableConfiguration> hadoop;
  private String file = "";
  private long start;
  private long lastSerial;
  private long position;

  private RowCounter(Broadcast<SerializableConfiguration> hadoop) {
    this.hadoop = hadoop;
  }

  /**
   * The positions, for a selection straight from the table. Spark treats the serial number as
   * nondeterministic, and so pushes no later filter down before the count.
   */
  static Column column(SparkContext context) {
    var hadoop = new SerializableConfiguration(context.hadoopConfiguration());
    return udf(new RowCounter(Transfers.broadcast(context, hadoop)), DataTypes.LongType)
        .apply(
            col("_metadata.file_path"),
            col("_metadata.file_block_start"),
            monotonically_increasing_id());
  }

  @Override
  public Long call(String path, Long firstByte, Long serial) throws IOException {
    boolean continues = serial == lastSerial + 1 && firstByte == start && path.equals(file);
    file = path;
    start = firstByte;
    lastSerial = serial;
    position = continues ? position + 1 : rowsBefore();
    return position;
  }

  /** Parquet gives each row group to the part of the file that holds its middle byte. */
  private long rowsBefore() throws IOException {
    if (start == 0) {
      return 0;
    }
    var settings = hadoop.value().value();
    ParquetReadOptions before = HadoopReadOptions.builder(settings).withRange(0, start).build();
    var input = HadoopInputFile.fromPath(new Path(URI.create(file)), settings);
    try (ParquetFileReader reader = ParquetFileReader.open(input, before)) {
      return reader.getRecordCount();
    }
  }
}
