package geodesic.spark.internal.jobs.augment;

import geodesic.internal.linalg.Scaling;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.jobs.table.PointSet;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the coordinates that hold only 0 and 1, since a sample between two points has a fraction
 * there.
 */
final class BinaryColumns {
  private BinaryColumns() {}

  /**
   * A warning that names such columns, judged by the known points. Images get none, since grey
   * pixels are fine.
   */
  static List<String> warnings(PointTable table, PointSet known, Scaling scaling) {
    if (table.shape().size() > 1) {
      return List.of();
    }
    double[][] points = scaling.restore(known.at(known.finite().toArray()));
    List<String> names =
        IntStream.range(0, table.dimension())
            .filter(c -> isBinary(points, c))
            .mapToObj(c -> table.columns().isEmpty() ? "z[" + c + "]" : table.columns().get(c))
            .toList();
    return names.isEmpty()
        ? List.of()
        : List.of(
            "Warning: the points hold only 0 and 1 in %s, but the samples have fractions there. Round those, or train without them by --columns."
                .formatted(Wording.list(names)));
  }

  /**
   * Whether a column has both 0 and 1, and nothing else. Undoing the scaling may have rounded a 1.
   */
  private static boolean isBinary(double[][] points, int c) {
    return Arrays.stream(points).allMatch(point -> point[c] == 0 || (float) point[c] == 1)
        && Arrays.stream(points).anyMatch(point -> point[c] != points[0][c]);
  }
}
