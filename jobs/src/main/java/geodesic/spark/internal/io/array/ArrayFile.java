package geodesic.spark.internal.io.array;

import geodesic.BadInputException;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.SizeLimits;
import geodesic.spark.internal.io.Wording;
import java.io.Serializable;
import java.util.List;

/**
 * An array in a file, whose first axis is the rows.
 *
 * @param name the array's name in a file of several, or else empty
 * @param start the offset of its values in the content
 * @param type NumPy's kind and size, such as f4, u1 or U20; g2 is bfloat16
 * @param fortran whether the first index runs fastest
 * @param shape the sizes of the axes after the first
 * @param counted whether each row starts with its number of values, as in .fvecs
 */
record ArrayFile(
    ArrayContent content,
    String name,
    long start,
    String type,
    boolean bigEndian,
    boolean fortran,
    long rows,
    List<Integer> shape,
    boolean counted)
    implements Serializable {
  /** Takes the sizes of all axes. A row that is too large for the limit keeps a size beyond it. */
  static ArrayFile of(
      ArrayContent content,
      String name,
      long start,
      String type,
      boolean bigEndian,
      boolean fortran,
      List<Long> sizes) {
    List<Integer> shape =
        sizes.stream().skip(1).map(size -> (int) Math.min(size, Integer.MAX_VALUE)).toList();
    return new ArrayFile(
        content,
        name,
        start,
        type,
        bigEndian,
        fortran,
        sizes.isEmpty() ? 1 : sizes.get(0),
        shape,
        false);
  }

  InputFile file() {
    return content.file();
  }

  /** The array for messages. */
  String shown() {
    return name.isEmpty() ? file().shown() : Wording.quote(name) + " in " + file().shown();
  }

  /** Refuses an array that does not end where its content does. */
  void requireLength(long actual) {
    if (actual != end()) {
      throw new BadInputException(
          "%s has %s bytes, but its header's %s of shape %s take %s. %s"
              .formatted(
                  shown(),
                  actual,
                  Wording.count(rows, "row"),
                  shape,
                  end(),
                  actual < end()
                      ? "It was cut short: copy it again."
                      : "Save one array in a file."));
    }
  }

  /** The offset after the last value, at most the greatest long. */
  long end() {
    double values = shape.stream().mapToDouble(Integer::doubleValue).reduce(1, (a, b) -> a * b);
    return (long) (start + rows * (values * width() + prefix()));
  }

  int dimension() {
    return SizeLimits.dimension(shape, shown(), "The first axis must be the rows.");
  }

  /** Whether each row is one value. */
  boolean isColumn() {
    return shape.stream().allMatch(size -> size == 1);
  }

  /** The bytes before each row's values. */
  int prefix() {
    return counted ? Integer.BYTES : 0;
  }

  /** The bytes of one value. */
  int width() {
    return Integer.parseInt(type.substring(1)) * (type.charAt(0) == 'U' ? 4 : 1);
  }

  boolean isIntegral() {
    return "iub".indexOf(type.charAt(0)) >= 0;
  }

  boolean isText() {
    return "US".indexOf(type.charAt(0)) >= 0;
  }
}
