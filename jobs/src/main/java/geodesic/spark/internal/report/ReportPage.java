package geodesic.spark.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import geodesic.embedding.DiffusionEmbedding;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Renders a {@link Report} as one page that needs nothing else. Users' text reaches the page only
 * as JSON with its markup escaped, and the scripts only ever set it as text.
 */
public final class ReportPage {
  private static final Gson GSON = new Gson();

  private ReportPage() {}

  /** The page, to be saved as UTF-8. Values that are not finite are left out of the pictures. */
  public static String html(Report report) {
    String scripts = resource("view.js") + resource("charts.js") + resource("page.js");
    // The data goes in last, so that a placeholder inside a user's text stays as it is.
    return resource("page.html")
        .replace("{{style}}", resource("page.css"))
        .replace("{{scripts}}", scripts)
        .replace("{{data}}", GSON.toJson(data(report)));
  }

  private static JsonObject data(Report report) {
    JsonObject data = new JsonObject();
    data.addProperty("title", report.title());
    data.addProperty("cloud", report.cloud().name());
    data.addProperty("metric", report.metric());
    addGeometry(data, report);
    data.add("strips", StripJson.tree(report.strips()));
    data.add("neighbours", StripJson.tree(report.neighbours()));
    data.add("failures", GSON.toJsonTree(report.failures()));
    data.add("statusCounts", GSON.toJsonTree(new TreeMap<>(report.statusCounts())));
    data.add("residuals", GSON.toJsonTree(finiteAndSorted(report.residuals())));
    data.add("spectrum", GSON.toJsonTree(finiteAndSorted(report.spectrum())));
    data.addProperty("dimension", finite(report.dimension()));
    JsonArray losses = new JsonArray();
    for (Report.Loss loss : report.losses()) {
      JsonObject entry = new JsonObject();
      entry.addProperty("step", loss.step());
      entry.addProperty("training", finite(loss.training()));
      entry.addProperty("heldOut", finite(loss.heldOut()));
      losses.add(entry);
    }
    data.add("losses", losses);
    data.add("settings", GSON.toJsonTree(report.settings()));
    data.add("advice", GSON.toJsonTree(report.advice()));
    data.addProperty("legend", Evaluation.LEGEND);
    data.add("evaluation", GSON.toJsonTree(report.evaluation()));
    return data;
  }

  private static void addGeometry(JsonObject data, Report report) {
    List<double[]> points = finiteRows(report.cloud().points());
    List<double[]> fitted =
        points.isEmpty()
            ? report.pairs().stream().flatMap(pair -> finiteRows(pair.path()).stream()).toList()
            : points;
    DiffusionEmbedding embedding = report.cloud().embedding();
    List<double[]> drawn = drawn(fitted, embedding);
    ScatterProjection view =
        new ScatterProjection(drawn.isEmpty() ? List.of(new double[0]) : drawn);
    Function<List<double[]>, JsonElement> places =
        rows -> GSON.toJsonTree(drawn(rows, embedding).stream().map(view::place).toList());
    data.addProperty("latentDimension", fitted.isEmpty() ? 0 : fitted.get(0).length);
    data.addProperty("embedded", embedding != null);
    data.addProperty("varianceShown", finite(view.varianceShown()));
    data.add("points", places.apply(points));
    List<String> labels = report.cloud().labels();
    data.add(
        "labels",
        GSON.toJsonTree(
            IntStream.range(0, labels.size())
                .filter(i -> Vectors.isFinite(report.cloud().points()[i]))
                .mapToObj(labels::get)
                .toList()));
    JsonArray pairs = new JsonArray();
    for (Report.Pair pair : report.pairs()) {
      List<double[]> path = finiteRows(pair.path());
      JsonObject entry = new JsonObject();
      entry.addProperty("source", pair.source());
      entry.addProperty("target", pair.target());
      entry.addProperty("status", pair.status());
      entry.addProperty("straight", finite(distanceOfEnds(path)));
      entry.addProperty("length", finite(pair.length()));
      entry.add("path", places.apply(path));
      entry.add("line", places.apply(straightLine(path)));
      pairs.add(entry);
    }
    data.add("pairs", pairs);
  }

  /**
   * The points, or their embeddings. A point that is too far out to have one is drawn at the
   * origin.
   */
  private static List<double[]> drawn(
      List<double[]> points, @Nullable DiffusionEmbedding embedding) {
    return embedding == null
        ? points
        : embedding.embed(points.toArray(double[][]::new)).stream()
            .map(found -> Arrays.copyOf(Floats.widened(found.vector()), embedding.size()))
            .toList();
  }

  /**
   * The straight line between a path's ends. It gets as many nodes, since an embedding bends it.
   */
  private static List<double[]> straightLine(List<double[]> path) {
    int last = path.size() - 1;
    return IntStream.rangeClosed(0, last)
        .mapToObj(n -> Vectors.between(path.get(0), path.get(last), (double) n / Math.max(1, last)))
        .toList();
  }

  private static double distanceOfEnds(List<double[]> path) {
    if (path.isEmpty()) {
      return Double.NaN;
    }
    return Vectors.distance(path.get(0), path.get(path.size() - 1));
  }

  private static List<double[]> finiteRows(double[][] rows) {
    return Arrays.stream(rows).filter(Vectors::isFinite).toList();
  }

  private static double[] finiteAndSorted(double[] values) {
    return Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  private static String resource(String name) {
    try (InputStream in = ReportPage.class.getResourceAsStream(name)) {
      return new String(Objects.requireNonNull(in, name).readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
