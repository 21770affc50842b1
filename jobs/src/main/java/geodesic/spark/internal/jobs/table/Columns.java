package geodesic.spark.internal.jobs.table;

import static org.apache.spark.sql.functions.col;

import geodesic.BadInputException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** Reaches a user's columns, whatever characters their names hold. */
public final class Columns {
  private Columns() {}

  public static Column[] all(Dataset<Row> rows) {
    return Arrays.stream(rows.columns())
        .map(name -> col("`" + name.replace("`", "``") + "`"))
        .toArray(Column[]::new);
  }

  /** The position of the column that an option names, in any letter case. */
  public static int find(Dataset<Row> rows, String name, String option, String table) {
    String[] names = rows.columns();
    for (int i = 0; i < names.length; i++) {
      if (names[i].equalsIgnoreCase(name.strip())) {
        return i;
      }
    }
    throw new BadInputException(
        "%s names the column '%s', but the %s have only %s."
            .formatted(option, name, table, String.join(", ", names)));
  }

  /** The position of the column that {@code --label-column} names; -1 if it names none. */
  public static int label(Dataset<Row> rows, @Nullable String name) {
    int label = name == null ? -1 : find(rows, name, "--label-column", "points");
    if (label >= 0
        && rows.schema()
            .fields()[label]
            .dataType()
            .simpleString()
            .matches("(array|map|struct)<.*|binary")) {
      throw new BadInputException(
          "--label-column " + name + " must hold one number or text in each row.");
    }
    return label;
  }

  /**
   * The first of the named columns of labels, or else the one called label; null if there is none.
   */
  public static @Nullable String usualLabels(Dataset<Row> rows, List<String> named) {
    return Stream.concat(
            named.stream(), Arrays.stream(rows.columns()).filter("label"::equalsIgnoreCase))
        .findFirst()
        .orElse(null);
  }
}
