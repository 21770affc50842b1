package geodesic.spark.internal.jobs.solve;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import geodesic.spark.input.SkippedRows;
import geodesic.spark.internal.jobs.table.IdJoin;
import geodesic.spark.internal.jobs.table.Requests;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/** Which pairs to solve. */
public sealed interface Pairs {
  String RANDOM = "random:";

  long count();

  /** A request for each pair, with its source and its target. */
  default Requests requests(PointTable points) {
    return this instanceof Listed listed
        ? Requests.Listed.of(listed.table().source(), count(), ends(points))
        : new RandomPairs((Random) this, points);
  }

  /** The keys of rows that start with the ids of a source and a target. */
  static List<IdJoin.Key> ends(PointTable points) {
    return List.of(new IdJoin.Key(0, points), new IdJoin.Key(1, points));
  }

  /** Lines for the user on how the pairs were understood. */
  default List<String> notes() {
    return List.of();
  }

  /** The bad rows of the points and of these pairs, by the name of their input. */
  default Map<String, SkippedRows> skippedWith(PointTable points) {
    return this instanceof Listed listed
        ? Map.of("points", points.skipped(), "pairs", listed.table().skipped())
        : Map.of("points", points.skipped());
  }

  /** The pairs of a table. */
  record Listed(PairTable table) implements Pairs {
    @Override
    public long count() {
      return table.count();
    }

    @Override
    public List<String> notes() {
      return table.notes();
    }
  }

  /** Pairs of two different points, drawn uniformly and independently. */
  record Random(long count, long seed) implements Pairs {}

  /** Checks a value of {@code --pairs} without Spark. Returns the inputs, with it if it is one. */
  static List<String> check(String value, List<String> otherInputs) {
    if (!value.startsWith(RANDOM)) {
      return Stream.concat(otherInputs.stream(), Stream.of(value)).toList();
    }
    randomCount(value);
    return otherInputs;
  }

  /** The pairs that a value of {@code --pairs} stands for. */
  static Pairs open(SparkSession spark, String value, InputOptions options, long seed) {
    return value.startsWith(RANDOM)
        ? new Random(randomCount(value), seed)
        : new Listed(PairTable.read(spark, value, options));
  }

  private static long randomCount(String value) {
    String digits = value.substring(RANDOM.length()).replace("_", "");
    if (!digits.matches("0*[1-9]\\d{0,14}")) {
      throw new BadInputException(
          "--pairs " + value + " needs a positive whole number, as in random:1000.");
    }
    return Long.parseLong(digits);
  }
}
