package geodesic.spark.internal.jobs.table;

import geodesic.internal.linalg.Scalars;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;

/**
 * What a table will take, from its plan and a short trial. It gives no total time, which a trial of
 * some seconds misses by a factor of three or more.
 */
public final class DryRun {
  /** A task's batch, and the row group that it is writing. */
  private static final double WRITING_BYTES = 64e6;

  /** The garbage collector needs this many times the live heap. */
  private static final double HEADROOM = 2;

  private static final List<String> UNITS = List.of("bytes", "kB", "MB", "GB", "TB", "PB", "EB");

  private DryRun() {}

  /** The lines for the user. Nothing is written to the output. */
  public static List<String> of(Job job) {

    TableRows table = job.rows().apply(job.chunks());
    Footprint plan = table.footprint();
    RowCost cost = RowCost.measure(table);

    int waves = 1 + (table.chunks() - 1) / table.waveSize();
    return List.of(
        "This is a dry run, and nothing was written. The table would take about:",
        line("rows", "%,d %s", job.count(), job.unit()),
        line("output", "%s of Parquet", size(cost.bytes() * (double) job.count())),
        line(
            "shuffle",
            "%s",
            plan.shuffledBytes() == 0 ? "none" : "at most " + size(plan.shuffledBytes())),
        line("tasks", "%,d that each write a file, in %,d wave(s)", table.chunks(), waves),
        line(
            "memory",
            "%s of heap for an executor, and %s more for each of its cores",
            size(HEADROOM * cost.heapBytes()),
            size(HEADROOM * (plan.taskBytes() + WRITING_BYTES))),
        line(
            "speed",
            "%s %s a second on one core, in the trial",
            rounded(cost.rowsPerSecond()),
            job.unit()),
        "The speed leaves out reading, shuffling and any passes before the rows, so it does not give"
            + " the job's time. The progress line of a real run estimates that.");
  }

  private static String line(String name, String format, Object... values) {
    return String.format(Locale.ROOT, "  %-11s", name) + String.format(Locale.ROOT, format, values);
  }

  /** A number of bytes, to two digits. */
  public static String size(double bytes) {
    int unit = (int) Scalars.clamp(Math.log10(Math.max(1, bytes)) / 3, 0, UNITS.size() - 1);
    return rounded(bytes / Math.pow(1000, unit)) + " " + UNITS.get(unit);
  }

  private static String rounded(double value) {
    return new BigDecimal(value, new MathContext(2)).stripTrailingZeros().toPlainString();
  }
}
