package geodesic.spark.internal.jobs.evaluate;

import geodesic.BadInputException;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.FloatNormalisation;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Wording;
import geodesic.spark.internal.jobs.evaluate.Evaluation.Comparison;
import geodesic.spark.internal.jobs.labels.LabelledPoints;
import geodesic.spark.internal.jobs.table.Columns;
import geodesic.spark.internal.jobs.table.Job;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.progress.Feedback;
import geodesic.spark.internal.progress.Progress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether geodesics help on some labelled points. Spark draws a bounded sample, and the
 * driver scores it. No distance sees a label.
 */
public final class EvaluateJob {
  /** From this share of points off the data, the user is warned. */
  private static final double NOTABLE = 0.01;

  private final ManifoldModel model;
  private final Metric metric;
  private final String metricName;
  private final LabelledSample sample;
  private final List<String> warnings;
  private final long seed;
  private final @Nullable SampleAmongAll amongAll;

  /**
   * Draws the sample.
   *
   * @param metricName the name of the geometry's metric, which is scored beside those that need no
   *     decoder
   * @throws BadInputException if the model has no neighbour graph, or the labels give no two
   *     classes
   */
  public EvaluateJob(
      Geometry geometry, String metricName, PointTable points, String labelColumn, long seed) {
    Geometry inner = geometry.forScaledPoints();
    model = inner.model();
    metric = inner.metric();
    this.metricName = metricName;
    this.seed = seed;
    if (model.contents().samples() == null) {
      throw new BadInputException(
          "evaluate needs the neighbour graph of a model that was trained by version 0.2.0 or later. Train a model on your points.");
    }
    int label = Columns.label(points.rows(), labelColumn);
    LabelledPoints labelled = LabelledPoints.of(geometry.scaled(points), label, false);
    warnings = labelled.warnings();
    sample =
        LabelledSample.of(
            labelled.points(),
            label,
            new FloatNormalisation(model.contents().normalisation()),
            seed);
    if (sample.classCount() < 2) {
      throw new BadInputException(
          "Scoring needs two classes with two different points each, and the column %s has %d. Does it hold classes? %s"
              .formatted(labelColumn, sample.classCount(), String.join(" ", warnings))
              .strip());
    }
    amongAll = SampleAmongAll.of(inner, sample);
  }

  /** Scores the distances, and then the kinds of augmentation. */
  @SuppressWarnings("try") // The line shows while the work runs, which has nothing to count.
  public Evaluation run(Feedback feedback) {
    try (Progress progress = feedback.progress("Scoring on the labels", "", Progress.UNKNOWN)) {
      SampleOnGraph onGraph = new SampleOnGraph(sample, model);
      int queries = amongAll == null ? DistanceScores.MOST_QUERIES : amongAll.mostQueries();
      DistanceScores distances = new DistanceScores(sample, onGraph, queries, seed);
      distances.addRoutes("--metric euclidean", model.routers().under(Metric.euclidean()));
      if (amongAll == null) {
        distances.addRoutes("--metric diffusion", model.routers().under(Metric.diffusion()));
      } else {
        distances.addRoutes("--metric diffusion", amongAll);
      }
      if (!metric.equals(Metric.euclidean()) && !metric.equals(Metric.diffusion())) {
        distances.addRoutes("--metric " + metricName, model.routers().under(metric));
      }
      distances.addVectors();
      List<Comparison> comparisons = new ArrayList<>(distances.comparisons());
      if (model.contents().hasNetwork()) {
        comparisons.addAll(new AugmentationScores(sample, onGraph, model, seed).comparisons());
      }
      return new Evaluation(sample.labelled(), sample.classCount(), comparisons, notes());
    }
  }

  private List<String> notes() {
    Endpoint[] ends =
        model
            .routers()
            .under(Metric.euclidean())
            .recall(Arrays.copyOf(sample.points(), sample.labelled()));
    List<String> notes = new ArrayList<>(warnings);
    if (!model.contents().hasNetwork()) {
      notes.add("The model has no network, so augmentation is not scored. train --graph adds one.");
    }
    if (Objects.requireNonNull(model.contents().samples()).part() != null) {
      notes.add(
          amongAll != null
              ? "--metric diffusion is scored over the links of all the training points."
              : "The model has no links for these points, so --metric diffusion is scored over its"
                  + " own points. A table of distances would link them, and usually does better.");
    }
    if (sample.copies() > 0) {
      notes.add(
          "Left out as copies or near-copies of those: "
              + Wording.count(sample.copies(), "labelled row")
              + ".");
    }
    long far = Arrays.stream(ends).filter(end -> end.fault() != null).count();
    if (far >= NOTABLE * ends.length) {
      notes.add("Warning: " + far + " of the scored points are " + Job.FAR);
    }
    long components =
        Arrays.stream(ends)
            .filter(end -> end.fault() == null)
            .map(Endpoint::piece)
            .distinct()
            .count();
    if (components > 1) {
      notes.add(
          "The data falls into pieces, so the scores are those of tables with --bridge-gaps.");
    }
    return notes;
  }
}
