package geodesic.spark.internal.progress;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.function.LongSupplier;

/** Where a job's notes and progress go. Safe for several threads. */
public final class Feedback {
  private final PrintWriter writer;
  private final int columns;
  private final LongSupplier nanoTime;
  private int shownLength;

  /**
   * Writes to a terminal of the given width, where progress rewrites one line, or with 0 columns to
   * a log, which gets a line now and then.
   */
  public Feedback(PrintWriter writer, int columns) {
    this(writer, columns, System::nanoTime);
  }

  Feedback(PrintWriter writer, int columns, LongSupplier nanoTime) {
    this.writer = writer;
    this.columns = columns;
    this.nanoTime = nanoTime;
  }

  /** Shows nothing. */
  public static Feedback silent() {
    return new Feedback(new PrintWriter(Writer.nullWriter()), 0);
  }

  /** Shows a line that stays. */
  public synchronized void note(String line) {
    erase();
    writer.println(line);
    writer.flush();
  }

  /**
   * Starts to follow some work, such as {@code progress("Solving", "pairs", 1000)}.
   *
   * @param total how many units there are, or {@link Progress#UNKNOWN}
   */
  public Progress progress(String label, String unit, long total) {
    return new Progress(this, label, unit, total, nanoTime);
  }

  boolean isTerminal() {
    return columns > 0;
  }

  synchronized void show(String line) {
    if (!isTerminal()) {
      note(line);
      return;
    }
    // A line that wraps cannot be rewritten.
    String fitted = line.substring(0, Math.min(line.length(), columns - 1));
    writer.print("\r" + fitted + " ".repeat(Math.max(0, shownLength - fitted.length())));
    writer.flush();
    shownLength = fitted.length();
  }

  synchronized void erase() {
    if (shownLength > 0) {
      writer.print("\r" + " ".repeat(shownLength) + "\r");
      writer.flush();
      shownLength = 0;
    }
  }
}
