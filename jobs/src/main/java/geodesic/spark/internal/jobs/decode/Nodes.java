package geodesic.spark.internal.jobs.decode;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.max;
import static org.apache.spark.sql.functions.posexplode_outer;
import static org.apache.spark.sql.functions.size;

import geodesic.spark.internal.io.TableName;
import geodesic.spark.internal.io.output.HadoopFiles;
import geodesic.spark.internal.io.stored.StoredRecord;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A table of paths or shots as one row for each node. */
final class Nodes {
  private Nodes() {}

  /** Whether a folder is such a table. */
  public static boolean areIn(Configuration hadoop, String path) {
    if (TableName.isTable(path)) {
      return false;
    }
    Path folder = HadoopFiles.path(hadoop, path);
    FileStatus status = HadoopFiles.status(hadoop, folder);
    return status != null
        && status.isDirectory()
        && StoredRecord.read(hadoop, folder).kind().matches("paths|shots|analogies");
  }

  /**
   * The columns that name a path, its {@code status}, and {@code node}, {@code t} and {@code z}. A
   * row without a path stays, with nulls.
   */
  public static Dataset<Row> read(SparkSession spark, String path) {
    Path folder = HadoopFiles.path(spark.sparkContext().hadoopConfiguration(), path);
    Dataset<Row> paths = spark.read().parquet(HadoopFiles.literal(folder.toString()));
    List<Column> kept = new ArrayList<>();
    for (String name :
        paths.columns()[0].equals("id") ? List.of("id") : List.of("source", "target")) {
      kept.add(col(name));
    }
    kept.add(col("status"));
    List<Column> exploded = new ArrayList<>(kept);
    exploded.add(size(col("path")).as("nodes"));
    exploded.add(posexplode_outer(col("path")).as(new String[] {"node", "z"}));
    kept.addAll(List.of(col("node"), col("node").divide(col("nodes").minus(1)).as("t"), col("z")));
    return paths.select(exploded.toArray(Column[]::new)).select(kept.toArray(Column[]::new));
  }

  /** The digits in the highest number of a node, among rows that {@link #read} gave. */
  static int digits(Dataset<Row> nodes) {
    return String.valueOf(nodes.agg(max(col("node"))).first().getInt(0)).length();
  }
}
