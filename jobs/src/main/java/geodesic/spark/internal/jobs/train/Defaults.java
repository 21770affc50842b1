package geodesic.spark.internal.jobs.train;

import static java.util.Objects.requireNonNullElse;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scalars;
import java.util.Arrays;

/** Chooses the recipe from the data. Lengths are shares of the data's RMS radius. */
final class Defaults {
  /** Past this, the projection blurs the shape of the whole. */
  private static final double LARGEST_SIGMA = 0.2;

  private static final double SMALLEST_SIGMA = 0.005;
  private static final double FINE_SIGMA = 0.03;
  private static final double ROUGH_SIGMA = 0.1;

  /** On rough data sigma follows the samples down to this, below which no small network can. */
  private static final double FINEST_ON_ROUGH = 0.02;

  private static final int NARROWEST_ON_ROUGH = 128;

  /** A network of this width is not widened, since solving would take four times as long. */
  static final int WIDE_ENOUGH = 256;

  /** The steps below are for so many workers. */
  private static final int USUAL_WORKERS = 2;

  /** However many workers share the training, the optimiser needs so many steps to settle. */
  private static final int FEWEST_STEPS = 1000;

  /** A small set is learned soon, and after that its gaps would be learned as holes. */
  private static final double STEPS_PER_ROOT_OF_POINTS = 60;

  private static final int MOST_STEPS = 8000;

  private Defaults() {}

  /**
   * The recipe.
   *
   * @param growth how many times wider than usual the network is, where the user left that open
   */
  static Recipe recipe(
      Survey survey, Scales scales, long points, TrainOptions options, int growth) {
    Double given = options.sigma();
    double scale = survey.normalisation().scale();
    int axes = survey.variances().length;
    double sigma = given == null ? sigma(scales, axes) : given / scale;
    if (sigma < 1e-4 || sigma > 1) {
      throw new BadInputException(
          "--sigma %s is in the points' units, where their RMS radius is %.3g. Give from %.3g to %.3g."
              .formatted(given, scale, 1e-4 * scale, scale));
    }
    boolean isRough = needsGraph(scales, axes);
    int usualWidth =
        growth
            * Math.max(
                isRough ? narrowestOnRough(axes) : 0, width(scales, survey.variances(), sigma));
    int width = requireNonNullElse(options.width(), options.quality().width(usualWidth));
    int steps =
        (int)
            Scalars.clamp(
                STEPS_PER_ROOT_OF_POINTS * Math.sqrt((double) points), FEWEST_STEPS, MOST_STEPS);
    // On rough data the graph holds the finest detail, and further steps lower the loss little.
    steps = isRough ? Math.max(FEWEST_STEPS, steps / 2) : steps;
    Recipe recipe =
        new Recipe(
            survey.variances(),
            sigma,
            width,
            requireNonNullElse(options.depth(), 3),
            options.activation(),
            requireNonNullElse(
                options.steps(),
                options
                    .quality()
                    .steps(
                        requireNonNullElse(options.width(), usualWidth) > 128 ? steps / 2 : steps)),
            requireNonNullElse(options.batch(), 128),
            requireNonNullElse(
                options.learningRate(), 0.005 * Math.min(1, Math.sqrt(96.0 / width))));
    return isRough && given == null ? recipe.adaptiveDownTo(FINEST_ON_ROUGH) : recipe;
  }

  /**
   * The recipe for some workers. Their average is less noisy than one worker's state, so each takes
   * fewer steps. The noise falls with the root of their number, and so do the steps.
   */
  static Recipe shared(Recipe recipe, int workers, TrainOptions options) {
    if (options.steps() != null || recipe.isPaper() || workers <= USUAL_WORKERS) {
      return recipe;
    }
    int steps = (int) (recipe.steps() * Math.sqrt((double) USUAL_WORKERS / workers));
    return recipe.withSteps(Math.max(steps, Math.min(recipe.steps(), FEWEST_STEPS)));
  }

  /** A network that is much narrower than the data has axes cannot resolve it. */
  private static int narrowestOnRough(int axes) {
    return axes > 2 * NARROWEST_ON_ROUGH ? WIDE_ENOUGH : NARROWEST_ON_ROUGH;
  }

  /**
   * Whether paths must start from the samples' own graph, since no network holds their detail.
   * Where a sheet's noise is wider than the gaps between samples, their graph shows only that
   * noise.
   */
  static boolean needsGraph(Scales scales, int axes) {
    return toCloseGaps(scales) >= scales.thickness() && isRough(scales, axes, sigma(scales, axes));
  }

  /** Large enough to close the gaps between samples and span the noise, and otherwise small. */
  static double sigma(Scales scales, int axes) {
    double needed = Math.max(toCloseGaps(scales), 1.7 * scales.thickness());
    double wanted =
        scales.dimension() == 0
            ? FINE_SIGMA
            : Scalars.clamp(scales.flatUpTo() / 8, SMALLEST_SIGMA, FINE_SIGMA);
    double sigma = Math.max(needed, wanted);
    return Math.min(
        LARGEST_SIGMA, isRough(scales, axes, sigma) ? Math.max(sigma, ROUGH_SIGMA) : sigma);
  }

  static double toCloseGaps(Scales scales) {
    return Math.max(0.6 * scales.spacing(), 0.4 * scales.sparseSpacing());
  }

  /**
   * Whether the data shows no clean sheet at this scale, like strands that pass close by each other
   * or a thick cloud. Only its coarse shape can then be learned.
   */
  private static boolean isRough(Scales scales, int axes, double sigma) {
    return scales.dimension() == 0 ? axes > 3 : scales.flatUpTo() < 4 * sigma;
  }

  /** Narrow for a plain curve or surface, since the solver's time goes with the width squared. */
  private static int width(Scales scales, double[] variances, double sigma) {
    long thick = Arrays.stream(variances).filter(v -> v > sigma * sigma / 4).count();
    boolean simple = thick <= 4 && scales.dimension() <= 2 && sigma >= 0.8 * FINE_SIGMA;
    int least = simple ? 48 : 96;
    return (int) Scalars.clamp(16 * Math.ceil(3.0 * (double) thick / 16), least, 384);
  }
}
