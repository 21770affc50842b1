package geodesic.spark.cli;

import geodesic.spark.internal.io.TableName;
import geodesic.spark.internal.io.catalog.CatalogEntry;
import geodesic.spark.internal.io.output.Dependency;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.spark.sql.RuntimeConfig;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A command's inputs of the form {@code table:NAME}. Each is looked up once, before the command
 * runs, and its option is set to {@code table:NAME@SNAPSHOT}. So the check of the output, every
 * later read and the output's record all mean the same rows, even if the table is written to
 * meanwhile.
 */
final class InputTables {
  /** The options that take points, pairs or data. */
  private static final List<String> OPTIONS =
      List.of("--input", "--points", "--to", "--pairs", "--samples", "--velocities", "--distances");

  private static final String ICEBERG_PLANS_IN_PARALLEL = "iceberg.scan.plan-in-worker-pool";
  private static final String ICEBERG_SPLITS_BY_CORES =
      "spark.sql.iceberg.read.adaptive-split-size.enabled";

  private final Supplier<SparkSession> spark;

  /** By their options, without dashes. */
  private final Map<String, CatalogEntry> tables = new TreeMap<>();

  InputTables(Supplier<SparkSession> spark) {
    this.spark = spark;
  }

  /** Starts Spark if an option names a table. */
  void pin(CommandSpec command) {
    Map<String, CatalogEntry> found = new HashMap<>();
    for (OptionSpec option : command.options()) {
      Object value = option.getValue();
      if (value instanceof String input
          && TableName.isTable(input)
          && Arrays.stream(option.names()).anyMatch(OPTIONS::contains)) {
        splitAlikeInEveryRun();
        CatalogEntry table =
            found.computeIfAbsent(input, unused -> CatalogEntry.find(spark.get(), input));
        tables.put(option.longestName().substring(2), table);
        option.setValue(table.name().toString());
      }
    }
  }

  /**
   * A resumed job counts on each partition of its input to hold the rows that it held before. Left
   * to itself, Iceberg takes files in the order in which its threads find them, and cuts them by
   * the number of cores. It reads the property once, when it is first used.
   */
  private void splitAlikeInEveryRun() {
    System.getProperties().putIfAbsent(ICEBERG_PLANS_IN_PARALLEL, "false");
    RuntimeConfig settings = spark.get().conf();
    settings.set(ICEBERG_SPLITS_BY_CORES, settings.get(ICEBERG_SPLITS_BY_CORES, "false"));
  }

  /** The inputs that are paths. */
  List<String> without(List<String> inputs) {
    return inputs.stream()
        .filter(
            input ->
                tables.values().stream().noneMatch(table -> table.name().toString().equals(input)))
        .toList();
  }

  /** The folders of the tables, which an output must keep out of. */
  List<String> folders() {
    return tables.values().stream().flatMap(table -> table.folders(spark.get()).stream()).toList();
  }

  /** An option's value, in the words of a message that says that it has changed. */
  String describe(String option, String value) {
    CatalogEntry table = tables.get(option);
    return table != null && table.name().snapshot() != null ? "the snapshot " + value : value;
  }

  /**
   * A snapshot never changes, whatever is added to its folder. Other tables count by their files.
   */
  List<Dependency> dependencies() {
    List<Dependency> dependencies = new ArrayList<>();
    tables.forEach(
        (option, table) ->
            dependencies.add(
                new Dependency(
                    "the table in --" + option,
                    table.contents(spark.get()),
                    table.name().snapshot() != null ? List.of() : table.folders(spark.get()))));
    return dependencies;
  }
}
