package geodesic.spark.internal.jobs.evaluate;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.xxhash64;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.solve.FloatNormalisation;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.jobs.labels.Copies;
import geodesic.spark.internal.jobs.table.Columns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
 * @param copies the labelled points that were left out, as copies or near-copies of others
 */
record LabelledSample(double[][] points, int[] classes, int copies) {
  /** The folds of the stratified cross-validation. */
  static final int FOLDS = 5;

  /** The most labelled points, and as many again without a label. */
  private static final int MOST_POINTS = 5000;

  /** Draws it in a way that does not depend on how the table is stored. */
  static LabelledSample of(
      PointTable table, int label, FloatNormalisation normalisation, long seed) {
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
    List<Row> drawn = draw(rows.where(col("known")));
    List<Row> unlabelled = draw(rows.where(functions.not(col("known"))));
    List<Row> labelled = withoutCopies(drawn, unlabelled, normalisation);
    Map<String, Long> sizes =
        labelled.stream()
            .collect(Collectors.groupingBy(row -> row.getString(1), Collectors.counting()));
    // A class of one point has nothing to retrieve, and nothing to be tested on.
    List<Row> paired =
        labelled.stream().filter(row -> sizes.getOrDefault(row.getString(1), 0L) > 1).toList();
    Map<String, Integer> numbers = new HashMap<>();
    return new LabelledSample(
        Stream.concat(paired.stream(), unlabelled.stream())
            .map(row -> Coordinates.of(row, 0))
            .toArray(double[][]::new),
        paired.stream()
            .mapToInt(row -> numbers.computeIfAbsent(row.getString(1), key -> numbers.size()))
            .toArray(),
        drawn.size() - labelled.size());
  }

  /**
   * Keeps the first row of each group of copies, so that no test point leaks into training. If one
   * group holds a whole class, it is a tight class, and only its exact copies are left out.
   */
  private static List<Row> withoutCopies(
      List<Row> rows, List<Row> others, FloatNormalisation normalisation) {
    if (rows.isEmpty()) {
      return rows;
    }
    Copies copies = new Copies(positions(rows, normalisation), positions(others, normalisation), 1);
    Map<String, Set<Integer>> groups = new HashMap<>();
    for (int i = 0; i < rows.size(); i++) {
      groups
          .computeIfAbsent(rows.get(i).getString(1), label -> new HashSet<>())
          .add(copies.group(i));
    }
    Set<Integer> seenExactly = new HashSet<>();
    Set<Integer> seen = new HashSet<>();
    List<Row> kept = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      boolean isWholeClass = groups.getOrDefault(rows.get(i).getString(1), Set.of()).size() == 1;
      if (seenExactly.add(copies.exactGroup(i)) && (isWholeClass || seen.add(copies.group(i)))) {
        kept.add(rows.get(i));
      }
    }
    return kept;
  }

  private static float[][] positions(List<Row> rows, FloatNormalisation normalisation) {
    return normalisation.normalise(
        rows.stream().map(row -> Coordinates.of(row, 0)).toArray(double[][]::new));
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

  /** The indexes of the labelled points of each class. */
  int[][] members() {
    return IntStream.range(0, labelled())
        .boxed()
        .collect(Collectors.groupingBy(i -> classes[i], TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(indexes -> indexes.stream().mapToInt(i -> i).toArray())
        .toArray(int[][]::new);
  }

  /** The fold of each labelled point. */
  int[] folds() {
    int[] folds = new int[labelled()];
    int[] dealt = new int[classCount()];
    for (int i = 0; i < folds.length; i++) {
      // Each class starts at another fold, so that small classes do not crowd into the first.
      folds[i] = (classes[i] + dealt[classes[i]]) % FOLDS;
      dealt[classes[i]]++;
    }
    return folds;
  }

  /** Up to {@code each} random points of every class, from outside the fold that is held back. */
  int[] few(int heldBack, int each, SplittableRandom random) {
    int[] folds = folds();
    return Arrays.stream(members())
        .map(indexes -> Arrays.stream(indexes).filter(i -> folds[i] != heldBack).toArray())
        .flatMapToInt(
            indexes ->
                random
                    .ints(0, indexes.length)
                    .distinct()
                    .limit(Math.min(each, indexes.length))
                    .map(n -> indexes[n]))
        .toArray();
  }
}
