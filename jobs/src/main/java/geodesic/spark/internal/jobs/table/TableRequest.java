package geodesic.spark.internal.jobs.table;

import geodesic.solver.SolverOptions;
import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.models.ManifoldOptions;
import geodesic.spark.internal.models.MetricOptions;

/**
 * What every command that writes a table is given.
 *
 * @param points the path of the points
 * @param isDryRun whether the table is only tried, and nothing is written
 */
public record TableRequest(
    ManifoldOptions manifold,
    MetricOptions metric,
    String points,
    InputOptions inputOptions,
    SolverOptions solverOptions,
    String output,
    boolean isDryRun) {
  public TableRequest withMetric(MetricOptions other) {
    return new TableRequest(manifold, other, points, inputOptions, solverOptions, output, isDryRun);
  }
}
