package geodesic.spark.input;

/** The rows that {@link InputOptions#skipBadRows()} set aside. */
public interface SkippedRows {
  /** How many rows were set aside. */
  long count();

  /** Writes them into {@code _skipped_rows} under a folder, unless there are none. */
  void save(String folder);
}
