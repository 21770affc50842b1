package geodesic.spark.internal.jobs.table;

import geodesic.BadInputException;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.io.Coordinates;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * All points of a table in the order of their ids, to be broadcast. A point's place in it does not
 * depend on how the table is stored, so tasks can name points by their places.
 *
 * @param labels a label or null for each point; none if no column was asked for
 */
public record PointSet(Object[] ids, double[][] points, @Nullable Object[] labels)
    implements Serializable {
  private static final int BYTES_PER_POINT = 120;
  private static final int COPIES_ON_THE_HEAP = 4;

  /** Spark limits what one job may send to the driver. */
  private static final long BYTES_IN_ONE_JOB = 256 << 20;

  private record Point(Object id, double[] z, @Nullable Object label) implements Serializable {}

  /**
   * Collects a table with the columns id and z, whose ids are unique.
   *
   * @param label the position of the labels' column, or -1
   * @throws BadInputException if the heap is too small for it
   */
  public static PointSet of(Dataset<Row> rows, long count, int dimension, int label) {
    long bytes = count * (BYTES_PER_POINT + 8L * dimension);
    if (bytes * COPIES_ON_THE_HEAP > Runtime.getRuntime().maxMemory()) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "Each JVM holds all %,d points, which is too much for this heap. Set GEODESIC_HEAP=%dg,"
                  + " and as much for executors.",
              count,
              bytes * COPIES_ON_THE_HEAP / 900_000_000 + 1));
    }
    JavaRDD<Point> all =
        rows.javaRDD()
            .map(
                row ->
                    new Point(
                        row.get(0), Coordinates.of(row, 1), label < 0 ? null : row.get(label)));
    List<Point> sorted = new ArrayList<>();
    (bytes <= BYTES_IN_ONE_JOB ? all.collect().iterator() : all.toLocalIterator())
        .forEachRemaining(sorted::add);
    sorted.sort((a, b) -> compare(a.id, b.id));
    return new PointSet(
        sorted.stream().map(Point::id).toArray(),
        sorted.stream().map(Point::z).toArray(double[][]::new),
        label < 0 ? new Object[0] : sorted.stream().map(Point::label).toArray());
  }

  /** Orders whole numbers by size, and all else as text. */
  public static int compare(Object a, Object b) {
    return a instanceof Long first && b instanceof Long second
        ? first.compareTo(second)
        : a.toString().compareTo(b.toString());
  }

  /** The number of points. */
  public int size() {
    return ids.length;
  }

  /** The points at some places. */
  public double[][] at(int[] places) {
    return Arrays.stream(places).mapToObj(place -> points[place]).toArray(double[][]::new);
  }

  /** The places of the points that are finite. */
  public IntStream finite() {
    return IntStream.range(0, size()).filter(place -> Vectors.isFinite(points[place]));
  }

  /** Whether a cell holds a label: it is not null, not NaN and not blank. */
  public static boolean isLabel(@Nullable Object cell) {
    return cell instanceof Number number
        ? !Double.isNaN(number.doubleValue())
        : cell != null && !cell.toString().isBlank();
  }
}
