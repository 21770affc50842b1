package geodesic.spark.internal.jobs.embed;

import geodesic.internal.embedding.SampleVectors;
import geodesic.solver.Status;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.jobs.table.TableStep;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.GeometryFiles;
import geodesic.spark.internal.models.ManifoldOptions;
import geodesic.spark.internal.models.MetricOptions;
import geodesic.spark.internal.progress.Progress;
import java.util.List;
import java.util.Map;

/** The command {@code embed}. It maps each partition of the points, and shuffles nothing. */
public record EmbedStep(
    String model, String points, InputOptions inputOptions, int size, String output) {
  /** For each status of a failed point, the end of the summary's warning. */
  public static final Map<Status, String> ADVICE =
      Map.of(
          Status.INVALID,
          "are missing, since their points are not finite.",
          Status.OFF_MANIFOLD,
          "are of points " + Job.FAR);

  /** Checks the output and the inputs, writes the table, and prints its summary. */
  public void run(JobContext context) {
    SampleVectors.requireSize(size);
    OutputFolder folder = context.checkOutput(output, "vectors", List.of(model, points));
    GeometryFiles files =
        new GeometryFiles(
            context.hadoop(),
            new ManifoldOptions(model, null, null, null, null, null),
            MetricOptions.defaults());
    PointTable table = PointTable.read(context.spark(), points, inputOptions, files.columns());
    Geometry geometry = files.fit(table, inputOptions);
    SharedEmbedding embedding = prepare(context, geometry);
    table.notes().forEach(context.feedback()::note);
    Job job =
        new Job(
            "vectors",
            table.count(),
            Job.WHOLE,
            chunks -> new VectorRows(table, embedding),
            Map.of("points", table.skipped()),
            ADVICE,
            "");
    new TableStep(context.spark(), context.optionsInForce(), context.seed(), context.feedback())
        .with(geometry.fingerprints())
        .write(job, "Embedding", folder)
        .summary("Made", folder)
        .forEach(context.out()::println);
  }

  @SuppressWarnings("try") // The line shows while the work runs, which has nothing to count.
  private SharedEmbedding prepare(JobContext context, Geometry geometry) {
    try (Progress progress =
        context.feedback().progress("Searching the graph", "", Progress.UNKNOWN)) {
      return new SharedEmbedding(geometry, size);
    }
  }
}
