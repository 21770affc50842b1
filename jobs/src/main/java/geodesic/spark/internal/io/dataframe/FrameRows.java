package geodesic.spark.internal.io.dataframe;

import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.io.RowSource;
import geodesic.spark.internal.io.output.InternalRows;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The rows of a Dataset, which is built when it is first needed. */
public final class FrameRows implements RowSource {
  private final Supplier<Dataset<Row>> build;
  private @Nullable Dataset<Row> frame;

  public FrameRows(Supplier<Dataset<Row>> build) {
    this.build = build;
  }

  public static FrameRows of(Dataset<Row> rows) {
    return new FrameRows(() -> rows);
  }

  @Override
  public SparkSession spark() {
    return frame().sparkSession();
  }

  @Override
  public StructType schema() {
    return frame().schema();
  }

  @Override
  public synchronized Dataset<Row> frame() {
    if (frame == null) {
      frame = build.get();
    }
    return frame;
  }

  @Override
  public JavaRDD<Row> rdd() {
    return frame().javaRDD();
  }

  @Override
  public <T> JavaRDD<T> points(Function2<Object, double[], T> make) {
    Column id = frame().col("id");
    Column z = frame().col("z");
    DataType idType = schema().apply("id").dataType();
    return idType.equals(DataTypes.LongType) || idType.equals(DataTypes.StringType)
        ? InternalRows.points(frame(), id, z, make)
        : frame().select(id, z).javaRDD().map(row -> make.call(row.get(0), Coordinates.of(row, 1)));
  }
}
