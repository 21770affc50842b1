package geodesic.spark.internal.jobs.operators;

import geodesic.BadInputException;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.labels.LabelledPoints;
import geodesic.spark.internal.jobs.solve.Pairs;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.TableRequest;
import geodesic.spark.internal.jobs.table.TableRun;
import java.util.List;
import java.util.Map;

/** The commands of the operators. Each takes the paths of its further inputs. */
public record OperatorSteps(JobContext context, TableRequest request) {
  public void project() {
    TableRun run = new TableRun(context, request, "projections", List.of());
    write(run, jobs(run).project());
  }

  public void shoot(String velocities, InputOptions options) {
    TableRun run = new TableRun(context, request, "shots", List.of(velocities));
    PointTable table = velocities(run, velocities, options);
    if (table.count() < run.points().count()) {
      run.note(
          "", List.of("There are fewer velocities than points. A point without one gets no shot."));
    }
    write(run, jobs(run).shoot(table));
  }

  public void log(String pairs) {
    TableRun run = new TableRun(context, request, "logarithms", Pairs.check(pairs, List.of()));
    Pairs requested = Pairs.open(context.spark(), pairs, request.inputOptions(), context.seed());
    run.note("", requested.notes());
    write(run, jobs(run).log(requested));
  }

  public void transport(String pairs, String velocities, InputOptions options) {
    TableRun run = new TableRun(context, request, "transports", List.of(pairs, velocities));
    write(run, jobs(run).transport(pairs(run, pairs), velocities(run, velocities, options)));
  }

  /** Analogies, whose third points a column of the pairs names. */
  public void analogies(String pairs, String column) {
    TableRun run = new TableRun(context, request, "analogies", List.of(pairs));
    write(run, jobs(run).analogies(pairs(run, pairs), column));
  }

  /** The means of the groups that the first column of labels names. */
  public void mean() {
    if (request.isDryRun()) {
      throw new BadInputException(
          "--dry-run is not for means, whose work depends on the groups. Try a sample of the points.");
    }
    TableRun run = new TableRun(context, request, "means", List.of());
    List<String> labels = request.inputOptions().labelColumns();
    String column = labels.isEmpty() ? null : labels.get(0);
    run.note(
        "",
        List.of(
            column == null
                ? "All points are one group. --label-column names a column of groups."
                : "The groups are the values of " + column + "."));
    int place =
        column == null ? -1 : Columns.find(run.points().rows(), column, "--label-column", "points");
    LabelledPoints labelled = LabelledPoints.of(run.points(), place, false);
    run.note("", labelled.warnings());
    write(run, new MeanJob(solvers(run), labelled.points(), column, context.feedback()).plan());
  }

  private PairTable pairs(TableRun run, String path) {
    PairTable table = PairTable.read(context.spark(), path, request.inputOptions());
    run.note("", table.notes());
    return table;
  }

  private PointTable velocities(TableRun run, String path, InputOptions options) {
    PointTable table = run.read(path, options);
    run.note("Velocities. ", table.notes());
    return table;
  }

  private SharedSolvers solvers(TableRun run) {
    return SharedSolvers.withCalculus(run.geometry(), request.solverOptions());
  }

  private OperatorJobs jobs(TableRun run) {
    return new OperatorJobs(solvers(run), run.points());
  }

  private static void write(TableRun run, Job job) {
    run.write(job, "Computing", "Computed", Map::of);
  }
}
