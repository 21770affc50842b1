package geodesic.spark.solve;

import static org.apache.spark.sql.functions.col;

import geodesic.BadInputException;
import geodesic.internal.geometry.Hashes;
import geodesic.spark.input.Coordinates;
import geodesic.spark.input.PointTable;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Joins pairs to their points, and spreads them evenly over a number of tasks.
 *
 * <p>Points that fit a broadcast are sent whole, and only ids are shuffled. More points are joined
 * in two shuffles, and a third evens the tasks out, however often one point occurs.
 */
final class Ends {
  /** The most bytes of points that are broadcast. */
  static final long BROADCAST_BYTES = 128 << 20;

  private static final int BYTES_PER_POINT = 160;

  private record Point(Object id, double[] z) implements Serializable {}

  private final PointTable points;
  private final boolean broadcasts;

  Ends(PointTable points, long broadcastBytes) {
    this.points = points;
    broadcasts = points.count() * (BYTES_PER_POINT + 8L * points.dimension()) <= broadcastBytes;
  }

  /** The columns of {@link Request#cells}. */
  StructType columns(Pairs pairs) {
    if (pairs instanceof Pairs.Listed listed) {
      return listed.table().rows().schema();
    }
    var id = points.rows().schema().fields()[0].dataType();
    return new StructType().add("source", id, false).add("target", id, false);
  }

  JavaRDD<Request> of(Pairs pairs, int tasks) {
    if (pairs instanceof Pairs.Listed listed) {
      Dataset<Row> rows = listed.table().rows();
      return broadcasts ? lookUp(rows.repartition(tasks)) : join(rows, tasks);
    }
    Pairs.Random random = (Pairs.Random) pairs;
    long size = points.count();
    if (size < 2) {
      throw new BadInputException(
          "Random pairs need at least 2 points, and there is " + size + ".");
    }
    long seed = random.seed();
    JavaRDD<long[]> places =
        points
            .rows()
            .sparkSession()
            .range(0, random.count(), 1, tasks)
            .javaRDD()
            .map(n -> draw(n, size, seed));
    return broadcasts ? lookUpPlaces(places) : joinPlaces(places, tasks);
  }

  /** The n-th random pair, as places in the order of the ids. */
  private static long[] draw(long n, long size, long seed) {
    long source = Math.floorMod(Hashes.mix(seed, 2 * n), size);
    long offset = 1 + Math.floorMod(Hashes.mix(seed, 2 * n + 1), size - 1);
    return new long[] {source, (source + offset) % size};
  }

  private JavaRDD<Point> allPoints() {
    return points
        .rows()
        .select("id", "z")
        .javaRDD()
        .map(row -> new Point(row.get(0), Coordinates.of(row, 1)));
  }

  private JavaSparkContext context() {
    return JavaSparkContext.fromSparkContext(points.rows().sparkSession().sparkContext());
  }

  // Ids are compared as text, since one table may hold numbers where the other holds text.
  private JavaRDD<Request> lookUp(Dataset<Row> pairs) {
    Map<String, double[]> byId = new HashMap<>();
    allPoints().collect().forEach(point -> byId.put(point.id.toString(), point.z));
    Broadcast<Map<String, double[]>> known = context().broadcast(byId);
    return pairs
        .javaRDD()
        .map(
            row ->
                new Request(
                    cells(row, row.size()),
                    known.value().get(row.get(0).toString()),
                    known.value().get(row.get(1).toString())));
  }

  private JavaRDD<Request> join(Dataset<Row> pairs, int tasks) {
    int width = pairs.columns().length;
    String[] names = new String[width];
    Arrays.setAll(names, i -> "c" + i);
    Dataset<Row> joined = pairs.toDF(names);
    for (int end = 0; end < 2; end++) {
      Dataset<Row> side =
          points
              .rows()
              .select(col("id").cast(DataTypes.StringType).as("id"), col("z").as("z" + end));
      joined =
          joined
              .join(side, col(names[end]).cast(DataTypes.StringType).equalTo(col("id")), "left")
              .drop("id");
    }
    return joined
        .repartition(tasks)
        .javaRDD()
        .map(
            row ->
                new Request(
                    cells(row, width),
                    row.isNullAt(width) ? null : Coordinates.of(row, width),
                    row.isNullAt(width + 1) ? null : Coordinates.of(row, width + 1)));
  }

  private JavaRDD<Request> lookUpPlaces(JavaRDD<long[]> places) {
    Point[] sorted = allPoints().collect().toArray(Point[]::new);
    Arrays.sort(sorted, Comparator.comparing(Ends::sortKey));
    Broadcast<Point[]> known = context().broadcast(sorted);
    return places.map(pair -> request(known.value()[(int) pair[0]], known.value()[(int) pair[1]]));
  }

  private JavaRDD<Request> joinPlaces(JavaRDD<long[]> places, int tasks) {
    JavaPairRDD<Long, Point> byPlace =
        allPoints()
            .sortBy(Ends::sortKey, true, tasks)
            .zipWithIndex()
            .keyBy(entry -> entry._2())
            .mapValues(entry -> entry._1());
    return places
        .keyBy(pair -> pair[0])
        .join(byPlace, tasks)
        .values()
        .keyBy(withSource -> withSource._1()[1])
        .mapValues(withSource -> withSource._2())
        .join(byPlace, tasks)
        .values()
        .map(both -> request(both._1(), both._2()));
  }

  /** An order that does not depend on how the points are stored or partitioned. */
  private static String sortKey(Point point) {
    return point.id.toString();
  }

  private static Request request(Point source, Point target) {
    return new Request(new Object[] {source.id, target.id}, source.z, target.z);
  }

  private static Object[] cells(Row row, int width) {
    Object[] cells = new Object[width];
    Arrays.setAll(cells, row::get);
    return cells;
  }
}
