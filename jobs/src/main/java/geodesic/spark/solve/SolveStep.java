package geodesic.spark.solve;

import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import geodesic.spark.input.PointTable;
import geodesic.spark.input.SkippedRows;
import geodesic.spark.model.Geometry;
import geodesic.spark.output.OutputFolder;
import geodesic.spark.output.Provenance;
import geodesic.spark.progress.Feedback;
import geodesic.spark.progress.Progress;
import geodesic.spark.progress.TaskProgress;
import geodesic.spark.stream.Tally;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.spark.sql.SparkSession;

/** The whole step from pairs to a folder of paths. Making one changes nothing; writing does. */
public final class SolveStep {
  /** A status earns a word of advice when at least this share of the pairs has it. */
  private static final double NOTABLE = 0.01;

  private final Geometry geometry;
  private final PointTable points;
  private final Pairs pairs;
  private final SolveJob job;

  /** What was written. */
  public record Result(long pairs, Tally tally, double seconds) {
    /** The summary for the user. */
    public List<String> summary(OutputFolder folder) {
      List<String> lines = new ArrayList<>();
      lines.add(
          String.format(
              Locale.ROOT,
              "Solved %,d pairs in %s (%,.0f a second; kernel: %s): %s",
              pairs,
              Progress.duration(seconds),
              (double) pairs / seconds,
              String.join("; ", tally.kernels()),
              folder));
      if (pairs > 0) {
        lines.add(
            tally.byStatus().entrySet().stream()
                .map(
                    count -> String.format(Locale.ROOT, "%s %,d", count.getKey(), count.getValue()))
                .collect(Collectors.joining(", ", "  ", "")));
      }
      advice().forEach(line -> lines.add("Warning: " + line));
      return lines;
    }

    /** What the counts suggest, in plain words. */
    public List<String> advice() {
      List<String> advice = new ArrayList<>();
      advise(
          advice,
          tally.count(Status.INVALID),
          "name an unknown id, or meet a point or a metric that is not finite. The message column says which.");
      advise(
          advice,
          tally.count(Status.OFF_MANIFOLD),
          "have an end far from the training data. Were both encoded and scaled the same way?");
      advise(
          advice,
          tally.count(Status.UNREACHABLE),
          "have their ends in separate pieces of the data. --bridge-gaps joins the pieces.");
      advise(
          advice,
          tally.count(Status.NOT_CONVERGED),
          "did not converge, and their message says why. Training on more points, or with a larger"
              + " --sigma, usually helps.");
      advise(
          advice,
          tally.remarkable(),
          "bend more than their segments can show. Their lengths and nodes are right, but a line"
              + " from node to node cuts corners. Raise --segments.");
      return advice;
    }

    private void advise(List<String> advice, long count, String what) {
      if (count > 0 && count >= NOTABLE * (double) pairs) {
        advice.add(
            String.format(
                Locale.ROOT,
                "%.0f%% of the pairs %s",
                100.0 * (double) count / (double) pairs,
                what));
      }
    }
  }

  /** Checks the ids, and joins the pairs to their points. */
  public SolveStep(Geometry geometry, PointTable points, Pairs pairs, SolverOptions options) {
    this.geometry = geometry;
    this.points = points;
    this.pairs = pairs;
    job = new SolveJob(geometry, points, pairs, options);
  }

  /** Claims the folder, solves the pairs into it, and finishes it. */
  public Result write(
      OutputFolder folder, Map<String, String> optionsInForce, long seed, Feedback feedback) {
    folder.claim();
    long start = System.nanoTime();
    SparkSession spark = points.rows().sparkSession();
    Tally tally;
    try (TaskProgress progress =
        TaskProgress.track(spark, feedback.progress("Solving", "pairs", pairs.count()))) {
      tally = new Tally(spark.sparkContext(), progress.counter());
      folder.writeTable(job.paths(tally));
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    Map<String, Long> counts = new HashMap<>(tally.byStatus());
    counts.put("rows", pairs.count());
    counts.put("skipped_points", keep(points.skipped(), folder, feedback));
    if (pairs instanceof Pairs.Listed listed) {
      counts.put("skipped_pairs", keep(listed.table().skipped(), folder, feedback));
    }
    Map<String, String> recorded = new HashMap<>(optionsInForce);
    recorded.putAll(geometry.fingerprints());
    folder.finish(new Provenance(recorded, seed, counts, Map.of("solve", seconds)));
    return new Result(pairs.count(), tally, seconds);
  }

  private static long keep(SkippedRows skipped, OutputFolder folder, Feedback feedback) {
    if (skipped.count() > 0) {
      skipped.save(folder.path());
      feedback.note(
          "Skipped " + skipped.count() + " bad rows; see " + folder.resolve("_skipped_rows"));
    }
    return skipped.count();
  }
}
