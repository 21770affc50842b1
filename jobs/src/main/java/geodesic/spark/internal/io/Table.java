package geodesic.spark.internal.io;

import geodesic.BadInputException;
import geodesic.spark.input.SkippedRows;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An input that is ready for Spark, whatever its format.
 *
 * @param idCheck refuses repeated ids without Spark, or is null where that takes a job
 */
public record Table(
    RowSource rows,
    List<Integer> shape,
    long count,
    long bytes,
    Origin origin,
    List<String> notes,
    SkippedRows skipped,
    @Nullable Runnable idCheck) {

  /** Rows that come from no file. */
  public static Table of(RowSource rows, List<Integer> shape, long count) {
    SkippedRows none =
        new SkippedRows() {
          @Override
          public long count() {
            return 0;
          }

          @Override
          public void save(String folder) {}
        };
    return new Table(rows, shape, count, 0, Origin.STORED, List.of(), none, null);
  }

  public static BadInputException repeatedId(String path, Object id) {
    return new BadInputException(
        ("%s has the id %s more than once. Make the ids unique, choose another column with"
                + " --id-column, or number the rows with --id-column none.")
            .formatted(path, Wording.quote(id.toString())));
  }
}
