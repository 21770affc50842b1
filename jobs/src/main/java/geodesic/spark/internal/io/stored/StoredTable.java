package geodesic.spark.internal.io.stored;

import geodesic.BadInputException;
import geodesic.spark.internal.io.output.HadoopFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/**
 * A finished Parquet table, read one row group at a time. A row is an array with a value for each
 * column asked for, of the classes that {@link StoredCells} lists.
 */
public final class StoredTable {

  /** A sample reads whole row groups: enough to span the table, and few enough to be quick. */
  private static final int GROUPS_IN_A_SAMPLE = 8;

  /** A sample decodes about this many values in all, and keeps no more. */
  private static final long VALUES_IN_A_SAMPLE = 4_000_000;

  private record Group(FileStatus file, int index, BlockMetaData block) {}

  private final Configuration hadoop;
  private final Path folder;
  private final StoredRecord made;
  private final List<Group> groups = new ArrayList<>();
  private final MessageType schema;

  /**
   * Reads the footers of a table's files.
   *
   * @throws BadInputException if the folder is missing, unfinished, no table, or has lost rows
   */
  public StoredTable(Configuration hadoop, String path) {
    this.hadoop = hadoop;
    folder = HadoopFiles.path(hadoop, path);
    made = StoredRecord.read(hadoop, folder);
    List<FileStatus> files = made.kind().matches("run|model") ? List.of() : parts(folder);
    if (files.isEmpty()) {
      boolean isRun = made.kind().equals("run");
      throw new BadInputException(
          this + " holds no Parquet table." + (isRun ? " Try " + this + "/paths." : ""));
    }
    List<MessageType> schemas = files.stream().map(this::survey).distinct().toList();
    if (schemas.size() > 1) {
      throw new BadInputException("The files in " + this + " do not all have the same columns.");
    }
    schema = schemas.get(0);
    Long written = made.counts().get("rows");
    if (written != null && written > rows()) {
      throw new BadInputException(
          "%s was written with %d rows and now has %d, so files are missing. Copy it again."
              .formatted(this, written, rows()));
    }
  }

  private List<FileStatus> parts(Path parent) {
    FileStatus[] entries;
    try {
      entries = parent.getFileSystem(hadoop).listStatus(parent);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Arrays.sort(entries, Comparator.comparing(entry -> entry.getPath().getName()));
    List<FileStatus> parts = new ArrayList<>();
    for (FileStatus entry : entries) {
      String name = entry.getPath().getName();
      if (name.startsWith("_") || name.startsWith(".")) {
        continue;
      }
      if (entry.isDirectory() && name.contains("=")) {
        throw new BadInputException(
            this + " is partitioned into folders such as " + name + ". Write it without.");
      }
      if (entry.isDirectory()) {
        parts.addAll(parts(entry.getPath()));
      } else if (name.endsWith(".parquet")) {
        parts.add(entry);
      }
    }
    return parts;
  }

  private MessageType survey(FileStatus file) {
    try (ParquetFileReader reader = open(file)) {
      List<BlockMetaData> blocks = reader.getRowGroups();
      for (int i = 0; i < blocks.size(); i++) {
        if (blocks.get(i).getRowCount() > 0) {
          groups.add(new Group(file, i, blocks.get(i)));
        }
      }
      return reader.getFileMetaData().getSchema();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (RuntimeException e) {
      throw new BadInputException(
          HadoopFiles.display(file.getPath()) + " is not a whole Parquet file. Copy it again.", e);
    }
  }

  private ParquetFileReader open(FileStatus file) throws IOException {
    return ParquetFileReader.open(HadoopInputFile.fromStatus(file, hadoop));
  }

  /** What made the table. */
  public StoredRecord made() {
    return made;
  }

  /** The names of the columns, in order. */
  public List<String> columns() {
    return schema.getFields().stream().map(Type::getName).toList();
  }

  /** For a column of numbers 0, of arrays of numbers 1, and so on. For any other column -1. */
  public int numericDepth(String column) {
    return StoredCells.numericDepth(schema, column);
  }

  /** Whether all of a column's numbers are float32. */
  public boolean holdsFloats(String column) {
    return schema.getColumns().stream()
        .filter(leaf -> leaf.getPath()[0].equals(column))
        .allMatch(
            leaf -> leaf.getPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.FLOAT);
  }

  /** The number of rows. */
  public long rows() {
    return groups.stream().mapToLong(group -> group.block.getRowCount()).sum();
  }

  /** How many single values some columns hold. A null or an empty array counts as one. */
  public long values(List<String> columns) {
    return groups.stream()
        .flatMap(group -> group.block.getColumns().stream())
        .filter(chunk -> columns.contains(chunk.getPath().toArray()[0]))
        .mapToLong(ColumnChunkMetaData::getValueCount)
        .sum();
  }

  /**
   * Refuses a table that lacks one of some columns.
   *
   * @param what such as "a table of paths"
   */
  public void require(List<String> columns, String what) {
    for (String column : columns) {
      if (!schema.containsField(column)) {
        throw new BadInputException(
            "%s is not %s: it has no column '%s', only %s."
                .formatted(this, what, column, String.join(", ", columns())));
      }
    }
  }

  /** Hands over every row, in the order of the files' names. */
  public void forEach(List<String> columns, Consumer<Object[]> action) {
    groups.forEach(group -> read(group, columns, row -> row, action));
  }

  /**
   * Up to so many rows, fewer if they are very wide, spread over the starts of a few row groups.
   * The same table gives the same sample.
   */
  public List<Object[]> sample(List<String> columns, int most) {
    List<Object[]> sample = new ArrayList<>();
    int used = Math.min(GROUPS_IN_A_SAMPLE, groups.size());
    double affordable = (double) VALUES_IN_A_SAMPLE * (double) rows() / (double) values(columns);
    for (int g = 0; g < used; g++) {
      Group group = groups.get((int) ((long) g * groups.size() / used));
      long decoded = (long) Math.min((double) group.block.getRowCount(), 1 + affordable / used);
      long kept = Math.min(decoded, (most - sample.size() + used - g - 1) / (used - g));
      read(group, columns, n -> n < kept ? n * decoded / kept : Long.MAX_VALUE, sample::add);
    }
    return sample;
  }

  /**
   * Hands over some rows of a group.
   *
   * @param position gives the position in the group of the n-th wanted row, and must increase
   */
  private void read(
      Group group, List<String> columns, LongUnaryOperator position, Consumer<Object[]> action) {
    MessageType wanted =
        new MessageType(schema.getName(), columns.stream().map(schema::getType).toList());
    try (ParquetFileReader reader = open(group.file)) {
      reader.setRequestedSchema(wanted);
      PageReadStore pages = reader.readRowGroup(group.index);
      RecordReader<Object[]> rows =
          new ColumnIOFactory()
              .getColumnIO(wanted, schema)
              .getRecordReader(pages, StoredCells.rows(wanted));
      long handed = 0;
      long next = position.applyAsLong(0);
      for (long at = 0; next < pages.getRowCount(); at++) {
        Object[] row = rows.read();
        if (at == next) {
          action.accept(row);
          next = position.applyAsLong(++handed);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The folder as a user would type it. */
  @Override
  public String toString() {
    return HadoopFiles.display(folder);
  }
}
