package geodesic.spark.ml;

import static org.apache.spark.sql.functions.count;

import geodesic.BadInputException;
import geodesic.spark.input.PairTable;
import geodesic.spark.input.PointTable;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** A caller's Datasets as the tables that the jobs take. Each takes a Spark job, to count it. */
final class Tables {
  private static final List<DataType> WHOLE =
      List.of(DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType, DataTypes.LongType);

  private Tables() {}

  static PointTable points(Dataset<?> data, int dimension) {
    VectorColumns frame = new VectorColumns(data);
    Dataset<Row> rows =
        frame.select(
            List.of(
                frame.column("id").cast(idType(data, "id")).as("id"),
                frame.doubles("z", dimension).as("z")),
            "id",
            "z");
    // Reading every vector shows one of another length before the long work.
    Row counts =
        frame.rows.agg(count(frame.doubles("z", dimension)), count(frame.column("id"))).first();
    long lacking = counts.getLong(0) - counts.getLong(1);
    if (lacking > 0) {
      throw new BadInputException(lacking + " point(s) have a null id. Give each an id.");
    }
    return PointTable.of(rows, dimension, counts.getLong(0));
  }

  static PairTable pairs(Dataset<?> data) {
    VectorColumns frame = new VectorColumns(data);
    DataType source = idType(data, "source");
    DataType common = source.equals(idType(data, "target")) ? source : DataTypes.StringType;
    List<Column> ends =
        Stream.of("source", "target")
            .map(name -> frame.column(name).cast(common).as(name))
            .toList();
    return PairTable.of(frame.select(ends, "source", "target"), data.count());
  }

  /** Ids are compared as text, where 1.0 would not be 1. */
  private static DataType idType(Dataset<?> data, String name) {
    DataType type = data.schema().fields()[Schemas.position(data.schema(), name)].dataType();
    if (!WHOLE.contains(type) && !type.equals(DataTypes.StringType)) {
      throw new BadInputException(
          "The column '%s' holds %s, but ids are whole numbers or text. Cast it to one of those."
              .formatted(name, type.simpleString()));
    }
    return WHOLE.contains(type) ? DataTypes.LongType : type;
  }
}
