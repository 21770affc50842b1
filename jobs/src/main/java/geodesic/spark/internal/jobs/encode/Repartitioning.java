package geodesic.spark.internal.jobs.encode;

import geodesic.spark.input.PointTable;
import geodesic.spark.internal.cluster.Transfers;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import scala.Tuple2;

/** Shuffles an input that has too few partitions to keep the cores busy with a network. */
final class Repartitioning {
  /** Several tasks for each core, so that none waits long for the last. */
  private static final int CHUNKS_PER_CORE = 3;

  /** A network gets through fewer bytes of numbers than this sooner than a shuffle starts. */
  private static final long BYTES_WORTH_SPREADING = 1 << 20;

  private Repartitioning() {}

  /** Numbers are dealt by a hash of their ids, which is the same in every run. */
  static Dataset<Row> ofNumbers(PointTable table, int cores) {
    Dataset<Row> rows = table.rows();
    return table.sizeInBytes() > BYTES_WORTH_SPREADING && hasTooFew(rows, cores)
        ? rows.repartition(CHUNKS_PER_CORE * cores, rows.col("id")).sortWithinPartitions("id")
        : rows;
  }

  /**
   * Texts and images are much work in few bytes. Ranges keep the output in the order of its ids. A
   * caller's Dataset has no size, and keeps its partitions.
   *
   * @param repeatable whether every run must get the same ranges. Spark finds its own from a random
   *     sample, so the rows are then ranked, which starts a job, and cut into equal ranges.
   */
  static Dataset<Row> ofTextsOrImages(PointTable table, int cores, boolean repeatable) {
    Dataset<Row> rows = table.rows();
    if (table.sizeInBytes() == 0 || !hasTooFew(rows, cores)) {
      return rows;
    }
    int chunks = (int) Math.min(table.count(), (long) CHUNKS_PER_CORE * cores);
    Dataset<Row> sorted =
        rows.repartitionByRange(chunks, rows.col("id")).sortWithinPartitions("id");
    if (!repeatable) {
      return sorted;
    }
    JavaRDD<Row> ranges =
        Transfers.partitionAndSort(
                sorted.javaRDD().zipWithIndex().mapToPair(Tuple2::swap),
                new EqualRanges(chunks, table.count()))
            .values();
    return rows.sparkSession().createDataFrame(ranges, rows.schema());
  }

  /** A Dataset remembers how it was first split, so a new one is asked. */
  private static boolean hasTooFew(Dataset<Row> rows, int cores) {
    return rows.select("*").javaRDD().getNumPartitions() < CHUNKS_PER_CORE * cores;
  }

  /** Cuts the ranks of so many rows into ranges of equal length. */
  private static final class EqualRanges extends Partitioner {
    private static final long serialVersionUID = 1L;

    private final int ranges;
    private final long rows;

    EqualRanges(int ranges, long rows) {
      this.ranges = ranges;
      this.rows = rows;
    }

    @Override
    public int numPartitions() {
      return ranges;
    }

    @Override
    public int getPartition(Object rank) {
      return (int) ((Long) rank * ranges / rows);
    }
  }
}
