package geodesic.spark.internal.io;

import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * The rows of an input. Spark's SQL engine takes seconds to start and boxes every coordinate, so
 * only {@link #frame} needs it where our own readers supply the rows.
 */
public interface RowSource {
  SparkSession spark();

  StructType schema();

  /** The rows as a Dataset. It is the same one in every call. */
  Dataset<Row> frame();

  /** The rows with the Dataset's columns. Read their vectors with {@link Coordinates}. */
  JavaRDD<Row> rdd();

  /** For a table of points, what a function makes of each row's id and coordinates. */
  <T> JavaRDD<T> points(Function2<Object, double[], T> make);
}
