package geodesic.spark.internal.io.catalog;

import geodesic.BadInputException;
import geodesic.spark.internal.io.Candidate;
import geodesic.spark.internal.io.TableName;
import geodesic.spark.internal.io.Wording;
import java.net.URI;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * What the catalog says of a table. All of it is asked in SQL, so no class of a catalog is needed.
 *
 * @param name with the snapshot to read, if the table has snapshots
 * @param provider the table's format in lower case, such as {@code iceberg}
 * @param location the table's folder; null only for a table with snapshots
 * @param partitions the columns by which the rows are stored apart
 */
public record CatalogEntry(
    TableName name, String provider, @Nullable String location, Set<String> partitions) {
  static final String ICEBERG = "iceberg";
  static final String DELTA = "delta";

  /**
   * Looks a table up. Unless the input names a snapshot, the entry names the current one.
   *
   * @throws BadInputException if Spark cannot find or read it, or a change in it would not show
   */
  public static CatalogEntry find(SparkSession spark, String input) {
    TableName name = TableName.parse(input);
    try {
      CatalogEntry entry = describe(spark, name);
      var unused = entry.select(spark, "*");
      return entry;
    } catch (BadInputException e) {
      throw e;
    } catch (Exception | LinkageError e) {
      // Scala throws checked exceptions without declaring them.
      String advice = advice(e, name);
      if (advice == null) {
        throw e;
      }
      String cause = Wording.firstLine(e).replaceFirst("\\.?( SQLSTATE.*)?$", "");
      throw new BadInputException("Cannot read %s: %s. %s".formatted(input, cause, advice), e);
    }
  }

  /** Columns or expressions of the rows. Every action on them reads the same snapshot. */
  Dataset<Row> select(SparkSession spark, String columns) {
    String version = name.snapshot() == null ? "" : " VERSION AS OF " + name.snapshot();
    return spark.sql("SELECT " + columns + " FROM " + name.sql() + version);
  }

  /**
   * The columns, and the names of the files as far as Spark lists them. These tell a Delta table
   * from one that was dropped and made anew, whose versions have the same numbers.
   */
  public String contents(SparkSession spark) {
    Dataset<Row> rows = select(spark, "*");
    return rows.schema().catalogString() + Arrays.stream(rows.inputFiles()).sorted().toList();
  }

  /** The folders that hold the rows: the table's own, and those of partitions outside it. */
  public List<String> folders(SparkSession spark) {
    if (location == null) {
      return List.of();
    }
    String own = new Path(location) + "/";
    Stream<String> outside =
        Arrays.stream(select(spark, "*").inputFiles())
            .map(file -> new Path(URI.create(file)))
            .filter(file -> !(file + "/").startsWith(own))
            .map(file -> file.getParent().toString());
    return Stream.concat(Stream.of(location), outside.distinct().sorted()).toList();
  }

  private static CatalogEntry describe(SparkSession spark, TableName name) {
    Map<String, String> details = new HashMap<>();
    Set<String> partitions = new HashSet<>();
    String section = "";
    for (Row line : spark.sql("DESCRIBE TABLE EXTENDED " + name.sql()).collectAsList()) {
      String key = line.getString(0);
      if (key.startsWith("# ") && !key.equals("# col_name")) {
        section = key;
      } else if (section.equals("# Detailed Table Information")) {
        details.put(key, line.getString(1));
      } else if (section.startsWith("# Partition")) {
        // Where a partition is a function of a column, the lines are "Part 0", "Part 1" and so on.
        String column = section.equals("# Partitioning") ? line.getString(1) : key;
        partitions.add(Candidate.key(column.replace("`", "")));
      }
    }
    String provider = details.getOrDefault("Provider", "").toLowerCase(Locale.ROOT);
    String snapshot =
        name.snapshot() != null ? name.snapshot() : currentSnapshot(spark, name, provider);
    String location = details.get("Location");
    if (snapshot == null && (location == null || provider.equals("jdbc"))) {
      throw new BadInputException(
          name
              + " is a view, or a table with neither snapshots nor files, so a change in its rows would go"
              + " unnoticed. Save it with CREATE TABLE ... AS SELECT, and name that table.");
    }
    return new CatalogEntry(
        new TableName(name.name(), snapshot), provider, location, Set.copyOf(partitions));
  }

  private static @Nullable String currentSnapshot(
      SparkSession spark, TableName name, String provider) {
    return switch (provider) {
      // A table that was never written to has "none".
      case ICEBERG ->
          spark.sql("SHOW TBLPROPERTIES " + name.sql()).collectAsList().stream()
              .filter(property -> property.getString(0).equals("current-snapshot-id"))
              .map(property -> property.getString(1))
              .filter(id -> id.matches("\\d+"))
              .findAny()
              .orElse(null);
      case DELTA ->
          spark
              .sql("DESCRIBE HISTORY " + name.sql() + " LIMIT 1")
              .select("version")
              .first()
              .get(0)
              .toString();
      default -> null;
    };
  }

  /** What the user can do about a failure; null if it is not of their making. */
  private static @Nullable String advice(Throwable failure, TableName name) {
    if (ExceptionUtils.getThrowableList(failure).stream()
            .anyMatch(
                cause -> cause instanceof ClassNotFoundException || cause instanceof LinkageError)
        || Wording.firstLine(failure).contains("plugin class")) {
      return "The jar of its catalog or format is missing, or is for another Spark. Give spark-submit"
          + " the right one with --jars.";
    }
    if (failure instanceof AnalysisException || failure instanceof IllegalArgumentException) {
      return "Check the name, "
          + (name.snapshot() == null ? "" : "that the table has that snapshot, ")
          + "and that Spark's settings have its catalog: spark.sql.catalog.NAME, or for Hive spark.sql.catalogImplementation=hive.";
    }
    return null;
  }
}
