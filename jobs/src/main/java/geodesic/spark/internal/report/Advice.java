package geodesic.spark.internal.report;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.model.Calibration;
import geodesic.solver.Status;
import geodesic.spark.internal.io.stored.StoredRecord;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.training.Training;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What looks wrong in a model and its paths, and what to do about it, in plain words. */
final class Advice {
  /** A share of the pairs below this earns no advice. The table of statuses still shows it. */
  private static final double NOTABLE = 0.01;

  /** With fewer, one path would be more than the 5% that the advice on shapes is about. */
  private static final int FEWEST_PATHS_TO_JUDGE = 20;

  /**
   * An eigenvalue of the projection's Jacobian is 1 along the data and 0 across it. Values from
   * here up to {@link #UNCLEAR_TO} are neither.
   */
  private static final double UNCLEAR_FROM = 0.3;

  private static final double UNCLEAR_TO = 0.7;

  /** The share of the paths that the advice on straight lines speaks for. */
  private static final double NEARLY_ALL = 0.95;

  /** A geodesic up to this many times its chord gains the user nothing. */
  private static final double NO_DETOUR = 1.01;

  /** A line from node to node that is below this share of its path's length cuts corners. */
  private static final double CUTS_CORNERS = 0.95;

  /** The share of such paths that earns advice. */
  private static final double NOTABLE_COARSE = 0.05;

  /** This ends one of training's warnings. It is left out if the evaluation has shown a gain. */
  private static final String DOUBT = " Straight lines may do as well.";

  private final List<String> lines = new ArrayList<>();
  private final boolean isEvaluated;
  private final boolean showsGain;

  private Advice(@Nullable Evaluation evaluation) {
    isEvaluated = evaluation != null;
    showsGain = evaluation != null && evaluation.showsGain();
  }

  static List<String> about(
      @Nullable ModelSummary model,
      PathSample paths,
      StoredRecord solved,
      boolean euclidean,
      @Nullable Evaluation evaluation) {
    Advice advice = new Advice(evaluation);
    if (model != null) {
      advice.onModel(model, solved);
    }
    advice.onStatuses(paths);
    if (euclidean && paths.converged().size() >= FEWEST_PATHS_TO_JUDGE) {
      // Lengths are those of scaled points, so the paths are compared with them in that form.
      Scaling scaling = model == null ? Scaling.NONE : model.contents().scaling();
      List<Report.Pair> scaled =
          paths.converged().stream()
              .map(
                  p ->
                      new Report.Pair(
                          p.source(), p.target(), p.status(), p.length(), scaling.apply(p.path())))
              .toList();
      advice.onDetours(scaled);
      // Paths through rough data wind at every scale, and the model chose segments for them.
      if (model == null
          || !model.contents().hasRoughSamples()
          || solved.options().containsKey("segments")) {
        advice.onSegments(scaled);
      }
    }
    for (String input : List.of("points", "pairs")) {
      long skipped = solved.counts().getOrDefault("skipped_" + input, 0L);
      advice.addIf(
          skipped > 0,
          skipped
              + " bad rows of the "
              + input
              + " were set aside. See _skipped_rows* in the paths.");
    }
    return advice.lines;
  }

  private void addIf(boolean applies, String line) {
    if (applies) {
      lines.add(line);
    }
  }

  private void onModel(ModelSummary model, StoredRecord solved) {
    String used = solved.options().getOrDefault("model-sha256", model.fingerprint());
    addIf(
        !used.equals(model.fingerprint()),
        "The paths were solved with another model. The training curve and the dimension below do"
            + " not describe them.");
    Training training = model.training();
    if (training != null) {
      training.warnings().forEach(line -> lines.add(showsGain ? line.replace(DOUBT, "") : line));
    }
    if (model.contents().hasRoughSamples()) {
      addIf(
          !isEvaluated
              && solved.options().getOrDefault("metric", "euclidean").equalsIgnoreCase("euclidean"),
          Geometry.ROUGH);
      return;
    }
    Calibration calibration = model.contents().calibration();
    addIf(
        calibration.dimension() >= model.coordinates() && model.coordinates() > 1,
        "The data fills all its "
            + model.coordinates()
            + " dimensions, so paths bend only around its gaps and edges. If you expected a thinner"
            + " shape, encode to more dimensions, or measure through a decoder with --metric"
            + " pullback.");
    long unclear =
        Arrays.stream(calibration.spectrum())
            .filter(v -> v > UNCLEAR_FROM && v < UNCLEAR_TO)
            .count();
    addIf(
        unclear > 1,
        "The data is thick: "
            + unclear
            + " directions lie neither along it nor across it, so its dimension is a rough estimate."
            + " Paths keep to the middle of the data. --constraint support lets them use all of it.");
  }

  private void onStatuses(PathSample paths) {
    addIf(paths.total() == 0, "The table of paths has no rows, because no pairs were given.");
    for (Status status : Status.values()) {
      double share = (double) paths.count(status) / (double) paths.total();
      addIf(
          status != Status.CONVERGED && share >= NOTABLE,
          percent(share) + " of the pairs are " + status.label() + ": " + remedy(status));
    }
  }

  private static String remedy(Status status) {
    return switch (status) {
      case CONVERGED -> "nothing is wrong.";
      case NOT_CONVERGED ->
          "their lengths are only the best found, or their paths bridge a gap. The message column says which. More points help with both.";
      case OFF_MANIFOLD ->
          "an end is far from all training data. Check that these points were encoded and scaled"
              + " like those.";
      case UNREACHABLE ->
          "their ends lie in separate pieces of the data. Solve with --bridge-gaps to cross the"
              + " gaps.";
      case INVALID ->
          "an id is unknown, or a point or the metric is not finite. The message column says which.";
    };
  }

  private void onDetours(List<Report.Pair> pairs) {
    double[] detours =
        pairs.stream()
            .mapToDouble(pair -> pair.length() / PathSample.chord(pair))
            .filter(Double::isFinite)
            .toArray();
    addIf(
        !showsGain && detours.length > 0 && Scalars.quantile(detours, NEARLY_ALL) < NO_DETOUR,
        "Nearly all sampled geodesics are within 1% of their straight lines. For these pairs, plain"
            + " distances and linear interpolation do as well.");
  }

  private void onSegments(List<Report.Pair> pairs) {
    double coarse =
        (double)
                pairs.stream()
                    .filter(p -> PathSample.drawnLength(p) < CUTS_CORNERS * p.length())
                    .count()
            / pairs.size();
    addIf(
        coarse >= NOTABLE_COARSE,
        percent(coarse)
            + " of the sampled paths bend more than their segments can show, so lines between their"
            + " nodes cut corners. Raise --segments.");
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, "%.0f%%", 100 * share);
  }
}
