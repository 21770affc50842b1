package geodesic.spark.internal.io.text;

import geodesic.spark.internal.io.Entry;
import geodesic.spark.internal.io.Part;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.ValueType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A surveyed range of a text file.
 *
 * @param firstPosition how many rows of the input, good or bad, come before it
 * @param types the type of each field of the result
 */
record TextPart(
    TextSurvey.Range range,
    long firstLine,
    long firstPosition,
    RowParser.Rules rules,
    List<String> along,
    List<ValueType> types)
    implements Part {

  @Override
  public Cursor open(Storage storage) {
    TextFile source = range.source();
    TextRows rows =
        new TextRows(storage, source, range.start(), range.end(), firstLine, rules.layout());
    RowParser parser = new RowParser(rules, source, rows);
    String text = rules.layout().role().textColumn();
    int keys = rules.layout().keys().size();
    return new Cursor() {
      private long position = firstPosition;
      private int[] columns = {};
      private int known = -1;

      @Override
      public @Nullable Entry next() {
        TextRows.Raw row = rows.next();
        if (row == null) {
          return null;
        }
        position++;
        Entry.Bad bad = parser.parse(row);
        if (bad != null) {
          return bad;
        }
        if (known != rows.columns().size()) {
          known = rows.columns().size();
          columns = along.stream().mapToInt(rows::indexOf).toArray();
        }
        @Nullable Object[] values = new Object[types.size()];
        values[0] = position - 1;
        values[1] = text == null ? parser.point() : row.cell(rows.indexOf(text));
        for (int i = 0; i < keys; i++) {
          values[i] = Cells.convert(types.get(i), parser.key(row, i), source.numbers());
        }
        for (int i = 0; i < columns.length; i++) {
          values[2 + i] = Cells.convert(types.get(2 + i), row.cell(columns[i]), source.numbers());
        }
        return new Entry.Values(values);
      }

      @Override
      public void close() {
        rows.close();
      }
    };
  }
}
