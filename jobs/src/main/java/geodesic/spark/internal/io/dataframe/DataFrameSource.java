package geodesic.spark.internal.io.dataframe;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** A DataFrame as it is stored, with what its storage knows about it. */
public interface DataFrameSource {
  /** The value of {@link #row} where the storage does not tell where a row is. */
  long UNKNOWN_ROW = -1;

  /** The input as the user gave it. */
  String name();

  /** What tells this input from a job's other inputs, however the user spelt it. */
  String key();

  /** The rows. They may have more columns than {@link #fields}. */
  Dataset<Row> table();

  /** The user's columns. */
  List<StructField> fields();

  /** The number of rows. */
  long rows();

  /** The size as stored, if that is known. */
  OptionalLong bytes();

  /** Whether all rows come from one file. */
  boolean isOneFile();

  /** The file of each row. */
  Column file();

  /** The position of each row in its file, from 0. */
  Column row();

  /** Each row's position in the input, however Spark splits and orders the files. */
  Column position();

  /** Ids that are stored in no column, under a name that may be empty. */
  record Index(String name, Column values) {}

  /** The index of pandas, if that is a range and says more than the rows' positions do. */
  default @Nullable Index index() {
    return null;
  }

  /** The columns that pandas shows as its index. */
  default List<String> indexColumns() {
    return List.of();
  }

  /**
   * The columns that number the classes of a list of names, so that a negative value is no class.
   */
  default List<String> classColumns() {
    return List.of();
  }

  /** Whether the rows are stored apart by this column, which is then not taken for a coordinate. */
  boolean isPartition(String column);

  /** False only if neither the column nor anything inside it is ever null. */
  boolean mayHoldNulls(String column);

  /** The columns of timestamps that are read as nanoseconds since 1970. */
  Set<String> nanoseconds();

  /** A value of {@link #file} as it is shown in messages. */
  static String shown(String file) {
    try {
      URI uri = new URI(file);
      return uri.isOpaque() ? file : new Path(uri).toString().replaceFirst("^file:", "");
    } catch (URISyntaxException e) {
      // Spark escapes the names of files, and Iceberg does not.
      return file.replaceFirst("^file:", "");
    }
  }
}
