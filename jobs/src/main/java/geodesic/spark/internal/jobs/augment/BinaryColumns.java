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

  /** A warning that names them, if some of a table's points show any. A pixel may well be grey. */
  static List<String> warnings(PointTable table, PointSet known, Scaling scaling) {
    double[][] points = scaling.restore(known.at(known.finite().toArray()));
    List<String> names =
        IntStream.range(0, table.shape().size() > 1 ? 0 : table.dimension())
            .filter(
                c ->
                    Arrays.stream(points).allMatch(point -> point[c] == 0 || (float) point[c] == 1))
            .filter(c -> Arrays.stream(points).anyMatch(point -> point[c] != points[0][c]))
            .mapToObj(c -> table.columns().isEmpty() ? "z[" + c + "]" : table.columns().get(c))
            .toList();
    return names.isEmpty()
        ? List.of()
        : List.of(
            "Warning: the points hold only 0 and 1 in %s, but the samples have fractions there. Round those, or train without them by --columns."
                .formatted(Wording.list(names)));
  }
}
