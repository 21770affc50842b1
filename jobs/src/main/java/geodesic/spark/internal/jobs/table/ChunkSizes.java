package geodesic.spark.internal.jobs.table;

import geodesic.internal.linalg.Scalars;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.SparkSession;

/** Chooses how many chunks a table has. A chunk is one task and one file. */
public final class ChunkSizes {
  /** Several tasks for each core, so that none is left waiting long for the last. */
  private static final int TASKS_PER_CORE = 6;

  /** A smaller task would spend much of its time on starting and on its file. */
  private static final int FEWEST_ROWS = 2000;

  /**
   * A job that is long enough gets so many, so that a kill loses little, even while Java warms up.
   */
  private static final int PACED_TASKS_PER_CORE = 32;

  /** Beyond so many chunks, more would mostly add files and shuffle blocks. */
  private static final int MOST_PACED_TASKS = 1024;

  /**
   * Such a chunk writes at least this many coordinates, which is some tenths of a second's work.
   */
  private static final double PACED_NUMBERS = 5e5;

  /** The bounds on its rows that follow: for wide paths, and for rows that are short but solved. */
  private static final int FEWEST_PACED_ROWS = 500;

  private static final int MOST_PACED_ROWS = 8000;

  /** Coordinates that one task usually writes: a file of some 128 MB. */
  private static final double USUAL_NUMBERS = 32e6;

  /** What a failure usually costs at most: a minute's work on rough data. */
  private static final double USUAL_ROWS = 1e5;

  /**
   * Past one wave, chunks grow up to this many times, so that files and shuffle blocks stay few.
   */
  private static final double MOST_GROWTH = 4;

  /**
   * The points of a chunk's pairs may be held by its task: two of these coordinates take 128 MB.
   */
  private static final double MOST_HELD_NUMBERS = 8e6;

  /** A chunk's name has seven digits for its number. */
  public static final int MOST_CHUNKS = 9_999_999;

  private ChunkSizes() {}

  /**
   * The number of chunks for some rows, each of which writes so many numbers and needs points of
   * some dimension.
   */
  public static int count(SparkSession spark, long rows, double numbersPerRow, int dimension) {
    SparkContext context = spark.sparkContext();
    return count(
        rows, numbersPerRow, dimension, context.defaultParallelism(), Cores.expected(context));
  }

  static int count(long rows, double numbersPerRow, int dimension, int cores, int expectedCores) {
    double usual = Math.min(USUAL_ROWS, USUAL_NUMBERS / numbersPerRow);
    double grown =
        Scalars.clamp((double) rows / Shuffles.MOST_PARTITIONS, usual, MOST_GROWTH * usual);
    double bySize =
        Math.ceil((double) rows / Math.min(grown, MOST_HELD_NUMBERS / dimension) / cores) * cores;
    double pacedRows =
        Scalars.clamp(PACED_NUMBERS / numbersPerRow, FEWEST_PACED_ROWS, MOST_PACED_ROWS);
    long paced =
        Math.min(
            Math.min((long) PACED_TASKS_PER_CORE * expectedCores, MOST_PACED_TASKS),
            (long) ((double) rows / pacedRows));
    long balanced = Math.min((long) TASKS_PER_CORE * expectedCores, rows / FEWEST_ROWS);
    long byCores = Math.max(paced, balanced) / cores * cores;
    return (int)
        Scalars.clamp(Math.min((double) rows, Math.max(bySize, (double) byCores)), 1, MOST_CHUNKS);
  }
}
