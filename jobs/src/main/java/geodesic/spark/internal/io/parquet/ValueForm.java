package geodesic.spark.internal.io.parquet;

import java.util.List;
import org.apache.parquet.schema.GroupType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** The Java classes in which a reader wants the values that {@link ParquetValues} decodes. */
public interface ValueForm {
  /** How a column's single values are given. It usually adapts {@link ParquetScalar#of}. */
  ParquetScalar scalar(PrimitiveType column);

  /** A list, a map from its entries, or a repeated field. The decoder reuses {@code elements}. */
  Object list(Type column, List<@Nullable Object> elements);

  /** A struct, from the value of each of its fields. */
  Object struct(GroupType column, @Nullable Object[] fields);
}
