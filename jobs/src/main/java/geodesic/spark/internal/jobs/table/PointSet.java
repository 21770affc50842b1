package geodesic.spark.internal.jobs.table;

import geodesic.internal.linalg.Vectors;
import geodesic.spark.internal.cluster.Transfers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Points that one JVM holds, in the order of their ids. A point's place among them does not depend
 * on how they were stored, so tasks can name points by their places.
 *
 * @param labels a label or null for each point
 */
public record PointSet(Object[] ids, double[][] points, @Nullable Object[] labels)
    implements Serializable {

  /** Sorts points whose ids are unique. */
  public static PointSet of(Iterator<KeyedPoint> points) {
    List<KeyedPoint> sorted = new ArrayList<>();
    points.forEachRemaining(sorted::add);
    sorted.sort((a, b) -> compare(a.id(), b.id()));
    return new PointSet(
        sorted.stream().map(KeyedPoint::id).toArray(),
        sorted.stream().map(KeyedPoint::z).toArray(double[][]::new),
        sorted.stream().map(KeyedPoint::label).toArray());
  }

  /** Brings a bounded number of points to the driver. */
  public static PointSet collect(JavaRDD<KeyedPoint> points) {
    return of(Transfers.collect(points).iterator());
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
