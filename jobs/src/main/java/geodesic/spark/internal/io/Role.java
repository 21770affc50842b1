package geodesic.spark.internal.io;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a table is read as.
 *
 * @param textColumn the column of texts that stand for the points, if they are read as text
 * @param keepsImageFiles whether images stay undecoded, and so may differ in size
 */
public record Role(boolean isPairs, @Nullable String textColumn, boolean keepsImageFiles)
    implements Serializable {
  public static final Role POINTS = new Role(false, null, false);
  public static final Role PAIRS = new Role(true, null, false);
  public static final Role IMAGE_FILES = new Role(false, null, true);

  public static Role texts(String column) {
    return new Role(false, column, false);
  }

  /** The names of the first two columns of the result. */
  public List<String> leading() {
    return isPairs ? List.of("source", "target") : List.of("id", "z");
  }
}
