package geodesic.spark.internal.io.dataframe;

import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.rint;
import static org.apache.spark.sql.functions.when;

import geodesic.BadInputException;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.SizeLimits;
import java.io.Serializable;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.NumericType;

/** Counts a DataFrame's rows by the length of their vectors and by the state of their ids. */
final class DataFrameSurvey {
  /** Larger doubles do not hold every whole number, and larger decimals do not fit in a long. */
  private static final double EXACT_DOUBLES = 0x1p53;

  private static final double LONGS = 0x1p63;

  /** What the survey sees of a row. */
  private record Trait(int length, boolean lacksId, boolean hasFractionalId)
      implements Serializable {}

  private final DataFramePoints points;
  private final List<DataFrameColumns.Field> keys;
  private final Map<Trait, Long> counts = new LinkedHashMap<>();

  /** Takes one job, unless the types and the storage already rule out any bad row. */
  DataFrameSurvey(DataFramePoints points) {
    this.points = points;
    keys = points.layout().keys().stream().map(points.columns()::get).toList();
    DataFrameSource source = points.source();
    boolean idsMayBeBad =
        keys.stream()
            .anyMatch(
                key -> source.mayHoldNulls(key.root()) || DataFrameColumns.isReal(key.type()));
    if (points.areVectors() || idsMayBeBad) {
      Dataset<Row> traits =
          source
              .table()
              .select(
                  points.length(), lacksId(), when(lacksId(), false).otherwise(hasFractionalId()));
      for (Map<Trait, Long> part :
          Transfers.collect(traits.javaRDD().mapPartitions(DataFrameSurvey::count))) {
        part.forEach((trait, count) -> counts.merge(trait, count, Long::sum));
      }
    }
  }

  private static Iterator<Map<Trait, Long>> count(Iterator<Row> rows) {
    Map<Trait, Long> counts = new LinkedHashMap<>();
    rows.forEachRemaining(
        row ->
            counts.merge(
                new Trait(row.getInt(0), row.getBoolean(1), row.getBoolean(2)), 1L, Long::sum));
    return List.of(counts).iterator();
  }

  /** Whether one of a row's ids is null or NaN. */
  Column lacksId() {
    Column missing = lit(false);
    for (DataFrameColumns.Field key : keys) {
      missing = missing.or(key.column().isNull());
      if (DataFrameColumns.isReal(key.type())) {
        missing = missing.or(key.column().cast("double").isNaN());
      }
    }
    return missing;
  }

  /** Whether one of a row's ids is a number that a cast to long would change. */
  private Column hasFractionalId() {
    Column fractional = lit(false);
    for (DataFrameColumns.Field key : keys) {
      if (DataFrameColumns.isReal(key.type())) {
        Column value = key.column().cast("double");
        double limit = key.type() instanceof DecimalType ? LONGS : EXACT_DOUBLES;
        fractional = fractional.or(rint(value).notEqual(value)).or(functions.abs(value).geq(limit));
      }
    }
    return fractional;
  }

  boolean hasWholeIds() {
    return keys.stream().allMatch(key -> key.type() instanceof NumericType)
        && counts.keySet().stream().noneMatch(Trait::hasFractionalId);
  }

  /** The most frequent length of a vector. */
  int usualLength() {
    String input = points.source().name();
    Map<Integer, Long> lengths = new LinkedHashMap<>();
    counts.forEach((trait, count) -> lengths.merge(trait.length, count, Long::sum));
    lengths.remove(DataFramePoints.NO_VECTOR);
    if (lengths.remove(DataFramePoints.SEVERAL) != null && lengths.isEmpty()) {
      throw new BadInputException(
          "In " + input + ", " + points.severalEntries() + ". Save one vector a row.");
    }
    int usual =
        lengths.entrySet().stream()
            .max(Map.Entry.comparingByValue())
            .map(Map.Entry::getKey)
            .orElse(0);
    return SizeLimits.dimension(List.of(usual), input, "Reduce them first.");
  }

  /** Why a row is bad among points of a dimension; null for a good row. */
  Column problem(int dimension) {
    Column length = points.length();
    return when(lacksId(), "an id is missing")
        .when(length.geq(0).and(length.notEqual(dimension)), points.lengthProblem(dimension));
  }

  /** The number of rows that have a {@link #problem}. */
  long badRows(int dimension) {
    long bad = 0;
    for (Map.Entry<Trait, Long> one : counts.entrySet()) {
      Trait trait = one.getKey();
      if (trait.lacksId || (trait.length >= 0 && trait.length != dimension)) {
        bad += one.getValue();
      }
    }
    return bad;
  }
}
