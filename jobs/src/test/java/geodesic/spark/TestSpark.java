package geodesic.spark;

import org.apache.spark.sql.SparkSession;

/**
 * The one Spark session that all tests of a JVM share. Do not stop it. It uses Kryo, since what
 * works under Kryo works under the default serializer too.
 */
public final class TestSpark {
  private TestSpark() {}

  /** The session, started on first use. */
  public static synchronized SparkSession session() {

    return SparkSession.builder()
        .master("local[2]")
        .appName("geodesic-tests")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        .config("spark.sql.shuffle.partitions", "2")
        .config("spark.sql.warehouse.dir", "target/spark-warehouse")
        .getOrCreate();
  }
}
