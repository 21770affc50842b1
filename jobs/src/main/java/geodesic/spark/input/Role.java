package geodesic.spark.input;

import java.util.List;

/** What a table is read as. */
enum Role {
  POINTS(List.of("id", "z")),
  PAIRS(List.of("source", "target"));

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> leading;

  Role(List<String> leading) {
    this.leading = leading;
  }

  /** The names of the first two columns of the result. */
  List<String> leading() {
    return leading;
  }
}
