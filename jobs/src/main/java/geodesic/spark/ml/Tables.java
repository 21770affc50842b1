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
import org.jspecify.annotations.Nullable;

/**
 * A caller's Datasets as the tables that the jobs take. Each takes a Spark job, to count it. The
 * components are the caller's names for the columns, and its marks for a missing label.
 */
record Tables(
    String id, String vector, String source, String target, @Nullable List<String> missingLabels) {
  static final Tables USUAL = new Tables("id", "z", "source", "target", null);

  private static final List<DataType> WHOLE =
      List.of(DataTypes.ByteType, DataTypes.ShortType, DataTypes.IntegerType, DataTypes.LongType);

  Tables withPoints(String ids, String vectors) {
    return new Tables(ids, vectors, source, target, missingLabels);
  }

  Tables withPairs(String sources, String targets) {
    return new Tables(id, vector, sources, targets, missingLabels);
  }

  Tables withMissingLabels(List<String> marks) {
    return new Tables(id, vector, source, target, marks);
  }

  /** The points. {@code label} names the only other column that a job reads, if any. */
  PointTable points(Dataset<?> data, int dimension, @Nullable String label) {
    VectorColumns frame = new VectorColumns(data);
    List<String> displaced = displaced(data, id, "id", vector, "z");
    if (displaced.stream().anyMatch(name -> name.equalsIgnoreCase(label))) {
      throw new BadInputException(
          "The column of labels cannot be called '" + label + "'. Rename it.");
    }
    Dataset<Row> rows =
        frame.select(
            List.of(
                frame.column(id).cast(idType(data, id)).as("id"),
                frame.doubles(vector, dimension).as("z")),
            Stream.concat(Stream.of(id, vector), displaced.stream()).toArray(String[]::new));
    // This reads every vector, so that one of the wrong length fails before the long work starts.
    Row counts =
        frame.rows.agg(count(frame.doubles(vector, dimension)), count(frame.column(id))).first();
    long lacking = counts.getLong(0) - counts.getLong(1);
    if (lacking > 0) {
      throw new BadInputException(lacking + " point(s) have a null id. Give each an id.");
    }
    return PointTable.of(rows, dimension, counts.getLong(0)).withMissingLabels(missingLabels);
  }

  PairTable pairs(Dataset<?> data) {
    VectorColumns frame = new VectorColumns(data);
    DataType first = idType(data, source);
    DataType common = first.equals(idType(data, target)) ? first : DataTypes.StringType;
    List<String> displaced = displaced(data, source, "source", target, "target");
    if (!displaced.isEmpty()) {
      throw new BadInputException(
          "The result calls '%s' and '%s' source and target, so the pairs cannot also have a column '%s'. Rename or drop it."
              .formatted(source, target, displaced.get(0)));
    }
    List<Column> ends =
        List.of(
            frame.column(source).cast(common).as("source"),
            frame.column(target).cast(common).as("target"));
    return PairTable.of(frame.select(ends, source, target), data.count());
  }

  /**
   * The other columns that would clash with two columns once those are renamed to their usual
   * names.
   */
  private static List<String> displaced(
      Dataset<?> data, String first, String firstUsual, String second, String secondUsual) {
    return Stream.of(data.columns())
        .filter(name -> !name.equalsIgnoreCase(first) && !name.equalsIgnoreCase(second))
        .filter(name -> name.equalsIgnoreCase(firstUsual) || name.equalsIgnoreCase(secondUsual))
        .toList();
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
