package geodesic.spark.internal.jobs.solve;

import static geodesic.spark.internal.jobs.table.ResultRows.finite;
import static geodesic.spark.internal.jobs.table.ResultRows.floats;
import static geodesic.spark.internal.jobs.table.ResultRows.row;
import static org.apache.spark.sql.types.DataTypes.DoubleType;
import static org.apache.spark.sql.types.DataTypes.FloatType;
import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.StringType;
import static org.apache.spark.sql.types.DataTypes.createArrayType;

import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.Status;
import geodesic.spark.internal.jobs.table.Request;
import geodesic.spark.internal.jobs.table.ResultRows;
import geodesic.spark.internal.jobs.table.Tally;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;

/** Solves batches of pairs into rows of the paths table. */
public final class PathRows {
  private static final StructType RESULT =
      new StructType()
          .add("status", StringType, false)
          .add("length", DoubleType)
          .add("energy", DoubleType)
          .add("residual", DoubleType)
          .add("iterations", IntegerType, false)
          .add("message", StringType)
          .add("path", createArrayType(createArrayType(FloatType, false), false));

  private final GeodesicSolver solver;
  private final Tally tally;

  PathRows(GeodesicSolver solver, Tally tally) {
    this.solver = solver;
    this.tally = tally;
  }

  /** The table's columns. One that travels along under a name in use gets the prefix pair_. */
  static StructType schema(StructType pairs) {
    return ResultRows.schema(pairs, 2, RESULT, "pair_");
  }

  List<Row> of(List<Request> batch) {
    List<Request> known = batch.stream().filter(request -> request.unknown() < 0).toList();
    Iterator<Geodesic> results =
        solver
            .solve(
                known.stream().map(request -> request.vectors()[0]).toArray(double[][]::new),
                known.stream().map(request -> request.vectors()[1]).toArray(double[][]::new))
            .iterator();
    List<Row> rows = new ArrayList<>();
    for (Request request : batch) {
      rows.add(request.unknown() < 0 ? solved(request, results.next()) : unknown(request));
    }
    return rows;
  }

  private Row unknown(Request request) {
    tally.add(Status.INVALID, false);
    int end = request.unknown();
    String message =
        "no point has the " + (end == 0 ? "source" : "target") + " id " + request.cells()[end];
    return row(request, 2, Status.INVALID.label(), null, null, null, 0, message, null);
  }

  /** Segments that are only doubled for accuracy still draw a path well. */
  public static boolean isCoarse(Geodesic result) {
    return result.segmentsNeeded() > Math.max(32, 2 * (result.path().length - 1));
  }

  private Row solved(Request request, Geodesic result) {
    double[][] path = result.path();
    tally.add(result.status(), isCoarse(result));
    return row(
        request,
        2,
        result.status().label(),
        finite(result.length()),
        finite(result.energy()),
        finite(result.residual()),
        result.iterations(),
        result.message(),
        floats(path));
  }
}
