package geodesic.spark.internal.report;

import geodesic.BadInputException;
import geodesic.embedding.DiffusionEmbedding;
import geodesic.internal.linalg.Scaling;
import geodesic.spark.internal.io.stored.StoredTable;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.report.Report.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.jspecify.annotations.Nullable;

/**
 * The stored results that a report is about.
 *
 * @param model the model that the paths were solved with, if they had one
 */
record ReportInputs(@Nullable ModelSummary model, StoredTable table, PathSample paths) {
  /** A browser still turns a scatter plot of so many points smoothly. */
  private static final int MOST_POINTS = 4000;

  /** Long vectors get fewer points, since the driver finds their principal axes. */
  private static final int MOST_COORDINATES = 2_000_000;

  private static final List<String> LISTED_OPTIONS =
      List.of("encoder", "pairs", "metric", "decoder", "constraint", "pull", "solver");

  static ReportInputs open(Configuration hadoop, @Nullable String model, String paths) {
    ModelSummary summary = model == null ? null : ModelSummary.of(ModelFolder.read(hadoop, model));
    StoredTable table = new StoredTable(hadoop, paths);
    ReportInputs inputs = new ReportInputs(summary, table, PathSample.of(table));
    inputs
        .paths
        .pairs()
        .forEach(pair -> inputs.requireDimension("The paths", pair.path()[0].length));
    return inputs;
  }

  /** The options that the paths were solved with, by name. */
  Map<String, String> options() {
    return table.made().options();
  }

  /** The values of an option that takes a list, which is recorded as [first, second]. */
  @Nullable List<String> listOption(String name) {
    String recorded = options().get(name);
    return recorded == null ? null : List.of(recorded.replaceAll("^\\[|]$", "").split(", "));
  }

  String metric() {
    return options().getOrDefault("metric", "euclidean").toLowerCase(Locale.ROOT);
  }

  Scaling scaling() {
    return model == null ? Scaling.NONE : model.contents().scaling();
  }

  /** The number of coordinates of a point, or 0 if nothing tells it. */
  int dimension() {
    if (model != null) {
      return model.coordinates();
    }
    return paths.pairs().isEmpty() ? 0 : paths.pairs().get(0).path()[0].length;
  }

  void requireDimension(String what, int coordinates) {
    if (dimension() > 0 && coordinates != dimension()) {
      throw new BadInputException(
          "%s have %d coordinates, but the %s %d. Name the ones that belong together."
              .formatted(
                  what, coordinates, model == null ? "paths have" : "model has", dimension()));
    }
  }

  /** The most points of a dimension that a report draws. */
  static int mostPoints(int dimension) {
    return Math.max(1, Math.min(MOST_POINTS, MOST_COORDINATES / Math.max(1, dimension)));
  }

  /** What the scatter plot shows: the given points, else the landmarks, else the paths' ends. */
  Report.Cloud cloud(ShownPoints shown) {
    DiffusionEmbedding picture = model == null ? null : model.picture();
    if (shown.points().length > 0) {
      return new Report.Cloud("sample points", shown.points(), shown.labels(), picture);
    }
    if (model != null) {
      double[][] landmarks = model.landmarks(mostPoints(dimension()));
      return new Report.Cloud("landmarks of the model", landmarks, List.of(), picture);
    }
    double[][] ends =
        paths.pairs().stream()
            .flatMap(pair -> List.of(pair.path()[0], pair.path()[pair.path().length - 1]).stream())
            .toArray(double[][]::new);
    return new Report.Cloud("ends of paths", ends);
  }

  List<Setting> settings() {
    List<Setting> settings = new ArrayList<>(model == null ? List.of() : model.settings());
    if (!paths.pairs().isEmpty()) {
      int segments = paths.pairs().get(0).path().length - 1;
      settings.add(new Setting("Segments", Integer.toString(segments)));
    }
    for (String option : LISTED_OPTIONS) {
      String value = options().get(option);
      if (value != null) {
        settings.add(new Setting("--" + option, value));
      }
    }
    return settings;
  }
}
