package geodesic.spark.internal.jobs.distances;

import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.TableRequest;
import geodesic.spark.internal.jobs.table.TableRun;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The command {@code distances}.
 *
 * @param to the path of the targets, or null for a table of one set
 * @param carried the columns of both ends that are copied into each row
 */
public record DistanceStep(
    TableRequest request, @Nullable String to, DistanceOptions options, List<String> carried) {
  public void run(JobContext context) {
    TableRun run =
        new TableRun(context, request, "distances", to == null ? List.of() : List.of(to));
    PointTable targets = to == null ? null : run.read(to, request.inputOptions().withoutLabels());
    run.note("Targets. ", targets == null ? List.of() : targets.notes());
    DistanceJob job =
        new DistanceJob(run.geometry(), run.points(), targets, request.solverOptions(), options);
    Job planned =
        request.isDryRun() ? job.planQuietly() : job.plan(run.folder(), context.feedback());
    if (!carried.isEmpty()) {
      run.note(
          "",
          List.of("The columns of --carry come on top of the size that is given for the table."));
    } else if (run.points().rows().columns().length > 2) {
      run.note(
          "",
          List.of("The rows have only the ids of their ends. --carry NAME adds a column of both."));
    }
    run.write(
        CarriedRows.add(planned, run.points(), targets, carried),
        "Measuring",
        options.fast() ? "Estimated" : "Measured",
        job::errors);
    run.print(job.accuracy());
  }
}
