package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.manifold.DistanceFunction;
import geodesic.spark.TestSpark;
import geodesic.spark.internal.io.Coordinates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands on a learned unit sphere. */
public class CalculusCommandsTest {
  private static final Path MODEL = Path.of("../lib-geodesic/src/test/resources/geodesic/model/v1");
  private static final double HALF = Math.sqrt(0.5);

  @TempDir Path folder;
  private Path points;

  /** The unit sphere, as a distance. */
  public static final class Shell implements DistanceFunction {
    @Override
    public int dimension() {
      return 3;
    }

    @Override
    public double resolution() {
      return 0.05;
    }

    @Override
    public double[] distances(double[][] points) {
      return Arrays.stream(points)
          .mapToDouble(p -> Math.abs(Math.hypot(p[0], Math.hypot(p[1], p[2])) - 1))
          .toArray();
    }
  }

  @BeforeEach
  void writePoints() throws IOException {
    TestSpark.session();
    points =
        write(
            "points.csv",
            """
            id,z0,z1,z2,the.kind,status
            1,1,0,0,7,old
            2,0,1,0,7,old
            3,0,0,1,8,new
            4,0,0,3,,new
            5,nan,0,0,8,new
            """);
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private Outcome run(String command, Object... more) {
    List<Object> words = new ArrayList<>(List.of(command, "--model", MODEL, "--points", points));
    words.addAll(List.of("--output", folder.resolve(command)));
    words.addAll(List.of(more));
    return Outcome.of(words.toArray());
  }

  private List<Row> read(String command, String order) {
    return TestSpark.session()
        .read()
        .parquet(folder.resolve(command).toString())
        .orderBy(order)
        .collectAsList();
  }

  private static List<String> statuses(List<Row> rows) {
    return rows.stream().map(row -> row.<String>getAs("status")).toList();
  }

  private static void assertVector(Row row, String column, double... expected) {
    assertThat(Coordinates.of(row, row.fieldIndex(column))).containsExactly(expected, within(0.06));
  }

  @Test
  void eachVelocityGivesOneShot() throws IOException {
    Path velocities =
        write(
            "v.csv",
            "id,v0,v1,v2,name\n1,2,1.5,0,a\n1,0,0,1,b\n4,1,0,0,c\n9,1,0,0,d\n2,inf,0,0,e\n");
    assertThat(run("shoot", "--velocities", velocities, "--segments", 4).assertDone().out())
        .contains("5 shots", "converged 2, off_manifold 1, invalid 2", "across the manifold");
    List<Row> rows = read("shoot", "name");
    assertThat(rows.get(0).schema().fieldNames())
        .containsExactly("id", "status", "message", "length", "reached", "removed", "path", "name");
    assertThat(statuses(rows))
        .containsExactly("converged", "converged", "off_manifold", "invalid", "invalid");
    assertThat(rows.get(0).<Double>getAs("removed")).isCloseTo(2, within(0.06));
    assertThat(rows.get(3).<String>getAs("message")).isEqualTo("no point has the id 9");
    Row end =
        TestSpark.session()
            .read()
            .parquet(folder.resolve("shoot").toString())
            .where("name = 'a'")
            .selectExpr("path[4] as z")
            .first();
    assertVector(end, "z", Math.cos(1.5), Math.sin(1.5), 0);
  }

  @Test
  void logarithmsCanBeTransported() throws IOException {
    run("log", "--pairs", write("ab.csv", "source,target\n1,2\n")).assertDone();
    assertVector(read("log", "source").get(0), "velocity", 0, Math.PI / 2, 0);
    Path pairs = write("pairs.csv", "source,target,n\n1,2,1\n1,3,2\n2,3,3\n1,4,4\n");
    run(
            "transport",
            "--pairs",
            pairs,
            "--velocities",
            folder.resolve("log"),
            "--velocity-id-column",
            "source")
        .assertDone();
    List<Row> rows = read("transport", "n");
    assertThat(statuses(rows)).containsExactly("converged", "converged", "invalid", "off_manifold");
    assertVector(rows.get(0), "velocity", -Math.PI / 2, 0, 0);
    assertVector(rows.get(1), "velocity", 0, Math.PI / 2, 0);
    assertThat(rows.get(2).<String>getAs("message")).isEqualTo("no velocity has the source id 2");
  }

  @Test
  void anAnalogyTakesItsThirdPointFromAColumn() throws IOException {
    Path triples = write("triples.csv", "source,target,b\n1,2,3.0\n2,1,\n3,1,2.5\n");
    run("transport", "--pairs", triples, "--analogy", "B").assertDone();
    List<Row> rows = read("transport", "source");
    assertThat(statuses(rows)).containsExactly("converged", "invalid", "invalid");
    assertVector(rows.get(0), "z", 0, 0, 1);
  }

  @Test
  void eachLabelHasAMeanAndSoHasNone() {
    assertThat(run("mean", "--label-column", "the.kind").assertDone().out())
        .contains("3 means", "leave members out");
    List<Row> rows = read("mean", "`the.kind`");
    assertThat(statuses(rows)).containsExactly("off_manifold", "converged", "converged");
    assertVector(rows.get(1), "z", HALF, HALF, 0);
    assertThat(rows.get(2).<Long>getAs("count")).isEqualTo(2);
    assertThat(rows.get(2).<Long>getAs("used")).isEqualTo(1);
  }

  @Test
  void farPointsAreProjectedTooAndColumnsTravelAlong() {
    run("project").assertDone();
    List<Row> rows = read("project", "id");
    assertThat(statuses(rows))
        .containsExactly("converged", "converged", "converged", "off_manifold", "invalid");
    assertThat(rows.get(3).<Double>getAs("distance")).isCloseTo(2, within(0.01));
    assertThat(rows.get(3).<Integer>getAs("dimension")).isEqualTo(2);
    assertThat(rows.get(0).<String>getAs("point_status")).isEqualTo("old");
    assertThat(rows.get(0).<Long>getAs("the.kind")).isEqualTo(7);
  }

  @Test
  void mistakesAreRefusedBeforeAnythingIsWritten() throws IOException {
    Path flat = write("flat.csv", "id,v0,v1\n1,0.5,0.5\n");
    Path pairs = write("pairs.csv", "source,target\n1,2\n");
    run("shoot", "--velocities", flat).assertRefused("2 coordinates", "--velocity-columns");
    run("shoot", "--velocities", points, "--penalty", 50).assertRefused("--solver paper");
    run("transport", "--pairs", pairs).assertRefused("--velocities", "--analogy");
    run("transport", "--pairs", pairs, "--analogy", "b").assertRefused("'b'", "source, target");
    Outcome.of(
            "shoot",
            "--manifold",
            Shell.class.getName(),
            "--points",
            points,
            "--velocities",
            points,
            "--output",
            folder.resolve("shoot"))
        .assertRefused("distance function", "no derivative");
    assertThat(folder.resolve("shoot")).doesNotExist();
    assertThat(folder.resolve("transport")).doesNotExist();
  }
}
