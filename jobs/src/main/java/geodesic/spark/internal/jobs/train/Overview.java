package geodesic.spark.internal.jobs.train;

import geodesic.internal.linalg.Scaling;
import geodesic.internal.neighbours.AllNearest;
import geodesic.spark.internal.jobs.graph.Placed;
import geodesic.spark.internal.jobs.graph.Placement;
import geodesic.spark.internal.training.Sample;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/**
 * What a sample shows of the data, before any long work.
 *
 * @param whole the sample as it was drawn
 * @param scaling what was done to the points before it was drawn
 * @param sample the same without its near-copies, if it has many
 * @param recipe the usual one for this data and the user's options
 */
record Overview(
    Sample whole,
    Scaling scaling,
    Sample sample,
    Survey survey,
    Scales scales,
    Recipe recipe,
    boolean isRough) {
  /** Fewer near-copies than this share do not move the medians that the scales are. */
  private static final double MANY_COPIES = 0.1;

  static Overview of(Sample whole, Scaling scaling, TrainOptions options) {
    Survey first = Survey.of(whole, options.seed());
    Sample sample = withoutCopies(whole, placement(first, options.seed()));
    Survey survey = sample.size() == whole.size() ? first : Survey.of(sample, options.seed());
    Scales scales =
        Scales.of(survey.points(), (double) survey.points().length / (double) sample.distinct());
    Recipe recipe = Defaults.recipe(survey, scales, sample.distinct(), options, 1);
    boolean isRough = !options.paperRecipe() && Defaults.isRough(scales, recipe.dimension());
    return new Overview(whole, scaling, sample, survey, scales, recipe, isRough);
  }

  /** Near-copies would make any data look like a thin sheet. */
  private static Sample withoutCopies(Sample whole, Placement placement) {
    List<Placed> points = ModelPoints.place(whole, placement);
    int[] leaders =
        new AllNearest(points.stream().map(Placed::position).toArray(float[][]::new)).leaders();
    if (leaders.length > (1 - MANY_COPIES) * points.size()
        || leaders.length < Survey.FEWEST_POINTS) {
      return whole;
    }
    var copies = points.stream().map(Placed::key).collect(Collectors.toSet());
    Arrays.stream(leaders).forEach(place -> copies.remove(points.get(place).key()));
    return whole.without(copies);
  }

  private static Placement placement(Survey survey, long seed) {
    return new Placement(survey.normalisation(), seed, survey.horizon());
  }

  /** Places all points but the outliers. */
  Placement placement(long seed) {
    return placement(survey, seed);
  }

  /** The share of the sample that was set aside as near-copies. */
  double copies() {
    return 1 - (double) sample.size() / whole.size();
  }
}
