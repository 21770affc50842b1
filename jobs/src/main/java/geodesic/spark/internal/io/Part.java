package geodesic.spark.internal.io;

import java.io.Serializable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A run of rows that one task reads. */
public interface Part extends Serializable {
  /** Starts reading. A file that cannot be read is a {@link geodesic.BadInputException}. */
  Cursor open(Storage storage);

  /** Gives rows one by one. */
  interface Cursor extends AutoCloseable {
    /** The next row, or null after the last. */
    @Nullable Entry next();

    @Override
    void close();
  }

  /** Hands over every row. */
  default void forEach(Storage storage, Consumer<Entry> action) {
    try (Cursor cursor = open(storage)) {
      for (Entry entry = cursor.next(); entry != null; entry = cursor.next()) {
        action.accept(entry);
      }
    }
  }
}
