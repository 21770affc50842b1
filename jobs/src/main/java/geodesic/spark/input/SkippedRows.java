package geodesic.spark.input;

/** The rows that {@link InputOptions#skipBadRows()} set aside. */
public interface SkippedRows {
  /** How many rows were set aside. It is known without a Spark job. */
  long count();

  /**
   * Writes them, each with its place and the reason, to a file {@code _skipped_rows_*.jsonl} in a
   * folder, unless there are none. Each input has a file name of its own.
   */
  void save(String folder);
}
