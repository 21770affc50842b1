package geodesic.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.io.CleanupMode.ON_SUCCESS;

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

/** Real Iceberg and Hive tables as inputs. Iceberg has no release for Spark 4.3, so this is 3.5. */
class CatalogTest {
  private static final int PAIRS = 200;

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
                    + "=INSERT INTO lake.db.pairs VALUES (0, 1)")
            .map(setting -> List.of("--conf", setting))
            .toList();
    SparkHome home = SparkHome.of("3.5", folder);
    spark =
        Child.start(
            folder,
            Map.of(),
            home.commandLoop("", "--master", "local[2]", "--jars", Built.ICEBERG, settings));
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
        "CREATE TABLE in_hive STORED AS TEXTFILE AS SELECT id, array(x, y, z) embedding FROM points");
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
  void aTableInHivesOwnFormatIsRead() throws Exception {
    solve(0, "table:in_hive", "pairs.csv", "from-hive");
    Sphere.assertSolved(folder.resolve("from-hive"), PAIRS);
  }
}
