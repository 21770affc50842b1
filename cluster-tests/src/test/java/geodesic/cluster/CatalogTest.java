package geodesic.cluster;

import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.io.CleanupMode.ON_SUCCESS;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Real Iceberg, Delta and Hive tables as inputs. Iceberg has no release for Spark 4.3, so this is
 * 3.5.
 */
class CatalogTest {
  private static final int PAIRS = 200;

  /** One file of points without ids, whose labels tell their places. */
  private static final String NUMBERED =
      "SELECT array(cos(id), sin(id), 0) z, 'row ' || id label FROM range(0, %d, 1, 1)";

  @TempDir(cleanup = ON_SUCCESS)
  static Path folder;

  private static Child spark;

  @BeforeAll
  static void start() throws Exception {
    Sphere.writePoints(folder.resolve("points.csv"));
    Sphere.writePairs(folder.resolve("pairs.csv"), PAIRS);
    List<List<String>> settings =
        Stream.of(
                "spark.sql.catalogImplementation=hive",
                "spark.sql.catalog.lake=org.apache.iceberg.spark.SparkCatalog",
                "spark.sql.catalog.lake.type=hadoop",
                "spark.sql.catalog.lake.warehouse=" + folder.resolve("lake"),
                "spark.hadoop.fs.troubled.impl=" + TroubledDisk.class.getName(),
                "spark.hadoop."
                    + TroubledDisk.STATEMENT
                    + "paths=INSERT INTO lake.db.pairs VALUES (0, 1)",
                "spark.hadoop."
                    + TroubledDisk.STATEMENT
                    + "delta-paths=DELETE FROM delta_points WHERE id < 700",
                "spark.sql.extensions=io.delta.sql.DeltaSparkSessionExtension",
                "spark.sql.catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog",
                "spark.databricks.delta.snapshotPartitions=1",
                // Each command has a new session, and compiling Delta's queries would take most of
                // its time.
                "spark.sql.codegen.wholeStage=false")
            .map(setting -> List.of("--conf", setting))
            .toList();
    SparkHome home = SparkHome.of("3.5", folder);
    spark =
        Child.start(
            folder,
            Map.of(),
            home.commandLoop(
                "",
                "--master",
                "local[2]",
                "--jars",
                Built.ICEBERG + "," + Built.DELTA + "," + Built.DELTA_STORAGE,
                settings));
    String csv =
        "CREATE TEMPORARY VIEW %s USING csv OPTIONS (path '%<s.csv', header true, inferSchema true)";
    spark.ask(
        0,
        "sql",
        csv.formatted("points"),
        csv.formatted("pairs"),
        // The first snapshot is wrong, and its files stay in the folder.
        "CREATE TABLE lake.db.points USING iceberg PARTITIONED BY (half) AS SELECT id, y x, x y, -z z, id % 2 half FROM points LIMIT 99",
        "INSERT OVERWRITE lake.db.points SELECT *, id % 2 FROM points",
        "CREATE TABLE lake.db.pairs USING iceberg AS SELECT * FROM pairs",
        "CREATE TABLE lake.db.ragged USING iceberg AS SELECT if(id = 2, array(1d), array(cos(id), sin(id), 0)) z FROM range(0, 5, 1, 1)",
        "CREATE TABLE in_hive STORED AS TEXTFILE AS SELECT id, array(x, y, z) embedding FROM points",
        "CREATE TABLE delta_points USING delta AS SELECT * FROM points",
        "CREATE TABLE marked USING delta TBLPROPERTIES (delta.enableDeletionVectors = true) AS "
            + NUMBERED.formatted(6),
        "DELETE FROM marked WHERE label = 'row 2'",
        "SET parquet.block.size = 1024",
        "CREATE TABLE rewritten USING delta AS " + NUMBERED.formatted(500),
        "DELETE FROM rewritten WHERE label = 'row 2'");
  }

  @AfterAll
  static void stop() {
    spark.close();
  }

  private static String solve(int code, String points, String pairs, Object output)
      throws Exception {
    return spark.ask(
        code,
        "solve",
        "--model",
        Built.SPHERE_MODEL,
        "--points",
        points,
        "--pairs",
        pairs,
        "--output",
        output);
  }

  @Test
  void aJobKeepsToOneSnapshotAndAResumeToTheSame() throws Exception {
    String points = "table:lake.db.points";
    Path paths = folder.resolve("paths");
    assertThat(solve(1, points, "table:lake.db.pairs", "troubled://" + paths))
        .contains("No space left");

    String refusal = solve(2, points, "table:lake.db.pairs", paths);
    Matcher change =
        Pattern.compile(
                "since then --pairs was the snapshot (table:lake.db.pairs@\\d+) and is now the snapshot \\S+ Undo")
            .matcher(refusal);
    assertThat(change.find()).as(refusal).isTrue();

    assertThat(solve(0, points, change.group(1), paths)).contains("kept 200 of 200");
    Sphere.assertSolved(paths, PAIRS);
    assertThat(paths.resolve("_geodesic.json")).content().contains(change.group(1));
  }

  @Test
  void rowsAreNumberedAndBadOnesNamedByTheirPlace() throws Exception {
    List<Object> project =
        List.of(
            "project",
            "--model",
            Built.SPHERE_MODEL,
            "--points",
            "table:lake.db.ragged",
            "--output",
            "projected");
    assertThat(spark.ask(2, project))
        .contains("lake/db/ragged/data/", "row 3: its vector has 1 value");

    spark.ask(0, project, "--skip-bad-rows");
    assertThat(Sphere.rows(folder.resolve("projected")))
        .extracting(row -> Sphere.id(row, "id"))
        .containsExactlyInAnyOrder(0, 1, 3, 4);
  }

  /** A resumed job counts on each partition of its input to hold the rows that it held before. */
  @Test
  void aTableOfManyCommitsIsSplitAlikeInEveryRun() throws Exception {
    String row = "INSERT INTO lake.db.grown SELECT %d, array(rand(), rand())";
    spark.ask(
        0,
        "sql",
        "CREATE TABLE lake.db.grown (id int, z array<double>) USING iceberg",
        IntStream.range(0, 12).mapToObj(row::formatted).toList());
    List<List<Integer>> orders = new ArrayList<>();
    for (String output : List.of("once", "again")) {
      spark.ask(
          0, "encode", "--input", "table:lake.db.grown", "--encoder", "pca:1", "--output", output);

      orders.add(
          Sphere.rows(folder.resolve(output)).stream().map(code -> Sphere.id(code, "id")).toList());
    }
    assertThat(orders.get(0)).hasSize(12).isEqualTo(orders.get(1));
    // Iceberg would otherwise cut the table by the number of cores.
    assertThat(Sphere.parts(folder.resolve("once"))).hasSize(1);
  }

  @Test
  void theFolderOfAnIcebergTableIsNeitherReadNorWritten() throws Exception {
    for (String files : List.of("lake/db/points", "lake/db/points/data")) {
      assertThat(solve(2, files, "random:1", "out")).contains("an Iceberg table", "table:NAME");
    }
    assertThat(solve(2, "table:lake.db.points", "random:1", "lake/db/points/out"))
        .contains("lies inside");
    assertThat(solve(2, "table:lake.db.points@7", "random:1", "out"))
        .contains("Cannot read table:lake.db.points@7", "snapshot");
    assertThat(solve(2, "table:lake.db.absent", "random:1", "out")).contains("cannot be found");
  }

  @Test
  void aJobOnADeltaTableKeepsToOneVersionAndAResumeToTheSame() throws Exception {
    Path paths = folder.resolve("delta-paths");
    assertThat(solve(1, "table:delta_points", "pairs.csv", "troubled://" + paths))
        .contains("No space left");
    assertThat(solve(2, "table:delta_points", "pairs.csv", paths))
        .contains(
            "was the snapshot table:delta_points@0 and is now the snapshot table:delta_points@1");
    assertThat(solve(0, "table:delta_points@0", "pairs.csv", paths)).contains("kept 200 of 200");
    Sphere.assertSolved(paths, PAIRS);

    assertThat(project("delta_points").keySet())
        .isEqualTo(IntStream.range(700, Sphere.POINTS).boxed().collect(toSet()));
    assertThat(solve(2, "spark-warehouse/delta_points", "random:1", "out"))
        .contains("a Delta table", "table:NAME");
  }

  @Test
  void aDeletionVectorLeavesAGapInTheNumbersOfRows() throws Exception {
    assertThat(project("marked"))
        .isEqualTo(Map.of(0, "row 0", 1, "row 1", 3, "row 3", 4, "row 4", 5, "row 5"));
  }

  /** Delta does not tell the positions of such rows, and several tasks share the file. */
  @Test
  void aDeltaTableWithoutDeletionVectorsIsNumberedToo() throws Exception {
    Path small =
        Files.writeString(folder.resolve("small.conf"), "spark.sql.files.maxPartitionBytes = 4096");
    assertThat(project("rewritten", "--config", small))
        .hasSize(499)
        .allSatisfy((id, label) -> assertThat(label).isEqualTo("row " + (id < 2 ? id : id + 1)));
  }

  /** The label of each id, or an empty text, as a command reads them. */
  private static Map<Integer, String> project(String table, Object... options) throws Exception {
    spark.ask(
        0,
        "project",
        "--model",
        Built.SPHERE_MODEL,
        "--points",
        "table:" + table,
        "--output",
        table,
        List.of(options));
    return Sphere.rows(folder.resolve(table)).stream()
        .collect(
            toMap(
                row -> Sphere.id(row, "id"),
                row -> row.getType().containsField("label") ? row.getString("label", 0) : ""));
  }

  @Test
  void aTableInHivesOwnFormatIsRead() throws Exception {
    solve(0, "table:in_hive", "pairs.csv", "from-hive");
    Sphere.assertSolved(folder.resolve("from-hive"), PAIRS);
  }
}
