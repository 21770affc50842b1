package geodesic.spark.internal.io.array;

import java.util.List;

/** The rows of one file, dense or sparse, with the columns that are stored beside them. */
interface LabelledRows {
  List<SideColumn> columns();

  /** Whether {@code --columns} has something to choose in the file. */
  boolean takesColumns();
}
