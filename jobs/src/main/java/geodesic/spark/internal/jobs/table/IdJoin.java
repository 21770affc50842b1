package geodesic.spark.internal.jobs.table;

import static org.apache.spark.sql.functions.col;

import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;

/**
 * Joins rows to the vectors that their ids name, and spreads them evenly over a number of tasks.
 *
 * <p>Tables that fit a broadcast are sent whole, and only ids are shuffled. Otherwise each id takes
 * a shuffle, and one more evens the tasks out, however often one id occurs. A row's task follows
 * from its contents alone, so it is the same in every run. Ids are compared as text, since one
 * table may hold numbers where another holds text.
 *
 * @param broadcastBytes the most bytes of one table that are broadcast
 */
public record IdJoin(long broadcastBytes) {
  /** The usual limit of a broadcast. */
  public static final long BROADCAST_BYTES = 128 << 20;

  private static final int BYTES_PER_POINT = 160;

  /** A column of ids, by its position, and the table that they name. */
  public record Key(int column, PointTable table) {}

  private record Entry(String id, double[] z) implements Serializable {}

  /** Whether a table is sent whole to each executor. */
  public boolean broadcasts(PointTable table) {
    return table.count() * (BYTES_PER_POINT + 8L * table.dimension()) <= broadcastBytes;
  }

  /**
   * One request for each row.
   *
   * @param width how many columns are cells. Any further ones hold vectors, which come first in a
   *     request, before those of the keys.
   */
  public JavaRDD<Request> requests(Dataset<Row> rows, int width, List<Key> keys, int tasks) {

    String[] names = new String[rows.columns().length];
    Arrays.setAll(names, i -> "c" + i);
    Dataset<Row> joined = rows.toDF(names);
    StructField[] fields = rows.schema().fields();
    Column[] contents =
        IntStream.range(0, names.length)
            .filter(i -> i >= width || isPlain(fields[i].dataType()))
            .mapToObj(i -> col(names[i]))
            .toArray(Column[]::new);
    if (keys.stream().allMatch(key -> broadcasts(key.table))) {
      return lookUp(joined.repartition(tasks, contents), width, keys);
    }
    for (int n = 0; n < keys.size(); n++) {
      Key key = keys.get(n);
      Dataset<Row> side =
          key.table
              .rows()
              .select(col("id").cast(DataTypes.StringType).as("id"), col("z").as("z" + n));
      joined =
          joined
              .join(
                  side,
                  col(names[key.column]).cast(DataTypes.StringType).equalTo(col("id")),
                  "left")
              .drop("id");
    }
    return joined.repartition(tasks, contents).javaRDD().map(row -> request(row, width, 0));
  }

  private static boolean isPlain(DataType type) {
    return type instanceof NumericType || type instanceof StringType;
  }

  private static JavaRDD<Request> lookUp(Dataset<Row> rows, int width, List<Key> keys) {
    Map<PointTable, Broadcast<Map<String, double[]>>> sent = new HashMap<>();
    List<Broadcast<Map<String, double[]>>> known = new ArrayList<>();
    keys.forEach(key -> known.add(sent.computeIfAbsent(key.table, IdJoin::broadcast)));
    int[] columns = keys.stream().mapToInt(Key::column).toArray();
    return rows.javaRDD()
        .map(
            row -> {
              Request request = request(row, width, columns.length);
              for (int n = 0; n < columns.length; n++) {
                if (!row.isNullAt(columns[n])) {
                  request.vectors()[row.size() - width + n] =
                      known.get(n).value().get(row.get(columns[n]).toString());
                }
              }
              return request;
            });
  }

  private static Broadcast<Map<String, double[]>> broadcast(PointTable table) {
    Map<String, double[]> byId = new HashMap<>();
    table
        .rows()
        .select("id", "z")
        .javaRDD()
        .map(row -> new Entry(row.get(0).toString(), Coordinates.of(row, 1)))
        .collect()
        .forEach(entry -> byId.put(entry.id, entry.z));
    return JavaSparkContext.fromSparkContext(table.rows().sparkSession().sparkContext())
        .broadcast(byId);
  }

  private static Request request(Row row, int width, int more) {
    Object[] cells = new Object[width];
    Arrays.setAll(cells, row::get);
    double[][] vectors = new double[row.size() - width + more][];
    for (int column = width; column < row.size(); column++) {
      if (!row.isNullAt(column)) {
        vectors[column - width] = Coordinates.of(row, column);
      }
    }
    return new Request(cells, vectors);
  }
}
