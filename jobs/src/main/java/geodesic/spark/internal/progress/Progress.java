package geodesic.spark.internal.progress;

import java.util.Locale;
import java.util.function.LongSupplier;

/** One piece of long work, shown with its rate and the time left. Safe for several threads. */
public final class Progress implements AutoCloseable {
  /** The total of work whose size is not known, which is shown without the time left. */
  public static final long UNKNOWN = -1;

  /** A terminal's line is redrawn about as often as it can be read. */
  private static final double TERMINAL_PAUSE_SECONDS = 0.2;

  /** In a log each update is a new line, so they start seldom and thin out. */
  private static final double FIRST_LOG_PAUSE_SECONDS = 5;

  /** A line a minute still shows that a long job is alive. */
  private static final double LONGEST_LOG_PAUSE_SECONDS = 60;

  private final Feedback feedback;
  private final String label;
  private final String unit;
  private final long total;
  private final LongSupplier nanoTime;
  private final long start;
  private long done;
  private long firstDone;
  private double firstSeconds;
  private double shownSeconds;
  private String detail = "";
  private boolean closed;

  Progress(Feedback feedback, String label, String unit, long total, LongSupplier nanoTime) {
    this.feedback = feedback;
    this.label = label;
    this.unit = unit;
    this.total = total;
    this.nanoTime = nanoTime;
    this.start = nanoTime.getAsLong();
    feedback.show(label + (total > 0 ? format(" %,d %s...", total, unit) : "..."));
  }

  /** Counts more units as done. */
  public synchronized void add(long units) {
    advanceTo(done + units);
  }

  /** Says how many units are done in all. The count never falls, and never passes the total. */
  public synchronized void advanceTo(long units) {
    done = Math.max(done, total > 0 ? Math.min(units, total) : units);
    if (closed || done == 0) {
      return;
    }
    double seconds = seconds();
    if (firstDone == 0) {
      firstDone = done;
      firstSeconds = seconds;
    }
    if (seconds - shownSeconds >= pause()) {
      shownSeconds = seconds;
      feedback.show(line(seconds));
    }
  }

  /** Sets a few words that follow the figures, such as the current loss. */
  public synchronized void detail(String words) {
    detail = words.isEmpty() ? "" : ", " + words;
  }

  /** Takes the progress line off the terminal. */
  @Override
  public synchronized void close() {
    closed = true;
    feedback.erase();
  }

  /** Words a time span as {@code 4.2 s}, {@code 3 min 05 s} or {@code 2 h 10 min}. */
  public static String duration(double seconds) {
    long whole = Math.round(seconds);
    if (whole < 60) {
      return format(whole < 10 ? "%.1f s" : "%.0f s", seconds);
    }
    return whole < 3600
        ? format("%d min %02d s", whole / 60, whole % 60)
        : format("%d h %02d min", whole / 3600, whole % 3600 / 60);
  }

  private double seconds() {
    return (nanoTime.getAsLong() - start) / 1e9;
  }

  private double pause() {
    return feedback.isTerminal()
        ? TERMINAL_PAUSE_SECONDS
        : Math.min(LONGEST_LOG_PAUSE_SECONDS, FIRST_LOG_PAUSE_SECONDS + shownSeconds / 4);
  }

  private String line(double seconds) {
    // Start-up says nothing of the work that is left, so the rate counts from the first report.
    boolean settled = done > firstDone && seconds - firstSeconds >= 1;
    double rate = settled ? (done - firstDone) / (seconds - firstSeconds) : done / seconds;
    if (!settled && total > 0) {
      return format("%s: %d%% of %,d %s%s", label, 100 * done / total, total, unit, detail);
    }
    String speed = format(rate < 10 ? "%.1f/s" : "%,.0f/s", rate);
    if (total <= 0) {
      return format("%s: %,d %s, %s%s", label, done, unit, speed, detail);
    }
    return format(
        "%s: %d%% of %,d %s, %s, %s left%s",
        label, 100 * done / total, total, unit, speed, duration((total - done) / rate), detail);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not a dependency of ours.
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
