package geodesic.spark.internal.jobs.solve;

import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.table.AnsweredRows;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.Requests;
import geodesic.spark.internal.jobs.table.SharedSolvers;
import geodesic.spark.internal.jobs.table.TableRequest;
import geodesic.spark.internal.jobs.table.TableRun;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.progress.Feedback;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** The whole step from pairs to a folder of paths. Making one changes nothing; writing does. */
public final class SolveStep {
  /** For each status, the end of a sentence about the pairs that have it. */
  public static Map<Status, String> advice(SolverOptions options) {
    return Map.of(
        Status.INVALID,
        "name an unknown id, or meet a point or a metric that is not finite. The message column says which.",
        Status.OFF_MANIFOLD,
        "have an end " + Job.FAR,
        Status.UNREACHABLE,
        "have their ends in separate pieces of the data. --bridge-gaps joins the pieces.",
        Status.NOT_CONVERGED,
        options.bridgeGaps()
            ? "bridge a gap in the data, as was asked, or did not converge. The message column says which."
            : "did not converge, and their message says why. Training on more points, or with a larger"
                + " --sigma, usually helps.");
  }

  /** What is said of the paths that are {@linkplain PathRows#isCoarse coarse}. */
  public static final String COARSE =
      "bend more than their segments can show. Their lengths and nodes are right, but a line"
          + " from node to node cuts corners. Raise --segments.";

  private final Geometry geometry;
  private final SparkSession spark;
  private final Job job;

  /** Checks the ids. */
  public SolveStep(Geometry geometry, PointTable points, Pairs pairs, SolverOptions options) {
    this.geometry = geometry;
    spark = points.source().spark();
    points.requireUniqueIds();
    Requests requests = pairs.requests(points);
    SharedSolvers solvers = new SharedSolvers(geometry, options);
    job =
        new Job(
            "pairs",
            pairs.count(),
            solvers.chunks(spark, pairs.count()),
            chunks ->
                new AnsweredRows(
                    spark,
                    chunks,
                    PathRows.schema(requests.cells()),
                    requests,
                    solvers,
                    (batch, shared, tally) -> new PathRows(shared.solver(), tally).of(batch)),
            pairs.skippedWith(points),
            advice(options),
            COARSE);
  }

  /** The command {@code solve}, for a value of {@code --pairs}. */
  public static void run(JobContext context, TableRequest request, String pairs) {
    TableRun run = new TableRun(context, request, "paths", Pairs.check(pairs, List.of()));
    Pairs requested = Pairs.open(context.spark(), pairs, request.inputOptions(), context.seed());
    run.note("", requested.notes());
    run.write(
        new SolveStep(run.geometry(), run.points(), requested, request.solverOptions()).job,
        "Solving",
        "Solved",
        Map::of);
  }

  /** The table of paths. */
  public Job job() {
    return job;
  }

  /** Takes the folder, solves the pairs that it lacks, and finishes it. */
  public TableStep.Result write(
      OutputFolder folder, Map<String, String> optionsInForce, long seed, Feedback feedback) {
    return new TableStep(spark, optionsInForce, seed, feedback)
        .with(geometry.fingerprints())
        .write(job, "Solving", folder);
  }
}
