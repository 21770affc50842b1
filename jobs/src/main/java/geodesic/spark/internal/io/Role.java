package geodesic.spark.internal.io;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a table is read as.
 *
 * @param textColumn the column of texts that stand for the points, if they are read as text
 * @param keepsImageFiles whether images stay undecoded, and so may differ in size
 * @param fitted the names of the coordinates that the points must have, as a model knows them;
 *     empty if it knows none
 */
public record Role(
    boolean isPairs, @Nullable String textColumn, boolean keepsImageFiles, List<String> fitted)
    implements Serializable {
  public static final Role POINTS = new Role(false, null, false, List.of());
  public static final Role PAIRS = new Role(true, null, false, List.of());
  public static final Role IMAGE_FILES = new Role(false, null, true, List.of());

  /** Points whose columns are matched to these names. */
  public static Role points(List<String> fitted) {
    return new Role(false, null, false, List.copyOf(fitted));
  }

  public static Role texts(String column) {
    return new Role(false, column, false, List.of());
  }

  /** The names of the first two columns of the result. */
  public List<String> leading() {
    return isPairs ? List.of("source", "target") : List.of("id", "z");
  }
}
