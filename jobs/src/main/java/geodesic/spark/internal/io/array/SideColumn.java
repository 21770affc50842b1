package geodesic.spark.internal.io.array;

import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.ValueType;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column that is kept apart from an array's coordinates, such as its labels.
 *
 * @param array where the values are stored, or null if they are at hand
 * @param first the row of that array at which the column starts
 */
record SideColumn(
    String name,
    ValueType type,
    long rows,
    @Nullable ArrayFile array,
    long first,
    List<@Nullable Object> values)
    implements Serializable {
  /** Gives the values one by one. */
  interface Cursor extends AutoCloseable {
    @Nullable Object next();

    @Override
    default void close() {}
  }

  /** Labels that were saved as floats become integers if all of them are whole. */
  static SideColumn of(Storage storage, String name, ArrayFile array) {
    ValueType type = array.isText() ? ValueType.TEXT : ValueType.LONG;
    if (!array.isText() && (!array.isIntegral() || array.type().equals("u8"))) {
      try (ArrayRows rows = new ArrayRows(storage, array, 0, array.rows())) {
        while (type == ValueType.LONG && rows.advance()) {
          type = rows.whole(0) == null ? ValueType.DOUBLE : type;
        }
      }
    }
    return new SideColumn(name, type, array.rows(), array, 0, List.of());
  }

  SideColumn as(ValueType other) {
    return new SideColumn(name, other, rows, array, first, values);
  }

  SideColumn slice(long from, long to) {
    List<@Nullable Object> part =
        array == null ? new ArrayList<>(values.subList((int) from, (int) to)) : values;
    return new SideColumn(name, type, to - from, array, first + from, part);
  }

  Cursor open(Storage storage) {
    if (array == null) {
      return values.iterator()::next;
    }
    ArrayRows stored = new ArrayRows(storage, array, first, first + rows);
    return new Cursor() {
      @Override
      public @Nullable Object next() {
        stored.advance();
        return switch (type) {
          case TEXT -> stored.text(0);
          case LONG -> stored.whole(0);
          default -> stored.real(0);
        };
      }

      @Override
      public void close() {
        stored.close();
      }
    };
  }
}
