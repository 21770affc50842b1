package geodesic.spark.internal.jobs.distances;

import geodesic.internal.linalg.Scaling;
import geodesic.internal.solve.pipeline.Pipeline;
import geodesic.solver.Geodesic;
import geodesic.solver.Status;
import geodesic.spark.internal.jobs.table.ResultRows;
import java.io.Serializable;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** One entry of a table. The distance is NaN where the status has none. */
record Distance(Status status, double distance, @Nullable String message) implements Serializable {
  static final Distance APART = new Distance(Status.UNREACHABLE, Double.NaN, Pipeline.APART);

  /**
   * The entry of a pair that cannot be measured. Its message says if the scaling may be the cause.
   */
  static Distance invalid(String message, Scaling scaling) {
    return new Distance(Status.INVALID, Double.NaN, scaling.explain(message));
  }

  static Distance notFinite(boolean isSource, Scaling scaling) {
    return invalid(end(isSource) + " is not finite", scaling);
  }

  static Distance far(boolean isSource) {
    return new Distance(Status.OFF_MANIFOLD, Double.NaN, end(isSource) + " is far from the data");
  }

  private static String end(boolean isSource) {
    return isSource ? "the source" : "the target";
  }

  /** Entries without a distance come last. */
  double sortKey() {
    return Double.isNaN(distance) ? Double.POSITIVE_INFINITY : distance;
  }

  static Distance of(Geodesic result) {
    return new Distance(result.status(), result.length(), result.message());
  }

  /** The entry's row, with a rank unless that is 0. */
  Row row(Object source, Object target, boolean isEstimate, int rank) {
    Double cell = ResultRows.finite(distance);
    return rank == 0
        ? RowFactory.create(source, target, cell, status.label(), isEstimate, message)
        : RowFactory.create(source, target, cell, status.label(), isEstimate, message, rank);
  }

  static StructType schema(DataType sources, DataType targets, boolean ranked) {
    StructType columns =
        new StructType()
            .add("source", sources, false)
            .add("target", targets, false)
            .add("distance", DataTypes.DoubleType)
            .add("status", DataTypes.StringType, false)
            .add("estimate", DataTypes.BooleanType, false)
            .add("message", DataTypes.StringType);
    return ranked ? columns.add("rank", DataTypes.IntegerType, false) : columns;
  }
}
