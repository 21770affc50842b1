package geodesic.spark.internal.jobs.evaluate;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.xxhash64;

import geodesic.internal.linalg.Vectors;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.jobs.table.Columns;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.NumericType;

/**
 * A bounded sample of the finite points, in random order, with the labelled ones first.
 *
 * @param classes the class of each labelled point, from 0 up
 */
record LabelledSample(double[][] points, int[] classes) {
  /** The most labelled points, and as many again without a label. */
  private static final int MOST_POINTS = 5000;

  /** Draws it in a way that does not depend on how the table is stored. */
  static LabelledSample of(PointTable table, int label, long seed) {
    Column cell = Columns.all(table.rows())[label];
    Column text = functions.trim(cell.cast("string"));
    boolean isNumber = table.rows().schema().fields()[label].dataType() instanceof NumericType;
    Column isLabelled = cell.isNotNull().and(text.notEqual(isNumber ? "NaN" : ""));
    Dataset<Row> rows =
        table
            .rows()
            .select(
                col("z"),
                cell.cast("string").as("class"),
                isLabelled.as("known"),
                xxhash64(col("id"), lit(seed)).as("key"));
    List<Row> labelled = draw(rows.where(col("known")));
    Map<String, Long> sizes =
        labelled.stream()
            .collect(Collectors.groupingBy(row -> row.getString(1), Collectors.counting()));
    // A class of one point has nothing to retrieve, and nothing to be tested on.
    List<Row> paired =
        labelled.stream().filter(row -> sizes.getOrDefault(row.getString(1), 0L) > 1).toList();
    Map<String, Integer> numbers = new HashMap<>();
    return new LabelledSample(
        Stream.concat(paired.stream(), draw(rows.where(functions.not(col("known")))).stream())
            .map(row -> Coordinates.of(row, 0))
            .toArray(double[][]::new),
        paired.stream()
            .mapToInt(row -> numbers.computeIfAbsent(row.getString(1), key -> numbers.size()))
            .toArray());
  }

  private static List<Row> draw(Dataset<Row> rows) {
    return rows.orderBy("key").takeAsList(MOST_POINTS).stream()
        .filter(row -> Vectors.isFinite(Coordinates.of(row, 0)))
        .toList();
  }

  /** The number of labelled points. */
  int labelled() {
    return classes.length;
  }

  int classCount() {
    return Arrays.stream(classes).max().orElse(-1) + 1;
  }

  /** The places of the labelled points of each class. */
  int[][] members() {
    return IntStream.range(0, labelled())
        .boxed()
        .collect(Collectors.groupingBy(i -> classes[i], TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(places -> places.stream().mapToInt(i -> i).toArray())
        .toArray(int[][]::new);
  }

  /** Up to so many random places of each class. */
  static int[] few(int[][] members, int each, SplittableRandom random) {
    return Arrays.stream(members)
        .filter(places -> places.length > 0)
        .flatMapToInt(
            places ->
                random
                    .ints(0, places.length)
                    .distinct()
                    .limit(Math.min(each, places.length))
                    .map(n -> places[n]))
        .toArray();
  }
}
