package geodesic.spark.internal.jobs.table;

import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.jobs.JobContext;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.GeometryFiles;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The steps that the table commands share, in the order that refuses a mistake soonest. */
public final class TableRun {
  /** What is said of a pull on a model that it cannot steer. */
  public static final String IDLE_PULL =
      "Warning: --pull changes nothing here. It needs a model of thick, rough data that was"
          + " trained by version 0.3.0 or later.";

  private final JobContext context;
  private final TableRequest request;
  private final OutputFolder folder;
  private final GeometryFiles files;
  private final PointTable points;
  private final List<String> notes = new ArrayList<>();
  private @Nullable Geometry geometry;

  /**
   * Checks the output and the model before Spark starts, and then opens the points.
   *
   * @param kind what the output's record calls the table
   * @param otherInputs the paths that only this command reads
   */
  public TableRun(JobContext context, TableRequest request, String kind, List<String> otherInputs) {
    this.context = context;
    this.request = request;
    List<String> inputs =
        Stream.of(
                request.manifold().inputs(),
                request.metric().inputs(),
                List.of(request.points()),
                otherInputs)
            .flatMap(List::stream)
            .distinct()
            .toList();
    folder = context.checkOutput(request.output(), kind, inputs);
    files = new GeometryFiles(context.hadoop(), request.manifold(), request.metric());
    points =
        PointTable.read(context.spark(), request.points(), request.inputOptions(), files.columns());
  }

  public PointTable points() {
    return points;
  }

  /**
   * Opens another input of points or velocities, with its columns matched by name to the points'.
   */
  public PointTable read(String path, InputOptions options) {
    return PointTable.read(
        context.spark(),
        path,
        options,
        files.columns().isEmpty() ? points.columns() : files.columns());
  }

  public OutputFolder folder() {
    return folder;
  }

  /** The manifold and the metric, which are checked against the points on the first call. */
  public Geometry geometry() {
    if (geometry == null) {
      geometry = files.fit(points, request.inputOptions());
    }
    return geometry;
  }

  /** Keeps lines for the user until all inputs have passed their checks. */
  public void note(String prefix, List<String> lines) {
    lines.forEach(line -> notes.add(line.startsWith("Warning: ") ? line : prefix + line));
  }

  /**
   * Writes the table and prints its summary. A dry run prints its findings instead, and has no
   * result.
   *
   * @param activity what the progress line calls the work, such as "Solving"
   * @param verb the summary's first word, such as "Solved"
   * @param figures for the record, once the rows are written
   */
  public Optional<TableStep.Result> write(
      Job job, String activity, String verb, Supplier<Map<String, Double>> figures) {
    if (context.optionsInForce().containsKey("pull") && !geometry().isSteered()) {
      notes.add(IDLE_PULL);
    }
    Stream.of(points.notes(), notes, geometry().notes())
        .flatMap(List::stream)
        .distinct()
        .forEach(context.feedback()::note);
    if (request.isDryRun()) {
      print(DryRun.of(job));
      return Optional.empty();
    }
    TableStep.Result result =
        new TableStep(context.spark(), context.optionsInForce(), context.seed(), context.feedback())
            .with(geometry().fingerprints())
            .write(job, activity, folder, figures);
    print(result.summary(verb, folder));
    return Optional.of(result);
  }

  /** Adds to the summary. */
  public void print(List<String> lines) {
    lines.forEach(context.out()::println);
  }
}
