package geodesic.spark.input;

import java.util.List;

/**
 * How to read an input that has been checked. Nothing in it needs Spark.
 *
 * @param shape the shape of a point; empty for pairs
 * @param rows how many rows can be read
 * @param skipped how many cannot
 * @param cost the size of the work, in bytes
 * @param uniqueIds whether the ids are already known to differ
 */
record Plan(
    List<Field> fields,
    List<Part> parts,
    List<Integer> shape,
    long rows,
    long skipped,
    long cost,
    boolean uniqueIds,
    List<String> notes) {

  /** A column of the result. */
  record Field(String name, ValueType type) {}

  /** Checks an input in any format but Parquet, which Spark reads itself. */
  static Plan of(Workers workers, Listing listing, Role role, InputOptions options) {
    return switch (listing.format()) {
      case CSV, JSONL -> TextInput.plan(workers, listing, role, options);
      case NPY, IDX -> ArrayInput.plan(workers, listing, role, options);
      case IMAGES -> ImageInput.plan(workers, listing, role, options);
      case PARQUET -> throw new IllegalArgumentException("Parquet needs no plan");
    };
  }
}
