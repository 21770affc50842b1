package geodesic.spark.internal.io.output;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.column.values.ValuesWriter;
import org.apache.parquet.column.values.plain.BooleanPlainValuesWriter;
import org.apache.parquet.column.values.plain.PlainValuesWriter;
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.util.HadoopOutputFile;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Writes a Parquet table from arrays, with Parquet's own encoders and one page for each column of a
 * row group. Nothing is compressed: codes are packed already, and coordinates do not shrink.
 */
public final class ColumnWriter {
  private static final int SLAB = 1 << 16;
  private static final int PAGE = 1 << 23;
  private static final Map<DataType, PrimitiveTypeName> TYPES =
      Map.of(
          DataTypes.LongType,
          PrimitiveTypeName.INT64,
          DataTypes.DoubleType,
          PrimitiveTypeName.DOUBLE,
          DataTypes.IntegerType,
          PrimitiveTypeName.INT32,
          DataTypes.BooleanType,
          PrimitiveTypeName.BOOLEAN,
          DataTypes.StringType,
          PrimitiveTypeName.BINARY);

  private static final DataType VECTOR = DataTypes.createArrayType(DataTypes.FloatType, false);
  private static final DataType MATRIX = DataTypes.createArrayType(VECTOR, false);

  private final StructType schema;
  private final List<ColumnDescriptor> columns;
  private final ParquetFileWriter file;
  private int rows;
  private int next;

  /**
   * Whether all columns hold ints, longs, doubles, booleans, strings, or vectors or matrices of
   * floats.
   */
  public static boolean suits(StructType schema) {
    return Arrays.stream(schema.fields())
        .map(StructField::dataType)
        .allMatch(type -> TYPES.containsKey(type) || type.equals(VECTOR) || type.equals(MATRIX));
  }

  /** Starts a file whose columns it {@link #suits}. */
  public ColumnWriter(Path local, StructType schema) throws IOException {
    this.schema = schema;
    MessageType type =
        new MessageType(
            "spark_schema", Arrays.stream(schema.fields()).map(ColumnWriter::type).toList());
    columns = type.getColumns();
    file =
        new ParquetFileWriter(
            HadoopOutputFile.fromPath(local, new Configuration(false)),
            type,
            ParquetFileWriter.Mode.OVERWRITE,
            /* rowGroupSize= */ PAGE,
            /* maxPaddingSize= */ 0,
            ParquetProperties.DEFAULT_COLUMN_INDEX_TRUNCATE_LENGTH,
            ParquetProperties.DEFAULT_STATISTICS_TRUNCATE_LENGTH,
            /* pageWriteChecksumEnabled= */ true);
    file.start();
  }

  private static Type type(StructField field) {
    if (field.dataType() instanceof ArrayType array) {
      return Types.list(field.nullable() ? Type.Repetition.OPTIONAL : Type.Repetition.REQUIRED)
          .element(type(DataTypes.createStructField("element", array.elementType(), false)))
          .named(field.name());
    }
    if (field.dataType().equals(DataTypes.FloatType)) {
      return Types.required(PrimitiveTypeName.FLOAT).named(field.name());
    }
    var type =
        Types.primitive(
            Objects.requireNonNull(TYPES.get(field.dataType())),
            field.nullable() ? Type.Repetition.OPTIONAL : Type.Repetition.REQUIRED);
    boolean isText = field.dataType().equals(DataTypes.StringType);
    return (isText ? type.as(LogicalTypeAnnotation.stringType()) : type).named(field.name());
  }

  /** Starts a group of one or more rows. Each of its columns is then written, in order. */
  public void startGroup(int count) throws IOException {
    rows = count;
    next = 0;
    file.startBlock(count);
  }

  /**
   * Writes a column of ints, longs or strings, as places among some values. Minus 1 stands for
   * null.
   */
  public void coded(int[] places, Object[] values) throws IOException {
    coded(places, values.length, place -> values[place]);
  }

  /** The same for so many values, which are made only where they are used. */
  @SuppressWarnings("deprecation") // It is the dictionary encoding of the pages that Spark writes.
  public void coded(int[] places, int count, IntFunction<Object> values) throws IOException {
    Statistics<?> statistics = start(rows);
    int[] codes = new int[count];
    int used = 0;
    ValuesWriter dictionary = new PlainValuesWriter(SLAB, PAGE, new HeapByteBufferAllocator());
    for (int i = 0; i < rows; i++) {
      if (places[i] >= 0 && codes[places[i]] == 0) {
        codes[places[i]] = ++used;
        Object value = values.apply(places[i]);
        if (value instanceof Integer number) {
          dictionary.writeInteger(number);
          statistics.updateStats(number.intValue());
        } else if (value instanceof Long number) {
          dictionary.writeLong(number);
          statistics.updateStats(number.longValue());
        } else {
          Binary text = Binary.fromString(value.toString());
          dictionary.writeBytes(text);
          statistics.updateStats(text);
        }
      }
    }
    if (used == 0) {
      finish(statistics, row -> false, BytesInput.empty(), Encoding.PLAIN);
      return;
    }
    int width = BytesUtils.getWidthFromMaxInt(used - 1);
    RunLengthBitPackingHybridEncoder encoder = encoder(width);
    for (int i = 0; i < rows; i++) {
      if (places[i] >= 0) {
        encoder.writeInt(codes[places[i]] - 1);
      }
    }
    file.writeDictionaryPage(
        new DictionaryPage(dictionary.getBytes(), used, Encoding.PLAIN_DICTIONARY));
    BytesInput data =
        BytesInput.concat(BytesInput.from(new byte[] {(byte) width}), encoder.toBytes());
    finish(statistics, row -> places[row] >= 0, data, Encoding.PLAIN_DICTIONARY);
  }

  /** Writes a column of doubles, in which those that are not finite are null. */
  public void finiteDoubles(double[] values) throws IOException {
    Statistics<?> statistics = start(rows);
    ByteBuffer data = ByteBuffer.allocate(Double.BYTES * rows).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < rows; i++) {
      if (Double.isFinite(values[i])) {
        data.putDouble(values[i]);
        statistics.updateStats(values[i]);
      }
    }
    BytesInput bytes = BytesInput.from(data.array(), 0, data.position());
    finish(statistics, row -> Double.isFinite(values[row]), bytes, Encoding.PLAIN);
  }

  /**
   * Writes a column from its cells. A vector is a float[] and a matrix a float[][], never empty.
   */
  void cells(List<@Nullable Object> cells) throws IOException {
    DataType type = schema.fields()[next].dataType();
    if (type instanceof ArrayType) {
      arrays(cells);
      return;
    }
    if (type.equals(DataTypes.StringType)) {
      Map<Object, Integer> places = new LinkedHashMap<>();
      coded(
          cells.stream()
              .mapToInt(
                  cell -> cell == null ? -1 : places.computeIfAbsent(cell, key -> places.size()))
              .toArray(),
          places.keySet().toArray());
      return;
    }
    Statistics<?> statistics = start(rows);
    ValuesWriter values =
        type.equals(DataTypes.BooleanType)
            ? new BooleanPlainValuesWriter()
            : new PlainValuesWriter(SLAB, PAGE, new HeapByteBufferAllocator());
    for (Object cell : cells) {
      if (cell instanceof Double number) {
        values.writeDouble(number);
        statistics.updateStats(number.doubleValue());
      } else if (cell instanceof Long number) {
        values.writeLong(number);
        statistics.updateStats(number.longValue());
      } else if (cell instanceof Integer number) {
        values.writeInteger(number);
        statistics.updateStats(number.intValue());
      } else if (cell != null) {
        values.writeBoolean((Boolean) cell);
        statistics.updateStats((boolean) (Boolean) cell);
      }
    }
    finish(statistics, row -> cells.get(row) != null, values.getBytes(), Encoding.PLAIN);
  }

  /** Copies whole vectors. Their levels are runs, so no number is touched by itself. */
  private void arrays(List<@Nullable Object> cells) throws IOException {
    ColumnDescriptor column = columns.get(next);
    LevelRuns repetitions = new LevelRuns();
    LevelRuns definitions = new LevelRuns();
    List<float[]> vectors = new ArrayList<>();
    for (Object cell : cells) {
      if (cell == null) {
        repetitions.add(0, 1);
        definitions.add(0, 1);
        continue;
      }
      float[][] matrix = cell instanceof float[] vector ? new float[][] {vector} : (float[][]) cell;
      for (int n = 0; n < matrix.length; n++) {
        repetitions.add(Math.min(n, 1), 1);
        repetitions.add(column.getMaxRepetitionLevel(), matrix[n].length - 1);
        definitions.add(column.getMaxDefinitionLevel(), matrix[n].length);
        vectors.add(matrix[n]);
      }
    }
    ByteBuffer data =
        ByteBuffer.allocate(Float.BYTES * vectors.stream().mapToInt(vector -> vector.length).sum())
            .order(ByteOrder.LITTLE_ENDIAN);
    vectors.forEach(data.asFloatBuffer()::put);
    Statistics<?> none = Statistics.getBuilderForReading(start(definitions.count()).type()).build();
    BytesInput page =
        BytesInput.concat(repetitions.bytes(), definitions.bytes(), BytesInput.from(data.array()));
    file.writeDataPage(
        definitions.count(),
        (int) page.size(),
        page,
        none,
        rows,
        Encoding.RLE,
        Encoding.RLE,
        Encoding.PLAIN);
    file.endColumn();
    next++;
  }

  /** Writes a column that has the same boolean in every row. */
  public void constant(boolean value) throws IOException {
    Statistics<?> statistics = start(rows);
    statistics.updateStats(value);
    byte[] bits = new byte[(rows + Byte.SIZE - 1) / Byte.SIZE];
    Arrays.fill(bits, (byte) (value ? -1 : 0));
    finish(statistics, row -> true, BytesInput.from(bits), Encoding.PLAIN);
  }

  private Statistics<?> start(int values) throws IOException {
    file.startColumn(columns.get(next), values, CompressionCodecName.UNCOMPRESSED);
    return Statistics.createStats(columns.get(next).getPrimitiveType());
  }

  private void finish(
      Statistics<?> statistics, IntPredicate isPresent, BytesInput data, Encoding encoding)
      throws IOException {
    BytesInput page = data;
    if (columns.get(next++).getMaxDefinitionLevel() > 0) {
      LevelRuns levels = new LevelRuns();
      int nulls = 0;
      for (int i = 0; i < rows; i++) {
        int level = isPresent.test(i) ? 1 : 0;
        levels.add(level, 1);
        nulls += 1 - level;
      }
      statistics.incrementNumNulls(nulls);
      page = BytesInput.concat(levels.bytes(), data);
    }
    file.writeDataPage(
        rows, (int) page.size(), page, statistics, rows, Encoding.RLE, Encoding.RLE, encoding);
    file.endColumn();
  }

  private static RunLengthBitPackingHybridEncoder encoder(int width) {
    return new RunLengthBitPackingHybridEncoder(width, SLAB, PAGE, new HeapByteBufferAllocator());
  }

  public void endGroup() throws IOException {
    file.endBlock();
  }

  /** Writes the footer, and closes the file. */
  public void end() throws IOException {
    file.end(Map.of("org.apache.spark.sql.parquet.row.metadata", schema.json()));
  }
}
