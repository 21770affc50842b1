package geodesic.spark.internal.io.parquet;

import geodesic.BadInputException;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Storage;
import geodesic.spark.internal.io.Wording;
import java.io.Serializable;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * What a Parquet file says of itself.
 *
 * @param groups the number of row groups
 * @param suitsSpark whether Spark's own reader takes all its columns
 * @param types the stored types of each column's values, by its name in lower case
 * @param withNulls the columns that may hold a null, at any depth
 * @param nanoseconds the columns of timestamps in nanoseconds, as pandas writes them
 * @param sparkSchema the schema as JSON, if Spark wrote the file and can still read it
 */
public record ParquetFooter(
    InputFile file,
    long rows,
    int groups,
    boolean suitsSpark,
    Map<String, String> types,
    Set<String> withNulls,
    Set<String> nanoseconds,
    @Nullable String sparkSchema,
    LibraryMetadata libraries)
    implements Serializable {

  private static final Set<CompressionCodecName> UNREAD_CODECS =
      Set.of(CompressionCodecName.BROTLI, CompressionCodecName.LZO);

  public static ParquetFooter read(Storage storage, InputFile file) {
    ParquetMetadata footer = ParquetMetadataReader.read(storage, file);
    Map<String, String> types = new TreeMap<>();
    footer
        .getFileMetaData()
        .getSchema()
        .getColumns()
        .forEach(
            leaf ->
                types.merge(
                    Candidate.key(leaf.getPath()[0]),
                    typeName(leaf.getPrimitiveType()),
                    (a, b) -> a + "+" + b));
    long rows = 0;
    Set<String> withNulls = new HashSet<>();
    for (BlockMetaData block : footer.getBlocks()) {
      rows += block.getRowCount();
      for (ColumnChunkMetaData chunk : block.getColumns()) {
        if (UNREAD_CODECS.contains(chunk.getCodec())) {
          throw new BadInputException(
              "%s is compressed with %s, which cannot be read. Save it with zstd or snappy."
                  .formatted(file.shown(), chunk.getCodec().name().toLowerCase(Locale.ROOT)));
        }
        Statistics<?> statistics = chunk.getStatistics();
        if (statistics == null || statistics.getNumNulls() != 0) {
          withNulls.add(Candidate.key(chunk.getPath().toArray()[0]));
        }
      }
    }
    Map<String, String> keys = footer.getFileMetaData().getKeyValueMetaData();
    MessageType stored = footer.getFileMetaData().getSchema();
    String stated = keys.get(SparkSchemas.KEY);
    String schema = stated == null ? null : SparkSchemas.corrected(stated, stored);
    Set<String> nanoseconds = new TreeSet<>();
    for (Type field : stored.getFields()) {
      if (field.getLogicalTypeAnnotation()
              instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation time
          && time.getUnit() == LogicalTypeAnnotation.TimeUnit.NANOS) {
        nanoseconds.add(field.getName());
      }
    }
    return new ParquetFooter(
        file,
        rows,
        footer.getBlocks().size(),
        stated == null ? SparkSchemas.suitsSpark(stored, false) : schema != null,
        types,
        withNulls,
        nanoseconds,
        schema,
        LibraryMetadata.read(keys, rows));
  }

  private static String typeName(PrimitiveType type) {
    if (type.getLogicalTypeAnnotation()
        instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
      return "decimal with " + decimal.getScale() + " places";
    }
    return ParquetMetadataReader.isFloat16(type)
        ? "float16"
        : type.getPrimitiveTypeName().name().toLowerCase(Locale.ROOT);
  }

  /** Spark would read all files by the schema of one, and lose or misread what differs. */
  void requireSameColumns(ParquetFooter first) {
    Set<String> names = new TreeSet<>(types.keySet());
    names.addAll(first.types.keySet());
    for (String name : names) {
      if (!Objects.equals(types.get(name), first.types.get(name))
          && !name.startsWith("__index_level_")) {
        throw new BadInputException(
            "The column %s is %s in %s, but %s in %s. Files that are read together need the same columns."
                .formatted(
                    Wording.quote(name),
                    types.getOrDefault(name, "missing"),
                    file.shown(),
                    first.types.getOrDefault(name, "missing"),
                    first.file.name()));
      }
    }
  }
}
