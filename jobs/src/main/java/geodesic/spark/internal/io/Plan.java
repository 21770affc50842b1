package geodesic.spark.internal.io;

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
public record Plan(
    List<Field> fields,
    List<Part> parts,
    List<Integer> shape,
    long rows,
    long skipped,
    long cost,
    boolean uniqueIds,
    Origin origin,
    List<String> notes) {

  /** A column of the result. */
  public record Field(String name, ValueType type) {}
}
