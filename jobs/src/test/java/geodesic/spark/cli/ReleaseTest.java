package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import geodesic.spark.encode.Pca;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** The released commands still exist, and open the tables that release 0.1.0 wrote. */
class ReleaseTest {
  /**
   * Made with the learned sphere from the points (1, 0, 0), (0, 1, 0), (0, 0, 1), (0.6, 0, 0.8).
   */
  private static final Path TABLES = Path.of("src/test/resources/geodesic/spark/tables/v1");

  private static final double RIGHT_ANGLE = Math.PI / 2;
  private static final double FROM_2_TO_3 = Math.acos(0.8);

  @TempDir Path folder;

  @Test
  void eachCommandKeepsItsOptions() throws IOException {
    Map<String, CommandLine> commands = Main.commandLine(Main.COMMANDS).getSubcommands();
    Map<String, List<String>> released = new HashMap<>(ReleaseListing.read("options.txt"));
    assertThat(released).hasSize(19);
    // That release hid this command and called it internal: only its own Python package spoke to
    // it.
    released.remove("bridge");
    assertThat(commands.keySet()).containsAll(released.keySet());
    released.forEach(
        (command, options) -> {
          CommandSpec spec = commands.get(command).getCommandSpec();
          List<String> names = new ArrayList<>(spec.optionsMap().keySet());
          spec.positionalParameters().forEach(parameter -> names.add(parameter.paramLabel()));
          assertThat(names).as(command).containsAll(options);
        });
  }

  private List<String[]> export(Path table, String columns) throws IOException {
    Path csv = folder.resolve(table.getFileName() + ".csv");
    Outcome.of("export", "--input", table, "--select", columns, "--output", csv).assertDone();
    return Files.readAllLines(csv).stream().skip(1).map(line -> line.split(",", -1)).toList();
  }

  private static void assertNumbers(List<String[]> rows, int column, double... expected) {
    assertThat(
            rows.stream()
                .filter(row -> !row[column].isEmpty())
                .mapToDouble(row -> Double.parseDouble(row[column]))
                .toArray())
        .containsExactly(expected, within(0.01));
  }

  @Test
  void itsPathsAreExportedAndReportedWithTheirSkippedRow() throws IOException {
    List<String[]> paths = export(TABLES.resolve("paths"), "status,length");
    assertThat(paths)
        .extracting(row -> row[0])
        .containsExactly("converged", "invalid", "converged");
    assertNumbers(paths, 1, RIGHT_ANGLE, FROM_2_TO_3);
    Path page = folder.resolve("report.html");
    Outcome.of(
            "report",
            "--model",
            TestData.SPHERE_MODEL,
            "--paths",
            TABLES.resolve("paths"),
            "--output",
            page)
        .assertDone();
    assertThat(Files.readString(page))
        .contains("1 bad rows of the points were set aside")
        .doesNotContain("solved with another model");
  }

  @Test
  void itsDistancesAreExported() throws IOException {
    assertNumbers(
        export(TABLES.resolve("distances"), "source,target,distance"),
        2,
        RIGHT_ANGLE,
        RIGHT_ANGLE,
        Math.acos(0.6),
        RIGHT_ANGLE,
        RIGHT_ANGLE,
        FROM_2_TO_3);
    assertNumbers(
        export(TABLES.resolve("nearest"), "source,rank,distance"),
        2,
        Math.acos(0.6),
        RIGHT_ANGLE,
        FROM_2_TO_3,
        FROM_2_TO_3);
  }

  private static List<Row> points(String table) {
    return PointTable.read(
            TestSpark.session(), TABLES.resolve(table).toString(), InputOptions.defaults())
        .rows()
        .orderBy("id")
        .collectAsList();
  }

  private static double[] z(Row row) {
    return row.<Double>getList(row.fieldIndex("z")).stream().mapToDouble(value -> value).toArray();
  }

  @Test
  void itsSamplesAreReadAsPointsOnTheSphere() {
    assertThat(points("samples"))
        .hasSize(4)
        .allSatisfy(
            row -> {
              assertThat(Vectors.norm(z(row))).isCloseTo(1, within(0.01));
              assertThat(row.<String>getAs("label"))
                  .isEqualTo(row.<Long>getAs("source") < 2 ? "a" : "b");
            });
  }

  @Test
  void itsPointsAreDecodedByThePcaBesideThem() {
    Pca pca = Pca.load(new Configuration(), TABLES.resolve("points").toString());
    assertThat(pca.decode(z(points("points").get(3))))
        .containsExactly(new double[] {0.6, 0, 0.8}, within(1e-6));
  }
}
