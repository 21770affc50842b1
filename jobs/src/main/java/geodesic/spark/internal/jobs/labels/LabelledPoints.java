package geodesic.spark.internal.jobs.labels;

import geodesic.spark.input.PointTable;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.jobs.table.Columns;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/**
 * Points whose column of labels is null wherever it held a mark such as NA.
 *
 * @param warnings what was taken for a mark or for a class, where the user has not said
 */
public record LabelledPoints(PointTable points, List<String> warnings) {
  /**
   * Reads the column in one job.
   *
   * @param column its position, or -1 for points without labels
   * @param needsUnlabelled whether the job can only work if some rows have no label
   */
  public static LabelledPoints of(PointTable points, int column, boolean needsUnlabelled) {
    if (column < 0) {
      return new LabelledPoints(points, List.of());
    }
    Dataset<Row> rows = points.rows();
    Column[] all = Columns.all(rows);
    StructField field = rows.schema().fields()[column];
    Column text = all[column].cast("string");
    // Among numbers, NaN is no label for certain.
    Column counted =
        field.dataType() instanceof NumericType ? functions.when(text.notEqual("NaN"), text) : text;
    MissingLabels tally =
        Transfers.aggregate(
            rows.select(counted).javaRDD(),
            new MissingLabels(points.missingLabels()),
            (sum, row) -> sum.add(row.getString(0)),
            MissingLabels::merge);
    List<String> marks = tally.marks(needsUnlabelled);
    all[column] =
        functions.when(functions.not(text.isInCollection(marks)), all[column]).as(field.name());
    return new LabelledPoints(
        marks.isEmpty() ? points : points.withRows(rows.select(all)),
        tally.warnings(field.name(), needsUnlabelled));
  }
}
