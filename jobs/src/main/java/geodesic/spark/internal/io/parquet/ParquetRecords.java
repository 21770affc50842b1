package geodesic.spark.internal.io.parquet;

import geodesic.spark.internal.cluster.Transfers;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.ValueType;
import geodesic.spark.internal.io.Workers;
import geodesic.spark.internal.io.text.Cells;
import geodesic.spark.internal.io.text.Numbers;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.MessageColumnIO;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.io.api.RecordMaterializer;
import org.apache.parquet.schema.MessageType;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * Reads Parquet whose types Spark's own reader refuses or misreads, such as float16 and UUID. Each
 * row group is read whole, by one task.
 */
final class ParquetRecords {
  /** The column with each row's file and position, in the place of Spark's hidden one. */
  static final String METADATA = "_geodesic_metadata";

  /** The row groups from {@code from} to {@code to} of a file, and the values of its folders. */
  private record Run(InputFile file, int from, int to, List<@Nullable Object> constants)
      implements Serializable {}

  private ParquetRecords() {}

  /** {@code partitions} are the columns that the names of the files' folders give. */
  static Dataset<Row> read(
      SparkSession spark, Workers workers, List<ParquetFooter> footers, StructType partitions) {
    Storage storage = workers.storage();
    boolean usesJavaTime =
        Boolean.parseBoolean(spark.conf().get("spark.sql.datetime.java8API.enabled", "false"));
    MessageType stored =
        ParquetMetadataReader.read(storage, footers.get(0).file()).getFileMetaData().getSchema();
    StructType own = SparkForm.schema(stored);
    StructType schema = own;
    for (StructField field : partitions.fields()) {
      schema = schema.add(field);
    }
    schema =
        schema.add(METADATA, new StructType().add("file_path", "string").add("row_index", "long"));

    long partBytes =
        workers.partBytes(footers.stream().mapToLong(footer -> footer.file().length()).sum());
    List<Run> runs = new ArrayList<>();
    for (ParquetFooter footer : footers) {
      List<@Nullable Object> constants = new ArrayList<>();
      for (StructField field : partitions.fields()) {
        ValueType type =
            field.dataType().equals(DataTypes.LongType) ? ValueType.LONG : ValueType.TEXT;
        constants.add(
            Cells.convert(
                type, footer.file().partition().getOrDefault(field.name(), ""), Numbers.POINT));
      }
      int step =
          (int)
              Math.max(
                  1,
                  Math.min(footer.groups(), footer.groups() * partBytes / footer.file().length()));
      for (int from = 0; from < footer.groups(); from += step) {
        runs.add(new Run(footer.file(), from, Math.min(footer.groups(), from + step), constants));
      }
    }
    List<String> order = Arrays.stream(own.fieldNames()).map(Candidate::key).toList();
    return spark.createDataFrame(
        Transfers.parallelize(spark.sparkContext(), runs, Math.max(1, runs.size()))
            .flatMap(run -> new Rows(storage, run, order, usesJavaTime)),
        schema);
  }

  private static final class Rows implements Iterator<Row> {
    private final Run run;
    private final String uri;
    private final ParquetFileReader reader;
    private final MessageColumnIO columns;
    private final RecordMaterializer<Object[]> decoder;
    private final int[] order;
    private final long end;
    private @Nullable RecordReader<Object[]> records;
    private long position;
    private long groupEnd;

    @SuppressWarnings("deprecation") // Spark 3.5 has no other way to give a reader its footer.
    Rows(Storage storage, Run run, List<String> names, boolean usesJavaTime) throws IOException {
      this.run = run;
      Path path = new Path(run.file().path());
      uri = path.toUri().toString();
      ParquetMetadata footer = ParquetMetadataReader.read(storage, run.file());
      List<BlockMetaData> groups = footer.getBlocks().subList(run.from(), run.to());
      position = rows(footer.getBlocks().subList(0, run.from()));
      groupEnd = position;
      end = position + rows(groups);
      MessageType schema = footer.getFileMetaData().getSchema();

      List<String> own =
          Arrays.stream(SparkForm.schema(schema).fieldNames()).map(Candidate::key).toList();
      order = names.stream().mapToInt(own::indexOf).toArray();
      decoder = ParquetValues.records(schema, new SparkForm(usesJavaTime));
      columns = new ColumnIOFactory(footer.getFileMetaData().getCreatedBy()).getColumnIO(schema);
      List<BlockMetaData> filled =
          groups.stream().filter(group -> group.getRowCount() > 0).toList();
      ParquetFileReader opened =
          new ParquetFileReader(
              storage.configuration(), path, new ParquetMetadata(footer.getFileMetaData(), filled));
      reader = opened;
      TaskContext.get()
          .addTaskCompletionListener((TaskCompletionListener) task -> IOUtils.closeStream(opened));
    }

    private static long rows(List<BlockMetaData> groups) {
      return groups.stream().mapToLong(BlockMetaData::getRowCount).sum();
    }

    @Override
    public boolean hasNext() {
      return position < end;
    }

    @Override
    public Row next() {
      if (records == null || position == groupEnd) {
        try {
          PageReadStore pages = reader.readNextRowGroup();
          groupEnd += pages.getRowCount();
          records = columns.getRecordReader(pages, decoder);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
      Object[] stored = records.read();
      List<@Nullable Object> cells = new ArrayList<>();
      for (int column : order) {
        cells.add(column < 0 ? null : stored[column]);
      }
      cells.addAll(run.constants());
      cells.add(RowFactory.create(uri, position++));
      return RowFactory.create(cells.toArray());
    }
  }
}
