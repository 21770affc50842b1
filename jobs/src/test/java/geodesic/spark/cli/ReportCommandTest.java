package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import geodesic.manifold.Sphere;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import geodesic.spark.internal.report.ReportBuilder;
import geodesic.spark.internal.report.Strip;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.imageio.ImageIO;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportCommandTest {
  @TempDir static Path folder;
  private static Path run;
  private static Path paths;
  private static Path points;

  @BeforeAll
  static void solve() throws IOException {
    TestSpark.session();
    run = folder.resolve("a run [1]");
    paths = run.resolve("paths");
    FileUtils.copyDirectory(TestData.SPHERE_MODEL.toFile(), run.resolve("model").toFile());
    points = TestData.csv(folder.resolve("p.csv"), new Sphere(3, 1).sample(90, 1), "90,9,9,9");
    List<String> pairs = new ArrayList<>(List.of("source,target", "0,90", "1,777"));
    for (int i = 0; i < 40; i++) {
      pairs.add(i + "," + (i + 40));
    }
    Path listed = Files.write(folder.resolve("pairs.csv"), pairs);
    Outcome.of(
            "solve",
            "--model",
            TestData.SPHERE_MODEL,
            "--points",
            points,
            "--pairs",
            listed,
            "--output",
            paths)
        .assertDone();
  }

  private static JsonObject data(Path page) throws IOException {
    String json = StringUtils.substringBetween(Files.readString(page), "/json\">", "</script");
    return JsonParser.parseString(json).getAsJsonObject();
  }

  @Test
  void aRunIsReportedFromItsFoldersAloneAndThePageIsNotReplacedUnasked() throws IOException {
    Outcome.of("report", run).assertDone();
    JsonObject data = data(run.resolve("report.html"));
    assertThat(data.get("statusCounts").toString())
        .isEqualTo("{\"converged\":40,\"invalid\":1,\"off_manifold\":1}");
    assertThat(data.get("advice").toString()).contains("2% of the pairs are off_manifold");
    assertThat(data.get("failures").toString()).contains("777");
    assertThat(data.get("dimension").getAsInt()).isEqualTo(2);
    assertThat(data.get("cloud").getAsString()).contains("landmarks");
    assertThat(data.getAsJsonArray("residuals")).hasSize(40);
    assertThat(data.getAsJsonArray("pairs")).hasSize(8);
    for (JsonElement pair : data.getAsJsonArray("pairs")) {
      double arc = pair.getAsJsonObject().get("length").getAsDouble();
      assertThat(pair.getAsJsonObject().get("straight").getAsDouble())
          .isCloseTo(2 * Math.sin(arc / 2), within(0.02));
    }
    Outcome.of("report", run).assertRefused("--overwrite");
    Outcome.of("report", run, "--overwrite", "--title", "Second look").assertDone();
    Outcome.of("report", run, "--overwrite", "--title", "s3a://me:secret@b/x")
        .assertRefused("credential");
    assertThat(run.resolve("report.html")).content().contains("Second look");
  }

  @Test
  void pointsAndADecoderAreShown() throws IOException {
    Path page = folder.resolve("new/page.html");
    Path sheet = folder.resolve("strips.png");
    Outcome.of(
            "report",
            "--paths",
            paths,
            "--points",
            points,
            "--decoder",
            "identity",
            "--output",
            page,
            "--strips",
            sheet)
        .assertDone();
    assertThat(data(page).getAsJsonArray("points")).hasSize(91);
    assertThat(data(page).getAsJsonArray("strips")).hasSize(6);
    assertThat(ImageIO.read(sheet.toFile()).getWidth()).isGreaterThan(9 * 96);
  }

  @Test
  void framesFollowTheSphereAndTheLineCutsThroughIt() {
    // A frame's width is the point's distance from the centre, in hundredths.
    List<Strip> strips =
        new ReportBuilder(new Configuration(), null, paths.toString())
            .painter(
                z -> {
                  double radius = Math.sqrt(Arrays.stream(z).map(x -> x * x).sum());
                  return new BufferedImage(1 + (int) (100 * radius), 1, BufferedImage.TYPE_INT_RGB);
                })
            .strips();
    assertThat(strips).isNotEmpty();
    for (Strip strip : strips) {
      assertThat(strip.rows().get(0).frames()).hasSize(9).allMatch(f -> f.getWidth() >= 99);
      assertThat(strip.rows().get(1).frames().get(4).getWidth()).isLessThan(80);
    }
  }

  @Test
  void mistakesAreRefusedAndNothingIsWritten() throws IOException {
    Path page = folder.resolve("refused.html");
    Outcome.of("report").assertRefused("--paths");
    Outcome.of("report", paths).assertRefused("not a run");
    Outcome.of("report", run, "--output", paths.resolve("r.html")).assertRefused("input");
    Outcome.of("report", run, "--points", points, "--output", points, "--overwrite")
        .assertRefused("input");
    Outcome.of("report", run, "--output", page, "--strips", folder.resolve("s.png"))
        .assertRefused("--decoder");
    Path flat = TestData.csv(folder.resolve("flat.csv"), new double[5][2]);
    Outcome.of("report", run, "--output", page, "--points", flat).assertRefused("2 coordinates");
    Path copy = folder.resolve("copy");
    FileUtils.copyDirectory(paths.toFile(), copy.toFile());
    Files.createFile(copy.resolve("_UNFINISHED"));
    Outcome.of("report", "--paths", copy, "--output", page).assertRefused("unfinished");
    assertThat(page).doesNotExist();
  }
}
