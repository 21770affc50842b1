package geodesic.spark.internal.jobs.export;

import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Some columns of a table, sorted by its ids if they fit in memory, and else as stored. */
final class OrderedRows {
  /** A boxed value, with its share of the list that holds it. */
  private static final int BYTES_PER_VALUE = 48;

  /** An update of the progress costs more than a row does. */
  private static final int ROWS_BETWEEN_UPDATES = 1 << 12;

  /** Takes a row, which may have more cells after those that were asked for. */
  interface Sink {
    void accept(Object[] row) throws IOException;
  }

  private final StoredTable table;
  private final List<String> keys;
  private final List<String> columns;
  private final boolean sorted;

  OrderedRows(StoredTable table, List<String> wanted, long memory) {
    this.table = table;
    List<String> all = table.columns();
    keys =
        all.get(0).equals("source")
            ? Stream.of("source", "rank", "target", "t").filter(all::contains).toList()
            : all.subList(0, 1);
    List<String> withKeys = Stream.concat(wanted.stream(), keys.stream()).distinct().toList();
    sorted = table.values(withKeys) <= memory / BYTES_PER_VALUE;
    columns = sorted ? withKeys : wanted;
  }

  /** Orders the ids of one column: numbers by value, text by its characters, and null last. */
  static int compare(@Nullable Object a, @Nullable Object b) {
    if (a == null || b == null) {
      return Boolean.compare(a == null, b == null);
    }
    if (a instanceof Long x && b instanceof Long y) {
      return x.compareTo(y);
    }
    return a instanceof Number x && b instanceof Number y
        ? Double.compare(x.doubleValue(), y.doubleValue())
        : a.toString().compareTo(b.toString());
  }

  String order() {
    return sorted ? "sorted by " + String.join(", ", keys) : "as stored (too many to sort)";
  }

  void forEach(Feedback feedback, Sink sink) {
    try (Progress progress = feedback.progress("Exporting", "rows", table.rows())) {
      Consumer<Object[]> action = counting(progress, sink);
      if (!sorted) {
        table.forEach(columns, action);
        return;
      }
      List<Object[]> rows = new ArrayList<>();
      table.forEach(columns, rows::add);
      rows.sort(keys.stream().map(this::by).reduce(Comparator::thenComparing).orElseThrow());
      rows.forEach(action);
    }
  }

  private Comparator<Object[]> by(String key) {
    int at = columns.indexOf(key);
    return (a, b) -> compare(a[at], b[at]);
  }

  /** The sink, with its rows shown as progress. */
  static Consumer<Object[]> counting(Progress progress, Sink sink) {
    long[] done = {0};
    return row -> {
      try {
        sink.accept(row);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      if (++done[0] % ROWS_BETWEEN_UPDATES == 0) {
        progress.advanceTo(done[0]);
      }
    };
  }
}
