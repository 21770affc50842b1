package geodesic.spark.internal.io.dataframe;

import geodesic.spark.input.InputOptions;
import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.Role;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.io.image.ImageSurvey;
import geodesic.spark.internal.io.image.Picture;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** A column of image files, as the library datasets writes it to Parquet. */
final class DataFrameImages {
  private final Column bytes;
  private final Role role;
  private final ImageSurvey survey;

  /** Decodes the images of some of a table's rows in one job. */
  DataFrameImages(
      DataFrameSource source, Dataset<Row> rows, Column bytes, Role role, InputOptions options) {
    this.bytes = bytes;
    this.role = role;
    survey = new ImageSurvey(role, options);
    Transfers.collect(
            rows.select(bytes, source.file(), source.row())
                .javaRDD()
                .mapPartitions(part -> List.of(survey(part, role, options)).iterator()))
        .forEach(survey::add);
  }

  private static ImageSurvey survey(Iterator<Row> rows, Role role, InputOptions options) {
    ImageSurvey survey = new ImageSurvey(role, options);
    while (rows.hasNext() && !survey.hasTwoSizes()) {
      Row row = rows.next();
      try {
        survey.add(
            Picture.decode((byte[]) row.get(0)),
            DataFrameSource.shown(row.getString(1)) + ", row " + (row.getLong(2) + 1) + ",");
      } catch (Picture.Undecodable e) {
        // It is missing from the count, and is then looked for with problem().
      }
    }
    return survey;
  }

  ImageSurvey survey() {
    return survey;
  }

  /** Why a row's image cannot be read, or null. */
  Column problem() {
    UDF1<byte[], @Nullable String> problem =
        file -> {
          try {
            Picture.decode(file);
            return null;
          } catch (Picture.Undecodable e) {
            return Wording.firstLine(e);
          }
        };
    return functions.udf(problem, DataTypes.StringType).apply(bytes);
  }

  /** The value of {@code z}. */
  Column value() {
    if (role.keepsImageFiles()) {
      return bytes;
    }
    UDF1<byte[], Object> pixels = survey::value;
    return functions
        .udf(pixels, DataTypes.createArrayType(DataTypes.DoubleType, false))
        .apply(bytes);
  }
}
