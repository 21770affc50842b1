package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.spark.TestSpark;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.meshes.Hinge;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ShellsCommandTest {
  @TempDir Path folder;

  @BeforeEach
  void writeTwoFolds() throws IOException {
    TestSpark.session();
    Files.write(folder.resolve("mesh.obj"), Hinge.folded(0).obj());
    Files.writeString(folder.resolve("three.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    Files.writeString(folder.resolve("pairs.csv"), "source,target\n0,1\n");
    Files.writeString(folder.resolve("points.csv"), row(-1) + row(2));
  }

  private static String row(double angle) {
    return Arrays.toString(Hinge.folded(angle).coordinates()).replaceAll("[\\[\\] ]", "") + "\n";
  }

  /** Runs a command into a folder of its name. An @ stands for the test's folder. */
  private Outcome run(String line) {
    List<String> words = new ArrayList<>();
    String all = line + " --manifold none --points @points.csv --output @" + line.split(" ", 2)[0];
    for (String word : all.split(" ", -1)) {
      words.add(word.replace("@", folder + "/"));
    }
    return Outcome.of(words.toArray());
  }

  private Row result(String line) {
    run(line + " --metric shells --mesh @mesh.obj").assertDone();
    String output = folder.resolve(line.split(" ", 2)[0]).toString();
    Row row = TestSpark.session().read().parquet(output).first();
    assertThat(row.<String>getAs("status")).isEqualTo("converged");
    return row;
  }

  @Test
  void pathsLogarithmsShotsAndMeansFoldAHinge() {
    assertThat(result("solve --pairs @pairs.csv --thickness 0.01").<Double>getAs("length"))
        .isCloseTo(1.5 * Hinge.PER_RADIAN, withinPercentage(0.5));
    assertThat(result("log --pairs @pairs.csv").<Double>getAs("length"))
        .isCloseTo(3 * Hinge.PER_RADIAN, withinPercentage(0.5));
    Row shot = result("shoot --velocities @log --velocity-id-column source");
    Row nodes = RowFactory.create(shot.getList(shot.fieldIndex("path")).toArray());
    assertThat(Coordinates.of(nodes, 16))
        .containsExactly(Hinge.folded(2).coordinates(), within(1e-3));
    Row mean = result("mean");
    assertThat(Hinge.angle(Coordinates.of(mean, mean.fieldIndex("z"))))
        .isCloseTo(0.5, within(0.01));
  }

  @Test
  void mistakesAreRefusedBeforeAnythingIsWritten() {
    String solve = "solve --pairs @pairs.csv ";
    run(solve + "--metric shells").assertRefused("needs --mesh");
    run(solve + "--mesh @mesh.obj").assertRefused("for --metric shells");
    run(solve + "--metric shells --mesh @gone.obj").assertRefused("gone.obj");
    run(solve + "--metric shells --mesh @pairs.csv").assertRefused("no faces");
    run(solve + "--metric shells --mesh @three.obj").assertRefused("3 vertices", "has 12");
    run(solve + "--metric shells --mesh @mesh.obj --thickness 0").assertRefused("above 0");
    assertThat(folder.resolve("solve")).doesNotExist();
  }
}
