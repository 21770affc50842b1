package geodesic.spark.internal.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.lang3.StringUtils;

class ReportPageTest {
  private static final BufferedImage WIDE = new BufferedImage(576, 30, BufferedImage.TYPE_INT_RGB);

  static Report report(String text, double[][] points, double[][] path, double number) {
    return new Report(
        text,
        new Report.Cloud(text, points),
        List.of(new Report.Pair(text, text, text, number, path)),
        text,
        List.of(
            new Strip(
                text,
                List.of(
                    new Strip.Row(text, List.of(WIDE, WIDE)),
                    new Strip.Row(text, List.of(), List.of(text))))),
        Map.of(text, 1L),
        List.of(new Report.Failure(text, text, text, text)),
        new double[] {number},
        List.of(new Report.Loss(1, number, number)),
        new double[] {number},
        number,
        List.of(new Report.Setting(text, text)),
        List.of(text),
        null,
        List.of());
  }

  /** Ends the data where a browser would. */
  private static JsonObject data(String html) {
    return JsonParser.parseString(
            StringUtils.substringBetween(html, "type=\"application/json\">", "</script"))
        .getAsJsonObject();
  }

  @Example
  void usersTextStaysTextAndNothingIsFetched() {
    String text = "</script><b id=mine>&amp; \"{{scripts}}\" {{data}} $1 \\ <!-- größe";
    String html = ReportPage.html(report(text, new double[][] {{0}}, new double[0][], 1));
    assertThat(html).doesNotContain("<b id=mine>", "<!--", "innerHTML", "://", " src=", " href=");
    JsonObject data = data(html);
    assertThat(data.get("title").getAsString()).isEqualTo(text);
    assertThat(data.getAsJsonArray("advice").get(0).getAsString()).isEqualTo(text);
  }

  @Example
  void theStraightLengthCountsEveryDimension() {
    double[][] path = {{0, 0, 0, 0, 0}, {9, 9, 9, 9, 9}, {1, 1, 1, 2, 3}};
    JsonObject data = data(ReportPage.html(report("run", path, path, 1)));
    JsonObject pair = data.getAsJsonArray("pairs").get(0).getAsJsonObject();
    assertThat(pair.get("straight").getAsDouble()).isEqualTo(4);
    assertThat(pair.get("path")).isEqualTo(data.get("points"));
  }

  @Example
  void whatIsNotFiniteIsLeftOut() {
    double[][] broken = {{Double.NaN, 1}};
    JsonObject data = data(ReportPage.html(report("run", broken, broken, Double.NaN)));
    assertThat(data.toString()).doesNotContain("NaN");
    assertThat(data.getAsJsonArray("points")).isEmpty();
    assertThat(data.getAsJsonArray("residuals")).isEmpty();
  }

  @Property(tries = 40, seed = "1")
  void dataOfUpToThreeDimensionsKeepsItsShapeInAnySpace(
      @ForAll @IntRange(min = 1, max = 40) int dimension,
      @ForAll @IntRange(min = 1, max = 3) int rank,
      @ForAll long seed) {
    Random random = new Random(seed);
    double[][] basis = new double[rank][];
    for (int k = 0; k < rank; k++) {
      basis[k] = random.doubles(dimension, -1, 1).toArray();
    }
    List<double[]> points = new ArrayList<>();
    for (int n = 0; n < 30; n++) {
      double[] weights = random.doubles(rank).toArray();
      double[] point = new double[dimension];
      for (int i = 0; i < dimension; i++) {
        point[i] = 1e6;
        for (int k = 0; k < rank; k++) {
          point[i] += weights[k] * basis[k][i];
        }
      }
      points.add(point);
    }
    ScatterProjection view = new ScatterProjection(points);
    assertThat(view.varianceShown()).isCloseTo(1, within(1e-6));
    double[] first = points.get(0);
    double widest = points.stream().mapToDouble(p -> distance(first, p)).max().orElseThrow();
    double widestShown =
        points.stream()
            .mapToDouble(p -> distance(view.place(first), view.place(p)))
            .max()
            .orElseThrow();
    for (double[] point : points) {
      assertThat(distance(view.place(first), view.place(point)) / widestShown)
          .isCloseTo(distance(first, point) / widest, within(1e-3));
    }
  }

  private static double distance(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += (a[i] - b[i]) * (a[i] - b[i]);
    }
    return Math.sqrt(sum);
  }
}
