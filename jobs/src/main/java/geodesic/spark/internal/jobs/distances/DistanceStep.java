package geodesic.spark.internal.jobs.distances;

import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.table.TableRequest;
import geodesic.spark.internal.jobs.table.TableRun;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The command {@code distances}.
 *
 * @param to the path of the targets, or null for a table of one set
 */
public record DistanceStep(TableRequest request, @Nullable String to, DistanceOptions options) {
  public void run(JobContext context) {
    TableRun run =
        new TableRun(context, request, "distances", to == null ? List.of() : List.of(to));
    PointTable targets = to == null ? null : run.read(to, request.inputOptions().withoutLabels());
    run.note("Targets. ", targets == null ? List.of() : targets.notes());
    DistanceJob job =
        new DistanceJob(run.geometry(), run.points(), targets, request.solverOptions(), options);
    run.write(
        request.isDryRun() ? job.planQuietly() : job.plan(run.folder(), context.feedback()),
        "Measuring",
        options.fast() ? "Estimated" : "Measured",
        job::errors);
    run.print(job.accuracy());
  }
}
