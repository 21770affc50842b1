package geodesic.spark.calculus;

import geodesic.solver.Status;
import geodesic.spark.input.SkippedRows;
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

/** Writes a {@link Job} into a folder, with its progress, its record and its summary. */
public record CalculusStep(
    SparkSession spark, SharedCalculus calculus, Job job, Feedback feedback) {
  /** A status earns a word of advice when at least this share of the rows has it. */
  private static final double NOTABLE = 0.01;

  /** Claims the folder, fills it and finishes it. Returns the summary for the user. */
  public List<String> write(OutputFolder folder, Map<String, String> optionsInForce, long seed) {
    folder.claim();
    long start = System.nanoTime();
    var table = job.table().get();
    Tally tally;
    try (TaskProgress progress =
        TaskProgress.track(spark, feedback.progress("Computing", job.unit(), job.count()))) {
      tally = new Tally(spark.sparkContext(), progress.counter());
      folder.writeTable(table.apply(tally));
    }
    double seconds = (System.nanoTime() - start) / 1e9;
    Map<String, Long> counts = new HashMap<>(tally.byStatus());
    counts.put("rows", job.count());
    job.skipped().forEach((input, rows) -> counts.put("skipped_" + input, keep(rows, folder)));
    Map<String, String> recorded = new HashMap<>(optionsInForce);
    recorded.putAll(calculus.geometry().fingerprints());
    folder.finish(new Provenance(recorded, seed, counts, Map.of(job.unit(), seconds)));
    return summary(tally, seconds, folder);
  }

  private long keep(SkippedRows skipped, OutputFolder folder) {
    if (skipped.count() > 0) {
      skipped.save(folder.path());
      feedback.note(
          "Skipped " + skipped.count() + " bad rows; see " + folder.resolve("_skipped_rows"));
    }
    return skipped.count();
  }

  private List<String> summary(Tally tally, double seconds, OutputFolder folder) {
    List<String> lines = new ArrayList<>();
    lines.add(
        String.format(
            Locale.ROOT,
            "Computed %,d %s in %s (%,.0f a second; kernel: %s): %s",
            job.count(),
            job.unit(),
            Progress.duration(seconds),
            (double) job.count() / seconds,
            String.join("; ", tally.kernels()),
            folder));
    if (job.count() > 0) {
      lines.add(
          tally.byStatus().entrySet().stream()
              .map(count -> String.format(Locale.ROOT, "%s %,d", count.getKey(), count.getValue()))
              .collect(Collectors.joining(", ", "  ", "")));
    }
    for (Status status : Status.values()) {
      String advice = job.advice().get(status);
      if (advice != null) {
        advise(lines, tally.count(status), advice);
      }
    }
    advise(lines, tally.remarkable(), job.remark());
    return lines;
  }

  private void advise(List<String> lines, long count, String what) {
    double share = (double) count / (double) job.count();
    if (share >= NOTABLE) {
      lines.add(
          String.format(
              Locale.ROOT, "Warning: %.0f%% of the %s %s", 100 * share, job.unit(), what));
    }
  }
}
