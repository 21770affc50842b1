package geodesic.spark.input;

import java.util.List;
import java.util.Locale;

/** A column, with as much of its content as the choice of coordinates needs. */
record Candidate(String name, Kind kind) {
  /** What a column holds. */
  enum Kind {
    /** Numbers, with fractions or all the same. */
    NUMBER,
    /** Whole numbers only, as labels are. */
    WHOLE,
    VECTOR,
    OTHER
  }

  boolean isNumeric() {
    return kind == Kind.NUMBER || kind == Kind.WHOLE;
  }

  String key() {
    return key(name);
  }

  /** Names are compared in any letter case, as Spark does. */
  static String key(String name) {
    return name.strip().toLowerCase(Locale.ROOT);
  }

  static List<String> names(List<Candidate> columns) {
    return columns.stream().map(Candidate::name).toList();
  }
}
