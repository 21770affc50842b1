package geodesic.spark.internal.jobs.export;

import geodesic.BadInputException;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.jobs.export.ExportOptions.Format;
import geodesic.spark.internal.progress.Feedback;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/** Streams a stored table through this JVM into one file, with its ids beside it if it has none. */
public final class Export {
  private Export() {}

  /**
   * Writes the files, and returns the summary for the user.
   *
   * @throws BadInputException if the table is unusable, does not suit the format, or a file may not
   *     be written
   */
  public static List<String> run(Configuration hadoop, ExportOptions options, Feedback feedback)
      throws IOException {
    return run(hadoop, options, feedback, Runtime.getRuntime().maxMemory() / 3);
  }

  /** The same, holding about so many bytes of the table at a time. */
  static List<String> run(
      Configuration hadoop, ExportOptions options, Feedback feedback, long memory)
      throws IOException {
    Format format = options.format();
    StoredTable table = new StoredTable(hadoop, options.input());
    table.require(options.select(), "what --select expects");
    boolean distances =
        table.columns().containsAll(List.of("source", "target", "distance"))
            && table.made().kind().matches("distances|")
            && !table.columns().contains("path");
    boolean matrix =
        options.matrix()
            || format == Format.NPZ
            || (format == Format.NPY && distances && options.select().isEmpty());
    if (!matrix && options.fill() != null) {
      throw new BadInputException("--fill is for a matrix. Add --matrix, or leave it out.");
    }
    try (ExportFiles files = new ExportFiles(hadoop, options)) {
      if (matrix) {
        new MatrixExport(table, options, files, feedback).write(distances, memory);
      } else {
        new RowExport(table, options, files, feedback, memory).write();
      }
      return files.commit();
    }
  }
}
