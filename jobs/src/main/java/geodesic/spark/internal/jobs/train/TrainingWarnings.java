package geodesic.spark.internal.jobs.train;

import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Scaling;
import geodesic.internal.model.Calibration;
import geodesic.internal.model.ModelContents;
import geodesic.spark.internal.training.Sample;
import geodesic.spark.internal.training.Training;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The reasons, in plain words, why a new model may not deserve trust. */
final class TrainingWarnings {
  /** In RMS radii: neighbours this far apart are hardly nearer than two random points, at 1.4. */
  private static final double NO_NEIGHBOURHOODS = 0.85;

  /** With fewer points, ten neighbours span a large part of any cluster. */
  private static final int FEW_POINTS = 500;

  /**
   * The data is too sparse if closing its gaps takes so many times the sigma in use, or nearly the
   * largest sigma.
   */
  private static final double SIGMA_SHORTFALL = 1.5;

  private static final double NEARLY_LARGEST_SIGMA = 0.175;

  /**
   * A held-out loss of so many times the training loss is more than the noise of measuring both.
   */
  private static final double OVERFITTED = 1.25;

  /**
   * The shares of the trial's pairs from which failures, and pairs in separate pieces, are more
   * than a stray few.
   */
  private static final double MANY_FAILED = 0.05;

  private static final double MANY_UNREACHABLE = 0.01;

  /** The same for the points that float32 cannot tell from their nearest neighbours. */
  private static final double MANY_BLURRED = 0.05;

  private TrainingWarnings() {}

  /** The warnings that need no network. */
  static List<String> aboutData(Overview overview) {
    List<String> warnings = new ArrayList<>();
    Sample sample = overview.sample();
    Survey survey = overview.survey();
    Scales scales = overview.scales();
    if (sample.notFinite() > 0) {
      warnings.add(
          sample.notFinite()
              + " rows were left out, since they are not finite"
              + (overview.scaling().kind() == Scaling.Kind.UNIT
                  ? ", or are zero vectors, which --scale unit cannot scale."
                  : "."));
    }
    if (overview.scaling().isNone()) {
      warnings.addAll(ScalingChoice.advice(sample.points(), survey.variances().length));
    }
    if (survey.blurred() > MANY_BLURRED) {
      warnings.add(
          "About "
              + percent(survey.blurred())
              + " of the points lie so close to others, beside the size of the data, that float32"
              + " blurs their distances. If a few columns are much wider than the others, train with"
              + " --scale columns.");
    }
    if (survey.outliers() > 0) {
      warnings.add(
          "%d of %d sampled points lie extremely far from the rest. Such points were left out."
              .formatted(survey.outliers(), survey.outliers() + survey.points().length));
    }
    if (overview.copies() > 0) {
      warnings.add(
          percent(overview.copies())
              + " of the sampled points are near-copies of others. Each group of them counts as one"
              + " point in the graph, and its members are each other's nearest.");
    }
    if (overview.isRough()
        && (scales.spacing() > NO_NEIGHBOURHOODS || sample.distinct() < FEW_POINTS)) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "The data is too sparse to trust in detail: it has %,d points, and a point's tenth neighbour is %.2g of the RMS radius away. Straight lines may do as well. Bring more points, or fewer dimensions.",
              sample.distinct(),
              scales.spacing()));
    }
    return warnings;
  }

  /** The warning on separate pieces, where no paths were tried. */
  static List<String> aboutPieces(NeighbourGraph graph) {
    int[] pieces = graph.adjacency().pieces();
    double[] shares = new double[pieces.length];
    Arrays.stream(pieces).forEach(piece -> shares[piece] += 1.0 / pieces.length);
    double apart = 1 - Arrays.stream(shares).map(share -> share * share).sum();
    return apart > MANY_UNREACHABLE
        ? List.of(
            "The data falls into separate pieces: "
                + percent(apart)
                + " of all pairs are unreachable. --bridge-gaps joins them.")
        : List.of();
  }

  static List<String> aboutNetwork(
      Scales scales, ModelContents contents, Training.Round last, Trial trial) {
    List<String> warnings = new ArrayList<>();
    double sigma = contents.manifold().resolution();
    // On rough data the graph holds the detail, and the network is meant to fit its samples.
    boolean isRough = contents.hasRoughSamples();
    if (!isRough
        && Defaults.toCloseGaps(scales) > Math.min(SIGMA_SHORTFALL * sigma, NEARLY_LARGEST_SIGMA)) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "The data is too sparse to trust in detail: a point's tenth neighbour is %.2g of the"
                  + " RMS radius away, against a sigma of %.2g. Paths follow its coarse shape only."
                  + " Bring more points, or fewer dimensions.",
              scales.spacing(),
              sigma));
    }
    if (!isRough && last.heldOutLoss() > OVERFITTED * last.trainingLoss()) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "The network fits its training points (loss %.2f) better than others (%.2f), so the"
                  + " data is too sparse for this sigma. Bring more points, or raise --sigma.",
              last.trainingLoss(),
              last.heldOutLoss()));
    }
    Calibration calibration = contents.calibration();
    if (!isRough && calibration.dimension() >= Calibration.HIGHEST_RANK) {
      warnings.add(
          "The data fills %d or more dimensions, and paths bend in only that many at a point."
                  .formatted(Calibration.HIGHEST_RANK)
              + " Encode it to fewer.");
    }
    if (trial.failed() > MANY_FAILED) {
      warnings.add(percent(trial.failed()) + " of trial pairs failed. A larger --sigma may help.");
    }
    if (trial.unreachable() > MANY_UNREACHABLE) {
      warnings.add(
          "The data falls into separate pieces: "
              + percent(trial.unreachable())
              + " of trial pairs are unreachable. "
              + (isRough
                  ? "--bridge-gaps when solving"
                  : "A larger --sigma, or --bridge-gaps when solving,")
              + " joins them.");
    }
    return warnings;
  }

  private static String percent(double share) {
    return Math.round(100 * share) + "%";
  }
}
