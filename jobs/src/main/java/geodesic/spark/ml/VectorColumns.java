package geodesic.spark.ml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.struct;
import static org.apache.spark.sql.functions.udf;

import geodesic.BadInputException;
import geodesic.spark.internal.cluster.ClusterLimits;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.jobs.table.Batches;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * A caller's Dataset with its columns under names of our own, so that no name of theirs is ever
 * parsed or clashes with one that a job uses.
 */
final class VectorColumns {
  /** What a task does to a batch: from each row's vectors to the values that are added to it. */
  interface Work extends Serializable {
    Function<List<double[][]>, List<List<Object>>> startTask();
  }

  final Dataset<Row> rows;
  private final StructType schema;

  VectorColumns(Dataset<?> data) {
    var unused = ClusterLimits.of(data.sparkSession().sparkContext());
    schema = data.schema();
    rows = data.toDF(names(schema.length()));
  }

  static String name(int position) {
    return "c" + position;
  }

  private static String[] names(int count) {
    return IntStream.range(0, count).mapToObj(VectorColumns::name).toArray(String[]::new);
  }

  Configuration hadoop() {
    return rows.sparkSession().sparkContext().hadoopConfiguration();
  }

  Column column(String name) {
    return col(name(Schemas.position(schema, name)));
  }

  /** The given columns, then the caller's under their own names, except for some. */
  Dataset<Row> select(List<Column> first, String... except) {
    List<Integer> left = Arrays.stream(except).map(n -> Schemas.position(schema, n)).toList();
    Stream<Column> rest =
        IntStream.range(0, schema.length())
            .filter(position -> !left.contains(position))
            .mapToObj(position -> restored(position, schema));
    return rows.select(Stream.concat(first.stream(), rest).toArray(Column[]::new));
  }

  private static Column restored(int position, StructType schema) {
    StructField field = schema.fields()[position];
    return col(name(position)).as(field.name(), field.metadata());
  }

  /** Rows with columns named by position, under the names and metadata of a schema. */
  static Dataset<Row> named(Dataset<Row> numbered, StructType schema) {
    return numbered.select(
        IntStream.range(0, schema.length())
            .mapToObj(position -> restored(position, schema))
            .toArray(Column[]::new));
  }

  /** The length of a column's first vector. Takes a Spark job. */
  int dimension(String name) {
    Column column = col(name(Schemas.vectors(schema, name)));
    List<Row> first = rows.select(column).where(column.isNotNull()).takeAsList(1);
    int dimension = first.isEmpty() ? 0 : values(first.get(0)).length;
    if (dimension == 0) {
      throw new BadInputException(
          "The column '" + name + "' has no vectors, or starts with an empty one.");
    }
    return dimension;
  }

  /** A column of vectors as arrays of double. A null becomes NaNs; another length fails the job. */
  Column doubles(String name, int dimension) {
    UDF1<Row, double[]> read =
        cell -> {
          if (cell.isNullAt(0)) {
            double[] unknown = new double[dimension];
            Arrays.fill(unknown, Double.NaN);
            return unknown;
          }
          double[] values = values(cell);
          if (values.length != dimension) {
            throw new BadInputException(
                "The column '%s' has a vector of %d values, where each must have %d."
                    .formatted(name, values.length, dimension));
          }
          return values;
        };
    // In a struct, an array can be read without naming a class of Scala's.
    return udf(read, DataTypes.createArrayType(DataTypes.DoubleType, false))
        .apply(struct(col(name(Schemas.vectors(schema, name)))));
  }

  private static double[] values(Row cell) {
    if (cell.get(0) instanceof org.apache.spark.mllib.linalg.Vector old) {
      return old.toArray();
    }
    return cell.get(0) instanceof Vector vector ? vector.toArray() : Coordinates.of(cell, 0);
  }

  /** The vectors of some columns, one below the other as {@code z}, with a dummy {@code id}. */
  Dataset<Row> stacked(String[] names, int dimension) {
    return Arrays.stream(names)
        .map(name -> rows.select(lit(0L).as("id"), doubles(name, dimension).as("z")))
        .reduce((above, below) -> above.union(below))
        .orElseThrow();
  }

  /**
   * Adds columns to every row, a batch at a time. It is lazy, and keeps the partitions and their
   * order.
   *
   * @param result the caller's columns, then those that the work fills
   */
  Dataset<Row> append(
      List<String> vectors, int dimension, StructType result, int batchSize, Work work) {
    int width = schema.length();
    List<Column> columns = new ArrayList<>(List.of(col("*")));
    vectors.forEach(name -> columns.add(doubles(name, dimension).as("v" + columns.size())));
    MapPartitionsFunction<Row, Row> task =
        part -> {
          var function = work.startTask();
          return new Batches<>(part, batchSize, row -> 1, batch -> extend(batch, width, function));
        };
    StructType numbered = new StructType();
    for (StructField field : result.fields()) {
      numbered = numbered.add(name(numbered.length()), field.dataType(), field.nullable());
    }
    Dataset<Row> input = rows.select(columns.toArray(Column[]::new));
    return named(input.mapPartitions(task, Encoders.row(numbered)), result);
  }

  private static List<Row> extend(
      List<Row> batch, int width, Function<List<double[][]>, List<List<Object>>> function) {
    List<List<Object>> added =
        function.apply(batch.stream().map(row -> vectorsFrom(width, row)).toList());
    List<Row> extended = new ArrayList<>();
    for (Row row : batch) {
      Stream<Object> cells = IntStream.range(0, width).mapToObj(row::get);
      extended.add(
          RowFactory.create(Stream.concat(cells, added.get(extended.size()).stream()).toArray()));
    }
    return extended;
  }

  private static double[][] vectorsFrom(int position, Row row) {
    return IntStream.range(position, row.size())
        .mapToObj(column -> Coordinates.of(row, column))
        .toArray(double[][]::new);
  }
}
