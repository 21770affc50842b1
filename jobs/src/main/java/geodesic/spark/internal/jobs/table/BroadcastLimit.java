package geodesic.spark.internal.jobs.table;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scalars;
import geodesic.spark.input.PointTable;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;

/** The most bytes of points that are sent whole to every executor. Larger tables are shuffled. */
public record BroadcastLimit(long bytes) {
  /** The Spark setting that holds it. */
  public static final String SETTING = "spark.geodesic.broadcastBytes";

  /**
   * The heap that a point takes beside its coordinates: its id, its arrays and its place in a map.
   */
  private static final int BYTES_PER_POINT = 160;

  /** Hashing deals smaller blocks too unevenly. */
  private static final int SMALLEST_BLOCK = 128;

  public static BroadcastLimit of(SparkSession spark) {
    String value = spark.conf().get(SETTING, "128m");
    try {
      return new BroadcastLimit(new SparkConf(false).set(SETTING, value).getSizeAsBytes(SETTING));
    } catch (NumberFormatException e) {
      throw new BadInputException(
          SETTING + " is '" + value + "', and must be a size such as 128m.", e);
    }
  }

  /** The heap that one point takes. */
  public static long heapBytes(int dimension) {
    return BYTES_PER_POINT + (long) Double.BYTES * dimension;
  }

  public boolean allows(PointTable table) {
    return table.count() * heapBytes(table.dimension()) <= bytes;
  }

  /** How many points of a larger table one task works on. It holds several arrays for each. */
  public int blockSize(int dimension) {
    return (int)
        Scalars.clamp(
            bytes / 2.0 / (double) heapBytes(dimension), SMALLEST_BLOCK, Integer.MAX_VALUE);
  }
}
