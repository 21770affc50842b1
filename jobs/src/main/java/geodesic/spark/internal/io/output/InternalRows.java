package geodesic.spark.internal.io.output;

import geodesic.spark.internal.cluster.Transfers;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.task.TaskAttemptContextImpl;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.execution.datasources.OutputWriter;
import org.apache.spark.sql.execution.datasources.OutputWriterFactory;
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.SerializableConfiguration;

/** Reads and writes rows in Spark's own form, whose classes are private. */
public final class InternalRows {
  private InternalRows() {}

  /**
   * The vectors in a table's first column, with NaN for a null among their values. They are read
   * without boxing each number.
   */
  public static JavaRDD<double[]> vectors(Dataset<Row> table) {
    return of(table).map(row -> values(row.getArray(0)));
  }

  /** The same for a column of vectors, with their ids, which are longs or strings. */
  public static <T> JavaRDD<T> points(
      Dataset<Row> rows, Column id, Column z, Function2<Object, double[], T> make) {
    Dataset<Row> both = rows.select(id, doubles(z));
    boolean isNumber = both.schema().fields()[0].dataType().equals(DataTypes.LongType);
    return of(both)
        .map(
            row ->
                make.call(
                    isNumber ? (Object) row.getLong(0) : row.getString(0),
                    values(row.getArray(1))));
  }

  private static JavaRDD<InternalRow> of(Dataset<Row> table) {
    return table.queryExecution().toRdd().toJavaRDD();
  }

  /** A column of vectors as {@link #vectors} takes it. */
  public static Column doubles(Column vectors) {
    return vectors.cast(DataTypes.createArrayType(DataTypes.DoubleType));
  }

  private static double[] values(ArrayData vector) {
    double[] point = new double[vector.numElements()];
    for (int f = 0; f < point.length; f++) {
      point[f] = vector.isNullAt(f) ? Double.NaN : vector.getDouble(f);
    }
    return point;
  }

  /**
   * One chunk in each partition, by Spark's Parquet writer. It is written while the task reads its
   * rows.
   */
  public static JavaRDD<ChunkContent> chunks(Dataset<Row> table) {
    SparkSession spark = table.sparkSession();
    Job job;
    try {
      job = Job.getInstance(spark.sparkContext().hadoopConfiguration());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    // Dictionaries only cost time on coordinates and lengths.
    job.getConfiguration().setBoolean("parquet.enable.dictionary", false);
    for (String column : List.of("source", "target", "status", "message")) {
      job.getConfiguration().setBoolean("parquet.enable.dictionary#" + column, true);
    }
    // A task holds a row group in memory.
    job.getConfiguration().setIfUnset("parquet.block.size", Integer.toString(32 << 20));
    OutputWriterFactory parquet =
        new ParquetFileFormat()
            .prepareWrite(
                spark, job, scala.collection.immutable.Map$.MODULE$.empty(), table.schema());

    SparkContext context = spark.sparkContext();
    Broadcast<SerializableConfiguration> settings =
        Transfers.broadcast(context, new SerializableConfiguration(job.getConfiguration()));
    StructType schema = table.schema();
    JavaRDD<InternalRow> rows = of(table);
    if (rows.getNumPartitions() == 0) {
      // A table without rows still needs a file, to hold its columns.
      rows = Transfers.parallelize(context, List.of(), 1);
    }
    return rows.mapPartitions(
        part -> {
          var attempt = new TaskAttemptContextImpl(settings.value().value(), new TaskAttemptID());
          ChunkContent content =
              file -> write(parquet.newInstance(file.toString(), schema, attempt), part);
          return List.of(content).iterator();
        });
  }

  @SuppressWarnings("try") // The resource is there to be closed without hiding a first failure.
  private static long write(OutputWriter writer, Iterator<InternalRow> rows) throws IOException {
    long count = 0;
    try (Closeable closing = writer::close) {
      for (; rows.hasNext(); count++) {
        writer.write(rows.next());
      }
    }
    return count;
  }
}
