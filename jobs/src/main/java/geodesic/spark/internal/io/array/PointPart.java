package geodesic.spark.internal.io.array;

import geodesic.spark.internal.io.Entry;
import geodesic.spark.internal.io.Part;
import geodesic.spark.internal.io.Storage;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A run of the points of an array or a sparse matrix.
 *
 * @param columns the first is that of the ids. A column is null where the file lacks it.
 */
record PointPart(Source source, long firstId, List<@Nullable SideColumn> columns) implements Part {
  /** Where the coordinates are. */
  interface Source extends Serializable {
    Points open(Storage storage);
  }

  /** Gives the coordinates row by row, and then null. */
  interface Points extends AutoCloseable {
    double @Nullable [] next();

    @Override
    default void close() {}
  }

  @Override
  public Cursor open(Storage storage) {
    Points points = source.open(storage);
    List<SideColumn.Cursor> sides = new ArrayList<>();
    for (SideColumn column : columns) {
      sides.add(column == null ? () -> null : column.open(storage));
    }
    return new Cursor() {
      private long position = firstId;

      @Override
      public @Nullable Entry next() {
        double[] point = points.next();
        if (point == null) {
          return null;
        }
        for (int i = 0; i < point.length; i++) {
          point[i] = Double.isFinite(point[i]) ? point[i] : Double.NaN;
        }
        @Nullable Object[] values = new Object[1 + sides.size()];
        values[0] = Objects.requireNonNullElse(sides.get(0).next(), position++);
        values[1] = point;
        for (int i = 1; i < sides.size(); i++) {
          values[1 + i] = sides.get(i).next();
        }
        return new Entry.Values(values);
      }

      @Override
      public void close() {
        points.close();
        sides.forEach(SideColumn.Cursor::close);
      }
    };
  }
}
