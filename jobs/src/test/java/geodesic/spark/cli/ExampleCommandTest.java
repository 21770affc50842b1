package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExampleCommandTest {
  @TempDir Path folder;

  @BeforeEach
  void startSpark() {
    TestSpark.session();
  }

  private static double percentile(String figures, String path) {
    Matcher line = Pattern.compile(path + ":.*percentile ([\\d.]+)%").matcher(figures);
    assertThat(line.find()).as(figures).isTrue();
    return Double.parseDouble(line.group(1));
  }

  @Test
  void theDemosGeodesicsStayNearerToTrueLettersThanStraightLines() throws IOException {
    Path run = folder.resolve("demo");
    Outcome outcome =
        Outcome.of(
                "demo",
                "--output",
                run,
                "--autoencoder-steps",
                250,
                "--autoencoder-width",
                48,
                "--steps",
                300,
                "--width",
                48,
                "--pairs",
                "random:60")
            .assertDone();
    assertThat(percentile(outcome.out(), "geodesic"))
        .isLessThan(0.8 * percentile(outcome.out(), "straight line"));
    assertThat(run.resolve("model/model.json")).exists();
    assertThat(run.resolve("report.html")).content().contains("Demo", "data:image/png");
    assertThat(ImageIO.read(run.resolve("strips.png").toFile()).getWidth()).isGreaterThan(800);
    Outcome.of("demo", "--output", run).assertRefused("--overwrite");
  }

  @Test
  void aUsersMeshesComeBackAsObjFiles() throws IOException {
    Path meshes = Files.createDirectory(folder.resolve("my meshes [1]"));
    for (int n = 0; n < 10; n++) {
      String tip = "v 0.5 " + -Math.cos(n / 5.0) + " " + Math.sin(n / 5.0);
      String text = "v 0 0 0\nv 1 0 0\nv 0.5 1 0\n" + tip + "\nf 1 2 3\nf 2 1 4\n";
      Files.writeString(meshes.resolve("=" + n + ".OBJ"), text);
    }
    Path run = folder.resolve("run");
    Outcome.of(
            "example",
            "meshes",
            "--input",
            meshes,
            "--new-shapes",
            200,
            "--output",
            run,
            "--autoencoder-steps",
            200,
            "--autoencoder-width",
            24,
            "--steps",
            200,
            "--pairs",
            "random:10")
        .assertDone();
    assertThat(run.resolve("data/distances.csv")).content().hasLineCount(101);
    assertThat(run.resolve("data/names.csv")).content().contains("0,\"'=0.OBJ\"");
    assertThat(run.resolve("figures.txt")).content().contains("passes through itself");
    try (Stream<Path> files = Files.walk(run.resolve("decoded"))) {
      assertThat(files.filter(Files::isRegularFile))
          .hasSizeGreaterThan(30)
          .allSatisfy(file -> assertThat(file).content().endsWith("f 1 2 3\nf 2 1 4\n"));
    }
  }

  @Test
  void wrongNamesAndFilesAreRefused() throws IOException {
    Path run = folder.resolve("run");
    Outcome.of("example", "cows", "--output", run).assertRefused("cows", "mocap");
    Outcome.of("example", "mocap", "--output", run).assertRefused("--input", ".asf");
    Outcome.of("example", "object", "--input", folder).assertRefused("no --input");
    Path files = Files.createDirectory(folder.resolve("files"));
    Outcome.of("example", "meshes", "--input", files, "--output", run).assertRefused(".obj");
    Files.writeString(files.resolve("one.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    Outcome.of("example", "meshes", "--input", files, "--output", run).assertRefused("least 2");
    Outcome.of("example", "meshes", "--metric", "shells").assertRefused("solve", "--mesh");
    Outcome.of("example", "object", "--new-shapes", 5).assertRefused("for the example 'meshes'");
    Files.write(files.resolve("a.asf"), new byte[] {0, -1, 10, 58});
    Files.writeString(files.resolve("a.amc"), "");
    Outcome.of("example", "mocap", "--input", files, "--output", run).assertRefused("a.asf", "ASF");
    assertThat(run).doesNotExist();
  }
}
