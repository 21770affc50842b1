package geodesic.spark.internal.jobs.solve;

import geodesic.BadInputException;
import geodesic.internal.linalg.Hashes;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.jobs.table.IdJoin;
import geodesic.spark.internal.jobs.table.Request;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** Joins pairs to their points, and spreads them evenly over tasks, as an {@link IdJoin} does. */
public final class Ends {
  private record Point(Object id, double[] z) implements Serializable {}

  private final PointTable points;
  private final IdJoin join;

  /** Internal: may change in any release. */
  public Ends(PointTable points, long broadcastBytes) {
    this.points = points;
    join = new IdJoin(broadcastBytes);
  }

  /** The columns of {@link Request#cells}. */
  public StructType columns(Pairs pairs) {
    if (pairs instanceof Pairs.Listed listed) {
      return listed.table().rows().schema();
    }
    var id = points.rows().schema().fields()[0].dataType();
    return new StructType().add("source", id, false).add("target", id, false);
  }

  /** One request for each pair, with its source and its target. */
  public JavaRDD<Request> of(Pairs pairs, int tasks) {
    if (pairs instanceof Pairs.Listed listed) {
      Dataset<Row> rows = listed.table().rows();
      List<IdJoin.Key> keys = List.of(new IdJoin.Key(0, points), new IdJoin.Key(1, points));
      return join.requests(rows, rows.columns().length, keys, tasks);
    }
    Pairs.Random random = (Pairs.Random) pairs;
    requireTwo(points);
    long size = points.count();
    long seed = random.seed();
    JavaRDD<long[]> places =
        points
            .rows()
            .sparkSession()
            .range(0, random.count(), 1, tasks)
            .javaRDD()
            .map(n -> draw(n, size, seed));
    return join.broadcasts(points) ? lookUpPlaces(places) : joinPlaces(places, tasks);
  }

  static void requireTwo(PointTable points) {
    if (points.count() < 2) {
      throw new BadInputException(
          "Random pairs need at least 2 points, and there is " + points.count() + ".");
    }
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
    return new Request(new Object[] {source.id, target.id}, new double[][] {source.z, target.z});
  }
}
