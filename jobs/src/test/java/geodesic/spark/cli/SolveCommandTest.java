package geodesic.spark.cli;

import static geodesic.spark.TestData.SPHERE_MODEL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Sphere;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SolveCommandTest {
  private static final double[][] POINTS = new Sphere(3, 1).sample(50, 1);

  @TempDir Path folder;
  private Path points;
  private Path output;

  @BeforeEach
  void writePoints() throws IOException {
    TestSpark.session();
    points =
        TestData.csv(
            folder.resolve("points.csv"),
            POINTS,
            "100,0,0,1",
            "101,0,0,-1",
            "102,0.0001,0,1",
            "103,0,0,0",
            "104,NaN,0,1",
            "105,0,9,0");
    output = folder.resolve("out [1]");
  }

  private Outcome solve(Object pairs, Object... more) {
    Stream<Object> fixed =
        Stream.of(
            "solve",
            "--model",
            SPHERE_MODEL,
            "--points",
            points,
            "--pairs",
            pairs,
            "--output",
            output);
    return Outcome.of(Stream.concat(fixed, Stream.of(more)).toArray());
  }

  private Dataset<Row> paths() {
    return TestSpark.session().read().parquet(output.toString().replace("[", "\\["));
  }

  @Test
  void eachHardPairGetsOneRowWithItsStatusAndLength() throws IOException {
    Path pairs =
        Files.write(
            folder.resolve("pairs.csv"),
            List.of(
                "source,target,length",
                "100,100,a",
                "100,102,b",
                "100,101,c",
                "100,103,d",
                "105,100,e",
                "100,104,f",
                "999,100,g",
                "0,1,h",
                "0,1,i"));
    assertThat(solve(pairs, "--segments", 8).assertDone().out())
        .contains("converged 5", "off_manifold 2", "invalid 2", "kernel: vector");

    List<Row> rows =
        paths()
            .orderBy("pair_length")
            .select("status", "length", "message", "path")
            .collectAsList();
    assertThat(rows)
        .extracting(row -> row.getString(0))
        .containsExactly(
            "converged",
            "converged",
            "converged",
            "off_manifold",
            "off_manifold",
            "invalid",
            "invalid",
            "converged",
            "converged");
    assertThat(rows.get(0).getDouble(1)).isZero();
    assertThat(rows.get(1).getDouble(1)).isCloseTo(1e-4, within(1e-8));
    assertThat(rows.get(2).getDouble(1)).isCloseTo(Math.PI, within(0.02));
    assertThat(rows.subList(3, 7)).allMatch(row -> row.isNullAt(1) && row.isNullAt(3));
    assertThat(rows.get(5).getString(2)).contains("target", "not finite");
    assertThat(rows.get(6).getString(2)).contains("source", "999");
    assertThat(rows.get(7).getDouble(1))
        .isEqualTo(rows.get(8).getDouble(1))
        .isCloseTo(Math.acos(Vectors.dot(POINTS[0], POINTS[1])), within(0.02));

    Row ends =
        paths().where("pair_length = 'h'").selectExpr("path[0]", "path[8]", "size(path)").head();
    for (int end = 0; end < 2; end++) {
      assertThat(ends.<Float>getList(end))
          .containsExactly((float) POINTS[end][0], (float) POINTS[end][1], (float) POINTS[end][2]);
    }
    assertThat(ends.getInt(2)).isEqualTo(9);
  }

  @Test
  void mistakesAreRefusedAndLeaveWhatExists() throws IOException {
    solve("random:0").assertRefused("random:0", "positive");
    solve("random:5", "--segments", 5000).assertRefused("segments", "5000");
    solve("random:5", "--segmnets", 8).assertRefused("--segmnets");
    solve(folder.resolve("none.csv")).assertRefused("none.csv");
    solve(Files.writeString(folder.resolve("pairs.csv"), "source,weight,note\n1,2,x\n"))
        .assertRefused("target");
    assertThat(output).doesNotExist();

    solve("random:5").assertDone();
    solve("random:7").assertRefused("--overwrite");
    TestData.csv(points, new double[][] {{1, 0}, {0, 1}});
    solve("random:7", "--overwrite").assertRefused("2 coordinates", "3");
    TestData.csv(points, POINTS, "7,1,0,0");
    solve("random:7", "--overwrite").assertRefused("7");
    assertThat(paths().count()).isEqualTo(5);
  }
}
