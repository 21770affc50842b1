package geodesic.spark.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonArray;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BrowserTest {
  private static final double[][] HELIX =
      IntStream.range(0, 200)
          .mapToObj(i -> new double[] {Math.cos(i / 10.0), Math.sin(i / 10.0), i / 100.0})
          .toArray(double[][]::new);

  /** The mean x of the canvas's painted pixels, as a share of its width. */
  private static final String CENTRE_OF_INK =
      """
      (() => {
        const canvas = document.querySelector("#view");
        const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
        copy.drawImage(canvas, 0, 0);
        const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
        let sum = 0, count = 0;
        for (let i = 0; i < data.length / 4; i++) {
          if (data[4 * i + 3] > 200) { sum += i % canvas.width; count++; }
        }
        return sum / count / canvas.width;
      })()""";

  @TempDir static Path folder;
  private static Browser browser;
  private Path page;

  @BeforeAll
  static void start() throws IOException {
    browser = new Browser(folder.resolve("profile"));
  }

  @AfterAll
  static void stop() throws IOException {
    if (browser != null) {
      browser.close();
    }
  }

  private void open(Report report, int width) throws IOException {
    page = Files.writeString(Files.createTempFile(folder, "", ".html"), ReportPage.html(report));
    browser.open(page, width);
  }

  @AfterEach
  void nothingFailedAndNothingWasFetched() {
    assertThat(browser.complaints()).isEmpty();
    assertThat(browser.requests())
        .filteredOn(url -> !url.startsWith("data:image/png"))
        .containsExactly(page.toUri().toString());
  }

  @Test
  void halfATurnWithTheMouseMirrorsThePicture() throws IOException {
    double[][] offCentre = {{1, 0, 1}, {0.9, -0.3, 1.1}};
    open(ReportPageTest.report("run", HELIX, offCentre, 1), 1280);
    JsonArray corner =
        browser
            .evaluate(
                "view.scrollIntoView(); [view.getBoundingClientRect().x, view.getBoundingClientRect().y]")
            .getAsJsonArray();
    double x = corner.get(0).getAsDouble() + 50;
    double y = corner.get(1).getAsDouble() + 50;
    double before = browser.evaluate(CENTRE_OF_INK).getAsDouble();
    assertThat(before).isGreaterThan(0.6);
    browser.mouse("mousePressed", x, y);
    browser.mouse("mouseMoved", x + 150 * Math.PI, y);
    browser.mouse("mouseReleased", x + 150 * Math.PI, y);
    assertThat(browser.evaluate(CENTRE_OF_INK).getAsDouble()).isCloseTo(1 - before, within(0.03));
  }

  @Test
  void usersTextStaysTextAndFitsANarrowScreen() throws IOException {
    String text = "</script><b id=mine>&amp; <img src=x.png> größe " + "w".repeat(80);
    open(ReportPageTest.report(text, HELIX, HELIX, 1), 360);
    for (String place :
        List.of("h1", "#advice li", "figcaption", "figure span", ".texts li", "td.id", "dd")) {
      assertThat(browser.evaluate("document.querySelector('" + place + "').textContent"))
          .extracting(value -> value.getAsString())
          .isEqualTo(text);
    }
    assertThat(browser.evaluate("document.querySelectorAll('#mine').length").getAsInt()).isZero();
    assertThat(browser.evaluate("[...document.images].map((i) => i.naturalWidth)").toString())
        .isEqualTo("[192,192]");
    assertThat(browser.evaluate("document.documentElement.scrollWidth").getAsInt())
        .isLessThanOrEqualTo(360);
  }

  @Test
  void aReportOfNothingStillDraws() throws IOException {
    double[] none = {};
    open(
        new Report(
            "empty",
            new Report.Cloud("points", new double[0][]),
            List.of(),
            "euclidean",
            List.of(),
            Map.of(),
            List.of(),
            none,
            List.of(),
            none,
            Double.NaN,
            List.of(),
            List.of(),
            null,
            List.of()),
        800);
    assertThat(browser.evaluate("document.body.innerText").getAsString())
        .contains("0 pairs")
        .doesNotContain("NaN", "undefined", "decode");
  }
}
