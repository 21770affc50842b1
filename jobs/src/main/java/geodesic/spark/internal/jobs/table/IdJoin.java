package geodesic.spark.internal.jobs.table;

import geodesic.internal.linalg.Hashes;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.RowSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/**
 * Deals rows to chunks, and joins them to the vectors that their ids name. A row's chunk follows
 * from its contents alone, so it is the same in every run. {@link Lookup} says how the vectors
 * travel.
 */
public final class IdJoin {
  /** About what a short cell takes in a shuffle. */
  private static final int CELL_BYTES = 12;

  private final BroadcastLimit limit;
  private final Map<PointTable, Lookup<KeyedPoint>> lookups = new HashMap<>();

  /** A column of ids, by its position, and the table that they name. */
  public record Key(int column, PointTable table) {}

  public IdJoin(SparkSession spark) {
    limit = BroadcastLimit.of(spark);
  }

  /**
   * A request for each row of a wave's chunks.
   *
   * @param count the number of rows in all chunks
   * @param width how many columns are cells. Any further ones hold vectors of the given dimension.
   */
  public static JavaRDD<Request> deal(
      RowSource rows, long count, int width, int dimension, Wave wave) {
    return Shuffles.send(
        rows.rdd()
            .map(row -> request(row, width))
            .map(request -> new Tuple2<>(wave.partition(chunk(request, wave.chunks())), request))
            .filter(dealt -> dealt._1() >= 0),
        wave.size(),
        wave.share() * dealtBytes(count, width, (rows.schema().size() - width) * dimension));
  }

  /** About the bytes that dealing shuffles, for rows of so many cells and coordinates. */
  public static double dealtBytes(long count, int cells, int coordinates) {
    return (double) count * (CELL_BYTES * (cells + 1.0) + Double.BYTES * coordinates);
  }

  /** Only numbers and texts are hashed, since Java defines their hash codes for every JVM. */
  private static int chunk(Request request, int chunks) {
    long hash = Arrays.deepHashCode(request.vectors());
    for (Object cell : request.cells()) {
      if (cell instanceof Number || cell instanceof String) {
        hash = Hashes.mix(hash, cell.hashCode());
      }
    }
    return Math.floorMod(hash, chunks);
  }

  private static Request request(Row row, int width) {
    Object[] cells = new Object[width];
    Arrays.setAll(cells, row::get);
    double[][] vectors = new double[row.size() - width][];
    Arrays.setAll(vectors, n -> row.isNullAt(width + n) ? null : Coordinates.of(row, width + n));
    return new Request(cells, vectors);
  }

  /** Adds a vector for each key to about so many requests, after those that they have. */
  public JavaRDD<Request> join(JavaRDD<Request> requests, long count, List<Key> keys) {
    JavaRDD<Request> joined = requests;
    for (List<Key> run : runs(keys)) {
      int[] columns = run.stream().mapToInt(Key::column).toArray();
      JavaRDD<Map<String, KeyedPoint>> found =
          lookup(run.get(0).table)
              .find(
                  requests,
                  request ->
                      Arrays.stream(columns)
                          .mapToObj(column -> request.cells()[column])
                          .filter(Objects::nonNull)
                          .map(Object::toString)
                          .iterator(),
                  count * columns.length);
      joined =
          joined.zipPartitions(
              found,
              (part, one) -> {
                Map<String, KeyedPoint> points = one.next();
                return Batches.each(
                    part, request -> List.of(withVectors(request, columns, points)));
              });
    }
    return joined;
  }

  /** What joining so many requests in so many chunks takes. */
  public Footprint footprint(long count, int chunks, List<Key> keys) {
    double shuffled = 0;
    double held = 0;
    for (List<Key> run : runs(keys)) {
      PointTable table = run.get(0).table;
      shuffled += lookup(table).shuffledBytes(count * run.size());
      double points = Math.min((double) table.count(), (double) count * run.size() / chunks);
      held +=
          limit.allows(table) ? 0 : points * (double) BroadcastLimit.heapBytes(table.dimension());
    }
    return new Footprint(shuffled, held);
  }

  /** Keys in a row that name one table are looked up together. */
  private static List<List<Key>> runs(List<Key> keys) {
    List<List<Key>> runs = new ArrayList<>();
    for (int n = 0; n < keys.size(); n++) {
      if (n == 0 || !keys.get(n).table.equals(keys.get(n - 1).table)) {
        runs.add(new ArrayList<>());
      }
      runs.get(runs.size() - 1).add(keys.get(n));
    }
    return runs;
  }

  private Lookup<KeyedPoint> lookup(PointTable points) {
    return lookups.computeIfAbsent(
        points,
        table -> {
          boolean fits = limit.allows(table);
          return new Lookup<>(
              KeyedPoint.of(table.source()).keyBy(KeyedPoint::key),
              table.count(),
              fits ? 0 : KeyedPoint.shuffledBytes(table),
              fits);
        });
  }

  private static Request withVectors(
      Request request, int[] columns, Map<String, KeyedPoint> points) {
    int first = request.vectors().length;
    double[][] vectors = Arrays.copyOf(request.vectors(), first + columns.length);
    for (int n = 0; n < columns.length; n++) {
      Object id = request.cells()[columns[n]];
      KeyedPoint point = id == null ? null : points.get(id.toString());
      if (point != null) {
        vectors[first + n] = point.z();
      }
    }
    return new Request(request.cells(), vectors);
  }
}
