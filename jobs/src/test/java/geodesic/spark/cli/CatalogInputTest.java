package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import geodesic.spark.cli.ResumeTest.Failing;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tables of Spark's own catalog. The cluster tests have Iceberg and Hive. */
class CatalogInputTest {
  private static final String CIRCLE = "SELECT id, array(cos(id), sin(id), 0) z FROM range(40)";

  @TempDir Path folder;
  private final SparkSession spark = TestSpark.session();

  @AfterEach
  void dropTables() {
    spark.sql("DROP VIEW IF EXISTS seen");
    List.of("points", "pairs").forEach(name -> spark.sql("DROP TABLE IF EXISTS " + name));
  }

  private void create(String name, String format, String query) {
    spark.sql(
        "CREATE TABLE %s USING %s LOCATION '%s' AS %s"
            .formatted(name, format, folder.resolve(name), query));
  }

  private PointTable read(String input, InputOptions.Builder options) {
    return PointTable.read(spark, input, options.build());
  }

  private Outcome solve(String points, String pairs, Object output, Object... more) {
    List<Object> words = new ArrayList<>(List.of("solve", "--model", TestData.SPHERE_MODEL));
    words.addAll(List.of("--points", points, "--pairs", pairs, "--output", output));
    words.addAll(List.of(more));
    return Outcome.of(words.toArray());
  }

  @Test
  void aTableIsReadAsItsParquetIs() {
    create(
        "points",
        "parquet PARTITIONED BY (year)",
        "SELECT id * 0.5d x, if(id = 3, null, 2.5d) y, 'a' note, 2000 + id % 2 year FROM range(0, 4, 1, 1)");
    PointTable table = read("table:default.points", InputOptions.builder());

    assertThat(table.rows().orderBy("id").collectAsList())
        .extracting(row -> row.getLong(0) + " " + row.getList(1) + " " + row.get(2) + row.get(3))
        .containsExactly(
            "0 [0.0, 2.5] a2000", "1 [1.0, 2.5] a2000", "2 [0.5, 2.5] a2001", "3 [1.5, NaN] a2001");
    assertThat(table.notes()).isEqualTo(read(folder + "/points", InputOptions.builder()).notes());
  }

  @Test
  void badRowsAreNamedOrSetAside() throws IOException {
    create(
        "points",
        "parquet",
        "SELECT id, if(id = 2, array(1d), array(id, if(id = 1, null, 5d))) z FROM range(0, 4, 1, 1)");
    assertThatThrownBy(() -> read("table:points", InputOptions.builder()))
        .hasMessageContainingAll(folder + "/points/part-", "row 3: its vector has 1 value");

    PointTable table = read("table:points", InputOptions.builder().skipBadRows(true));
    assertThat(table.rows().orderBy("id").collectAsList())
        .extracting(row -> row.getList(1).toString())
        .containsExactly("[0.0, 5.0]", "[1.0, NaN]", "[3.0, 5.0]");
    Path kept = folder.resolve("kept");
    table.skipped().save(kept.toString());
    assertThat(Objects.requireNonNull(kept.toFile().listFiles())[0])
        .content()
        .contains("\"row\":3", "[1.0]");
  }

  @Test
  void aFormatThatDoesNotPlaceItsRowsNeedsIds() {
    create("points", "orc", "SELECT id, if(id = 2, array(1d), array(id, 5d)) z FROM range(4)");
    assertThatThrownBy(() -> read("table:points", InputOptions.builder()))
        .hasMessageContaining("table:points, the row '{\"id\":2");
    assertThat(read("table:points", InputOptions.builder().skipBadRows(true)).count()).isEqualTo(3);
    assertThatThrownBy(
            () -> read("table:points", InputOptions.builder().skipBadRows(true).idColumn("none")))
        .hasMessageContainingAll("no order", "--id-column");
  }

  @Test
  void aResumeIsRefusedOnceTheFilesOfATableHaveChanged() throws IOException {
    create("points", "parquet", CIRCLE);
    create("pairs", "json", "SELECT id source, id + 1 target FROM range(39)");
    String storage = Failing.class.getName();
    spark.sparkContext().hadoopConfiguration().set("fs.failing.impl", storage);
    for (String name : List.of("kept", "stale")) {
      Failing.ROOM.set(1);
      assertThat(solve("table:points", "table:pairs", "failing://" + folder.resolve(name)).code())
          .isOne();
      assertThat(folder.resolve(name + "/_UNFINISHED")).exists();
    }

    assertThat(solve("table:points", "table:pairs", folder.resolve("kept")).assertDone().err())
        .contains("Resuming");
    assertThat(spark.read().parquet(folder + "/kept").select("length").collectAsList())
        .hasSize(39)
        .allMatch(row -> Math.abs(((Number) row.get(0)).doubleValue() - 1) < 0.02);

    spark.sql("INSERT INTO pairs VALUES (0, 2)");
    Outcome refused = solve("table:points", "table:pairs", folder.resolve("stale"));
    refused.assertRefused("the files of the table in --pairs have changed");
    assertThat(refused.err()).doesNotContain("--points");
  }

  @Test
  void anOutputKeepsOutOfATableAndOfItsPartitionsElsewhere() {
    create("points", "parquet PARTITIONED BY (part)", "SELECT *, 1 part FROM (" + CIRCLE + ")");
    Path elsewhere = folder.resolve("elsewhere");
    spark.sql("SELECT 40L id, array(0d, 0d, 1d) z").write().parquet(elsewhere.toString());
    spark.sql("ALTER TABLE points ADD PARTITION (part = 2) LOCATION '" + elsewhere + "'");

    solve("table:points", "random:2", folder.resolve("points/out")).assertRefused("lies inside");
    solve("table:points", "random:2", elsewhere.resolve("out")).assertRefused("lies inside");
    solve("table:points", "random:2", folder.resolve("points"), "--overwrite")
        .assertRefused("is the input");
    solve("table:points", "random:2", folder, "--overwrite").assertRefused("holds the input");

    Path paths = folder.resolve("paths");
    solve("table:points", "random:2", paths).assertDone();
    Outcome.of(
            "report",
            "--paths",
            paths,
            "--model",
            TestData.SPHERE_MODEL,
            "--points",
            "table:points",
            "--output",
            folder.resolve("points/page.html"))
        .assertRefused("lies in it");
  }

  @Test
  void mistakesAreNamed() {
    create("points", "parquet", CIRCLE);
    spark.sql("CREATE VIEW seen AS SELECT * FROM points");
    spark.conf().set("spark.sql.catalog.absent", "no.such.Catalog");
    Path out = folder.resolve("out");

    solve("table:pints", "random:2", out).assertRefused("table:pints", "cannot be found");
    solve("table:lake.db.points", "random:2", out).assertRefused("spark.sql.catalog.NAME");
    solve("table:absent.db.points", "random:2", out).assertRefused("no.such.Catalog", "--jars");
    solve("table:points; DROP TABLE points", "random:2", out)
        .assertRefused("not the name of a table");
    solve("table:points@3", "random:2", out).assertRefused("Time travel");
    solve("table:seen", "random:2", out).assertRefused("is a view");
    solve("table:points", "random:2", "table:out").assertRefused("where files are needed");
    solve("table:points", "random:2", out, "--labels", "y.npy").assertRefused("--label-column");
    assertThat(out).doesNotExist();
  }
}
