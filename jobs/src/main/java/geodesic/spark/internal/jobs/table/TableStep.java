package geodesic.spark.internal.jobs.table;

import geodesic.BadInputException;
import geodesic.solver.Status;
import geodesic.spark.input.SkippedRows;
import geodesic.spark.internal.io.output.Chunks;
import geodesic.spark.internal.io.output.OutputFolder;
import geodesic.spark.internal.io.output.Provenance;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import geodesic.spark.internal.progress.TaskProgress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;

/**
 * Writes a {@link Job} into a folder, or continues it there, with its progress and its record.
 *
 * @param options the options in force and the fingerprints of the models, for the record
 */
public record TableStep(
    SparkSession spark, Map<String, String> options, long seed, Feedback feedback) {
  /** A status earns a word of advice when at least this share of the rows has it. */
  private static final double NOTABLE = 0.01;

  /**
   * What was written.
   *
   * @param kept the rows that an earlier run had written; the tally's statuses include theirs
   */
  public record Result(Job job, long kept, Tally tally, double seconds) {
    /** The summary for the user, which starts with a word such as "Solved". */
    public List<String> summary(String verb, OutputFolder folder) {
      List<String> lines = new ArrayList<>();
      long made = job.count() - kept;
      lines.add(
          String.format(
              Locale.ROOT,
              "%s %,d %s in %s (%,.0f a second%s)%s: %s",
              verb,
              made,
              job.unit(),
              Progress.duration(seconds),
              (double) made / seconds,
              tally.kernels().isEmpty() ? "" : "; kernel: " + String.join("; ", tally.kernels()),
              kept > 0 ? String.format(Locale.ROOT, ", and kept %,d", kept) : "",
              folder));
      if (job.count() > 0) {
        lines.add(
            tally.byStatus().entrySet().stream()
                .map(n -> String.format(Locale.ROOT, "%s %,d", n.getKey(), n.getValue()))
                .collect(Collectors.joining(", ", "  ", "")));
      }
      advice().forEach(line -> lines.add("Warning: " + line));
      return lines;
    }

    /** What the counts suggest, in plain words. */
    public List<String> advice() {
      List<String> advice = new ArrayList<>();
      for (Status status : Status.values()) {
        advise(advice, tally.count(status), job.count(), job.advice().getOrDefault(status, ""));
      }
      advise(advice, tally.remarkable(), job.count() - kept, job.remark());
      return advice;
    }

    private void advise(List<String> advice, long count, long among, String what) {
      remarkOn(count, among, job.unit(), what).ifPresent(advice::add);
    }
  }

  /** A sentence on some of a table's rows, if they are a notable share and there is one. */
  public static Optional<String> remarkOn(long count, long among, String unit, String what) {
    double share = (double) count / (double) among;
    return share >= NOTABLE && !what.isEmpty()
        ? Optional.of(String.format(Locale.ROOT, "%.0f%% of the %s %s", 100 * share, unit, what))
        : Optional.empty();
  }

  /** A step that also records a geometry's fingerprints. */
  public TableStep with(Map<String, String> more) {
    Map<String, String> all = new HashMap<>(options);
    all.putAll(more);
    return new TableStep(spark, all, seed, feedback);
  }

  /**
   * Takes the folder, fills it and finishes it.
   *
   * @param activity what the progress line and the record call the work, such as "Solving"
   */
  public Result write(Job job, String activity, OutputFolder folder) {
    return write(job, activity, folder, Map::of);
  }

  /** The same, with figures for the record that are known once the rows are written. */
  public Result write(
      Job job, String activity, OutputFolder folder, Supplier<Map<String, Double>> figures) {
    long start = System.nanoTime();
    Chunks chunks = null;
    if (job.chunks() == Job.WHOLE) {
      folder.claim();
    } else {
      folder.resume();
      requireSameLimit(folder);
      chunks = folder.chunks(spark);
    }
    long kept = chunks == null ? 0 : chunks.keptRows();
    List<Row> keptStatuses = List.of();
    if (chunks != null && kept > 0) {
      feedback.note(resuming(folder, kept, job.count(), job.unit()));

      keptStatuses =
          job.advice().isEmpty()
              ? List.of(RowFactory.create(Status.CONVERGED.label(), kept))
              : chunks.kept().groupBy("status").count().collectAsList();
    }
    TableRows rows = job.rows().apply(folder.settle("chunks", job.chunks()));
    Tally tally;
    try (TaskProgress progress =
        TaskProgress.track(spark, feedback.progress(activity, job.unit(), job.count() - kept))) {
      tally = new Tally(spark.sparkContext(), progress.counter());
      if (chunks == null) {
        folder.writeTable(rows.all(tally), job.count());
      } else {
        chunks.complete(
            rows.chunks(),
            rows.waveSize(),
            numbers -> rows.files(new Wave(rows.chunks(), numbers), tally),
            job.count());
      }
    }
    keptStatuses.forEach(row -> tally.addKept(row.getString(0), row.getLong(1)));
    double seconds = (System.nanoTime() - start) / 1e9;

    Map<String, Long> counts = new HashMap<>(tally.byStatus());
    counts.put("rows", job.count());
    counts.put("kept", kept);
    job.skipped()
        .forEach((input, bad) -> counts.put("skipped_" + input, keep(bad, folder, feedback)));
    folder.finish(
        new Provenance(
            options,
            seed,
            counts,
            Map.of(activity.toLowerCase(Locale.ROOT), seconds),
            figures.get()));
    return new Result(job, kept, tally, seconds);
  }

  /** The limit decides which rows a chunk has. */
  private void requireSameLimit(OutputFolder folder) {
    int now = (int) Math.min(Integer.MAX_VALUE, BroadcastLimit.of(spark).bytes());
    int then = folder.settle("broadcastBytes", now);
    if (then != now) {
      throw new BadInputException(
          "The output %s was begun with %s=%d. Set that again to continue it, or remove the folder."
              .formatted(folder, BroadcastLimit.SETTING, then));
    }
  }

  /** The line that says what a resumed run kept. */
  public static String resuming(OutputFolder folder, long kept, long count, String unit) {
    return String.format(
        Locale.ROOT, "Resuming %s: kept %,d of %,d %s.", folder, kept, count, unit);
  }

  /** Saves an input's bad rows into an output, says so, and returns their number. */
  public static long keep(SkippedRows skipped, OutputFolder folder, Feedback feedback) {
    if (skipped.count() > 0) {
      skipped.save(folder.path());
      feedback.note(
          "Skipped " + skipped.count() + " bad rows; see " + folder.resolve("_skipped_rows"));
    }
    return skipped.count();
  }
}
