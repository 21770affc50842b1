package geodesic.spark.internal.io.parquet;

import static geodesic.spark.internal.io.output.HadoopFiles.literal;
import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.udf;

import geodesic.BadInputException;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.InputFile;
import geodesic.spark.internal.io.Listing;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.io.Workers;
import geodesic.spark.internal.io.dataframe.DataFrameSource;
import geodesic.spark.internal.io.text.Numbers;
import java.net.URI;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToLongFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** Opens Parquet files as one table, and knows each row's file and position. */
public final class ParquetFiles implements DataFrameSource {
  private static final Pattern ESCAPED_UTF_8 = Pattern.compile("%[89a-fA-F]\\p{XDigit}[^/]*/");

  private final Listing listing;

  private final List<ParquetFooter> footers;
  private final StructType partitions;
  private final boolean bySpark;
  private final Dataset<Row> table;

  /** Reads the footers, and checks that the files have the same columns. */
  public ParquetFiles(SparkSession spark, Workers workers, Listing listing) {
    this.listing = listing;
    List<ParquetFooter> all =
        workers.map(listing.files(), Workers.peekCost(listing.files()), ParquetFooter::read);
    List<ParquetFooter> filled = all.stream().filter(footer -> footer.rows() > 0).toList();
    footers = filled.isEmpty() ? all.subList(0, 1) : filled;
    footers.forEach(footer -> footer.requireSameColumns(footers.get(0)));
    partitions = partitions(listing);
    // Spark's reader is preferred, since only it knows MLlib's vectors. But it misreads escaped
    // UTF-8 in the names of partition folders, one character for each byte.
    bySpark =
        footers.stream()
            .allMatch(
                footer ->
                    footer.suitsSpark() && !ESCAPED_UTF_8.matcher(footer.file().name()).find());
    if (bySpark && !nanoseconds().isEmpty()) {
      // Spark refuses the whole file otherwise, and has no such option for a single read.
      spark.conf().set("spark.sql.legacy.parquet.nanosAsLong", true);
    }
    try {
      table =
          bySpark
              ? open(spark, listing, footers.size() == all.size())
              : ParquetRecords.read(spark, workers, footers, partitions);
    } catch (Exception e) {
      // Scala throws this checked exception without declaring it.
      if (e instanceof AnalysisException) {
        throw new BadInputException(
            "Spark cannot read %s: %s. Save that column in a plainer type, such as float32."
                .formatted(
                    listing.path(), Wording.firstLine(e).replaceFirst("\\.? SQLSTATE.*", "")),
            e);
      }
      throw e;
    }
  }

  private StructType partitions(Listing listing) {
    StructType schema = new StructType();
    List<Map<String, String>> folders = footers.stream().map(f -> f.file().partition()).toList();
    for (Map<String, String> folder : folders) {
      if (!List.copyOf(folder.keySet()).equals(List.copyOf(folders.get(0).keySet()))) {
        throw new BadInputException(
            "%s has files partitioned by %s and files partitioned by %s. Read them apart."
                .formatted(listing.path(), folders.get(0).keySet(), folder.keySet()));
      }
    }
    for (String name : folders.get(0).keySet()) {
      if (!footers.get(0).types().containsKey(Candidate.key(name))) {
        boolean whole =
            folders.stream()
                .map(f -> f.getOrDefault(name, ""))
                .allMatch(v -> v.isEmpty() || Numbers.isCanonical(v));
        schema = schema.add(name, whole ? DataTypes.LongType : DataTypes.StringType);
      }
    }
    return schema;
  }

  private Dataset<Row> open(SparkSession spark, Listing listing, boolean allFiles) {
    // Inferring a schema costs a job, and would turn a folder label=007 into 7.
    ParquetFooter first = footers.get(0);
    StructType schema =
        first.sparkSchema() != null
            ? (StructType) DataType.fromJson(first.sparkSchema())
            : spark.read().parquet(literal(first.file().path())).schema();
    for (StructField field : partitions.fields()) {
      schema = schema.add(field);
    }
    DataFrameReader reader = spark.read().schema(schema);
    for (ParquetFooter footer : footers) {
      if (footer.file().baseName().matches("[._].*")) {
        throw new BadInputException(
            "Spark does not read "
                + footer.file().shown()
                + ", because of how its name starts. Rename it.");
      }
    }
    // Spark lists many paths in a job, so it gets the folder wherever that means the same.
    if (allFiles
        && listing.wholeFolder()
        && footers.stream().allMatch(f -> f.file().name().matches("([^/=]+=[^/]*/)*[^/]+"))) {
      return reader.parquet(literal(listing.root()));
    }
    if (partitions.fields().length > 0) {
      reader = reader.option("basePath", listing.root());
    }
    return reader.parquet(
        footers.stream().map(f -> literal(f.file().path())).toArray(String[]::new));
  }

  @Override
  public String name() {
    return listing.path();
  }

  @Override
  public String key() {
    return listing.files().get(0).path();
  }

  @Override
  public OptionalLong bytes() {
    return OptionalLong.of(listing.bytes());
  }

  @Override
  public boolean isOneFile() {
    return listing.files().size() == 1;
  }

  @Override
  public Dataset<Row> table() {
    return table;
  }

  @Override
  public List<StructField> fields() {
    return Arrays.stream(table.schema().fields())
        .filter(f -> !f.name().equals(ParquetRecords.METADATA))
        .toList();
  }

  @Override
  public Column file() {
    return col(metadata() + ".file_path");
  }

  @Override
  public Column row() {
    return col(metadata() + ".row_index");
  }

  private String metadata() {
    return bySpark ? "_metadata" : ParquetRecords.METADATA;
  }

  @Override
  public Set<String> nanoseconds() {
    return footers.get(0).nanoseconds();
  }

  @Override
  public boolean isPartition(String column) {
    return List.of(partitions.fieldNames()).contains(column);
  }

  @Override
  public boolean mayHoldNulls(String column) {
    return isPartition(column)
        || footers.stream().anyMatch(f -> f.withNulls().contains(Candidate.key(column)));
  }

  @Override
  public long rows() {
    return footers.stream().mapToLong(ParquetFooter::rows).sum();
  }

  @Override
  public Column position() {
    if (footers.size() == 1) {
      return row();
    }
    Map<InputFile, Long> starts = new HashMap<>();
    long rows = 0;
    for (ParquetFooter footer : footers) {
      starts.put(footer.file(), rows);
      rows += footer.rows();
    }
    return ofFile(footer -> Objects.requireNonNull(starts.get(footer.file()))).plus(row());
  }

  /** The RangeIndex of pandas. If the files' ranges overlap, it is not unique, and gives no ids. */
  @Override
  public @Nullable Index index() {
    if (footers.stream().anyMatch(footer -> footer.libraries().range() == null)) {
      return null;
    }
    List<LibraryMetadata.Range> ranges =
        footers.stream()
            .map(ParquetFiles::range)
            .sorted(Comparator.comparingLong(LibraryMetadata.Range::least))
            .toList();
    LibraryMetadata.Range first = ranges.get(0);
    boolean isUsual =
        ranges.size() == 1 && first.start() == 0 && first.step() == 1 && first.name().isEmpty();
    if (isUsual
        || IntStream.range(1, ranges.size())
            .anyMatch(i -> ranges.get(i).least() <= ranges.get(i - 1).greatest())) {
      return null;
    }
    return new Index(
        first.name(),
        ofFile(f -> range(f).start()).plus(ofFile(f -> range(f).step()).multiply(row())));
  }

  private static LibraryMetadata.Range range(ParquetFooter footer) {
    return Objects.requireNonNull(footer.libraries().range());
  }

  @Override
  public List<String> indexColumns() {
    return footers.get(0).libraries().indexColumns();
  }

  @Override
  public List<String> classColumns() {
    return footers.get(0).libraries().classColumns();
  }

  /** A number that each row takes from its file. */
  private Column ofFile(ToLongFunction<ParquetFooter> number) {
    if (footers.size() == 1) {
      return functions.lit(number.applyAsLong(footers.get(0)));
    }
    Map<String, Long> numbers = new HashMap<>();
    footers.forEach(
        footer ->
            numbers.put(
                new Path(footer.file().path()).toUri().getPath(), number.applyAsLong(footer)));
    Map<String, Long> known = new ConcurrentHashMap<>();
    UDF1<String, Long> lookUp =
        file ->
            known.computeIfAbsent(
                file, uri -> Objects.requireNonNull(numbers.get(URI.create(uri).getPath()), uri));
    return udf(lookUp, DataTypes.LongType).apply(file());
  }
}
