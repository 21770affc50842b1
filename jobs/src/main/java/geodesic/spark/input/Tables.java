package geodesic.spark.input;

import geodesic.BadInputException;
import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Opens Parquet and clean CSV. */
final class Tables {
  private Tables() {}

  static Dataset<Row> open(SparkSession spark, String path) {
    return path.contains(".csv")
        ? spark.read().option("header", true).option("inferSchema", true).csv(path)
        : spark.read().parquet(path);
  }

  static long size(SparkSession spark, String path) {
    try {
      Path at = new Path(path);
      return at.getFileSystem(spark.sparkContext().hadoopConfiguration())
          .getContentSummary(at)
          .getLength();
    } catch (IOException e) {
      throw new BadInputException("Cannot read " + path + ".", e);
    }
  }

  static SkippedRows noneSkipped() {
    return new SkippedRows() {
      @Override
      public long count() {
        return 0;
      }

      @Override
      public void save(String folder) {}
    };
  }
}
