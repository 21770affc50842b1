package geodesic.spark.internal.jobs.encode;

import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.Workers;
import geodesic.spark.internal.io.reader.TableReader;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.apache.spark.sql.RuntimeConfig;
import org.apache.spark.sql.SparkSession;

/**
 * An input that can be split again as an earlier run split it. Its partitions follow from its bytes
 * and a number of cores, so a run that resumes on other cores uses the number of the first.
 */
public final class EncoderInput {
  /** What Spark's own file readers take for the number of cores. */
  private static final String FEWEST_FILE_PARTITIONS = "spark.sql.files.minPartitionNum";

  private final SparkSession spark;
  private final IntFunction<PointTable> reader;
  private final int cores;
  private final PointTable table;

  private EncoderInput(SparkSession spark, IntFunction<PointTable> reader) {
    this.spark = spark;
    this.reader = reader;
    cores = spark.sparkContext().defaultParallelism();
    table = reader.apply(cores);
  }

  /** Opens an input as numbers, texts or image files, and checks all its rows. */
  public static EncoderInput read(
      SparkSession spark, String path, Role role, InputOptions options) {
    return new EncoderInput(
        spark,
        cores ->
            PointTable.of(
                path, TableReader.open(spark, Workers.of(spark, cores), path, role, options)));
  }

  /** The input, split for the cores of this run. */
  public PointTable table() {
    return table;
  }

  int cores() {
    return cores;
  }

  /** Hands over the input as it is split for so many cores. The action must plan its queries. */
  void splitFor(int wanted, Consumer<PointTable> action) {
    RuntimeConfig settings = spark.conf();
    boolean setByUser = settings.get(FEWEST_FILE_PARTITIONS, null) != null;
    if (!setByUser) {
      settings.set(FEWEST_FILE_PARTITIONS, wanted);
    }
    try {
      action.accept(wanted == cores ? table : reader.apply(wanted));
    } finally {
      if (!setByUser) {
        settings.unset(FEWEST_FILE_PARTITIONS);
      }
    }
  }
}
