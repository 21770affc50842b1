package geodesic.spark.ml;

import geodesic.BadInputException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.mllib.linalg.VectorUDT;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Finds and adds columns. A name is literal, whatever dots or backticks it holds. */
final class Schemas {
  private Schemas() {}

  /** The position of a column. As in Spark, case matters only where it must. */
  static int position(StructType schema, String name) {
    List<String> names = List.of(schema.fieldNames());
    List<String> exact = names.stream().filter(name::equals).toList();
    List<String> found =
        exact.isEmpty() ? names.stream().filter(name::equalsIgnoreCase).toList() : exact;
    if (found.size() != 1) {
      throw new BadInputException(
          "There is %s column '%s' among %s. Rename the column, or name another."
              .formatted(found.isEmpty() ? "no" : "more than one", name, names));
    }
    return names.indexOf(found.get(0));
  }

  /** The position of a column that must hold vectors. */
  static int vectors(StructType schema, String name) {
    int position = position(schema, name);
    DataType type = schema.fields()[position].dataType();
    boolean numbers = type instanceof ArrayType array && array.elementType() instanceof NumericType;
    if (!numbers && !type.equals(SQLDataTypes.VectorType()) && !(type instanceof VectorUDT)) {
      throw new BadInputException(
          "The column '%s' holds %s, not vectors or arrays of numbers. VectorAssembler joins columns."
              .formatted(name, type.simpleString()));
    }
    return position;
  }

  /** The schema with more columns, none of whose names may be in use. */
  static StructType append(StructType schema, StructType added) {
    for (StructField field : added.fields()) {
      if (Arrays.stream(schema.fieldNames()).anyMatch(field.name()::equalsIgnoreCase)) {
        throw new BadInputException(
            "There already is a column '%s'. Drop it, or give the stage's output another name."
                .formatted(field.name()));
      }
      schema = schema.add(field);
    }
    return schema;
  }

  /** Checks that a stage's inputs are vectors, and appends the columns of each of its outputs. */
  static StructType append(
      StructType schema, HasVectorColumns<?> stage, Function<String, StructType> columns) {
    return append(schema, stage, name -> vectors(schema, name), columns);
  }

  /** The same with another check of each input. */
  static StructType append(
      StructType schema,
      HasVectorColumns<?> stage,
      Consumer<String> check,
      Function<String, StructType> columns) {
    String[] inputs = stage.getInputCols();
    String[] outputs = stage.getOutputCols();
    if (inputs.length == 0 || inputs.length != outputs.length) {
      throw new BadInputException(
          "inputCols %s and outputCols %s must name equally many columns, and at least one."
              .formatted(Arrays.toString(inputs), Arrays.toString(outputs)));
    }
    StructType result = schema;
    for (int i = 0; i < inputs.length; i++) {
      check.accept(inputs[i]);
      result = append(result, columns.apply(outputs[i]));
    }
    return result;
  }
}
