package geodesic.spark.internal.jobs.train;

import static java.util.Objects.requireNonNullElse;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Spectrum;
import geodesic.spark.internal.training.Quality;
import geodesic.spark.internal.training.Rounds;
import java.util.Arrays;

/** Chooses the recipe from the data. Lengths are shares of the data's RMS radius. */
final class Defaults {
  /** Past this, the projection blurs the shape of the whole. */
  private static final double LARGEST_SIGMA = 0.2;

  /** On a clean sheet sigma stays in this range. A smaller one would need a larger network. */
  private static final double SMALLEST_SIGMA = 0.005;

  private static final double FINE_SIGMA = 0.03;

  /**
   * Where even the largest neighbourhoods are this small, a network sees the data as a few dots, as
   * it does beside one very wide column of a few values.
   */
  private static final double DOT = 2 * SMALLEST_SIGMA;

  /** Data without a clean sheet is blurred at least this much, so that it has a ridge to follow. */
  private static final double ROUGH_SIGMA = 0.1;

  /** On rough data sigma follows the samples down to this, below which no small network can. */
  private static final double FINEST_ON_ROUGH = 0.02;

  /** Rough data has more detail than a sheet, and so gets a wider network. */
  private static final int NARROWEST_ON_ROUGH = 128;

  /** A network of this width is not widened, since solving would take four times as long. */
  static final int WIDE_ENOUGH = 256;

  /** The steps below are for so many workers. */
  private static final int USUAL_WORKERS = 2;

  /** More workers raise the learning rate by at most this factor, since each descends alone. */
  private static final double MOST_RATE_GAIN = 1.3;

  /** At 2, a round would overshoot by as much as it had mended. */
  private static final double MOST_OUTER_RATE = 1.6;

  /** However many workers share the training, the optimiser needs so many steps to settle. */
  private static final int FEWEST_STEPS = 1000;

  /** A small set is learned soon, and after that its gaps would be learned as holes. */
  private static final double STEPS_PER_ROOT_OF_POINTS = 60;

  private static final int MOST_STEPS = 8000;

  /** Below this, a user's sigma would drown in the rounding of float32. */
  private static final double SMALLEST_GIVEN_SIGMA = 1e-4;

  /** Each further hidden layer slows the solver, which evaluates the network at every node. */
  private static final int DEPTH = 3;

  /** The paper's batch. */
  private static final int BATCH = 128;

  /** A wider network takes half the steps, since each costs so much more. */
  private static final int WIDEST_AT_FULL_STEPS = 128;

  /**
   * The peak learning rate up to the usual width. It falls with the root of a larger one, as the
   * weights' scale does.
   */
  private static final double PEAK_RATE = 0.005;

  /**
   * Sigma is at least so many times the data's thickness, so that the projection finds its middle.
   */
  private static final double SIGMA_PER_THICKNESS = 1.7;

  /**
   * Sigma is at least these shares of the usual and the sparse spacing, or gaps between samples
   * would be learned as holes.
   */
  private static final double SIGMA_PER_SPACING = 0.6;

  private static final double SIGMA_PER_SPARSE_SPACING = 0.4;

  /**
   * A sheet should be flat over the first number of sigmas. Below the second, the blur takes in its
   * bends, and it counts as rough.
   */
  private static final double WANTED_FLAT_SIGMAS = 8;

  private static final double FEWEST_FLAT_SIGMAS = 4;

  /** Data that fills up to so many coordinates is a solid body, which samples cover well. */
  private static final int MOST_SOLID_AXES = 3;

  /**
   * A curve or surface is plain if it spreads along at most so many axes, and needs no sigma below
   * this one.
   */
  private static final int MOST_PLAIN_AXES = 4;

  private static final double FINEST_PLAIN_SIGMA = 0.8 * FINE_SIGMA;

  /**
   * The network's width: for a plain shape, for any other, and at most. In between it grows with
   * the axes that the data spreads along.
   */
  private static final int PLAIN_WIDTH = 48;

  private static final int USUAL_WIDTH = 96;

  private static final int LARGEST_WIDTH = 384;

  private static final double UNITS_PER_AXIS = 3;

  /** The paper's network sees all axes, and mapping more would not fit the heap. */
  private static final int MOST_AXES_OF_THE_PAPER = 2048;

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
    if (options.paperRecipe() && axes > MOST_AXES_OF_THE_PAPER) {
      throw new BadInputException(
          "--recipe paper takes points of up to %d dimensions, and these have %d. Leave it out."
              .formatted(MOST_AXES_OF_THE_PAPER, axes));
    }
    double sigma = given == null ? sigma(scales, axes) : given / scale;
    if (sigma < SMALLEST_GIVEN_SIGMA || sigma > 1) {
      throw new BadInputException(
          "--sigma %s is in the points' units, where their RMS radius is %.3g. Give from %.3g to %.3g."
              .formatted(given, scale, SMALLEST_GIVEN_SIGMA * scale, scale));
    }
    boolean isRough = isRough(scales, axes);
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
            requireNonNullElse(options.depth(), DEPTH),
            options.activation(),
            requireNonNullElse(
                options.steps(),
                options
                    .quality()
                    .steps(
                        requireNonNullElse(options.width(), usualWidth) > WIDEST_AT_FULL_STEPS
                            ? steps / 2
                            : steps)),
            requireNonNullElse(options.batch(), BATCH),
            requireNonNullElse(
                options.learningRate(),
                PEAK_RATE * Math.min(1, Math.sqrt((double) USUAL_WIDTH / width))));
    return isRough && given == null ? recipe.adaptiveDownTo(FINEST_ON_ROUGH) : recipe;
  }

  /**
   * The recipe for some workers. Their average is less noisy than one worker's state, so it can
   * take fewer and longer steps. The steps fall with the fourth root of the workers: with the
   * square root, eight workers left the torus's error a fifth higher than two do, at any rate that
   * was tried.
   */
  static Recipe shared(Recipe recipe, int workers, TrainOptions options) {
    if (options.steps() != null || recipe.isPaper() || workers <= USUAL_WORKERS) {
      return recipe;
    }
    double gain = Math.pow((double) workers / USUAL_WORKERS, 0.25);
    int steps = Math.max((int) (recipe.steps() / gain), Math.min(recipe.steps(), FEWEST_STEPS));
    double rateGain = options.learningRate() == null ? Math.min(MOST_RATE_GAIN, gain) : 1;
    return recipe.withSchedule(steps, rateGain * recipe.peakRate());
  }

  /** The {@linkplain Rounds#outerRate outer learning rate}. It is 1 for up to two workers. */
  static double outerRate(Recipe recipe, int workers) {
    double most = recipe.isPaper() ? 1 : MOST_OUTER_RATE;
    return Scalars.clamp(Math.cbrt((double) workers / USUAL_WORKERS), 1, most);
  }

  /** A network that is much narrower than the data has axes cannot resolve it. */
  private static int narrowestOnRough(int axes) {
    return axes > 2 * NARROWEST_ON_ROUGH ? WIDE_ENOUGH : NARROWEST_ON_ROUGH;
  }

  /**
   * The definition of rough data, which the model records: no network holds its detail, so paths
   * must start from the samples' own graph. Where a sheet's noise is wider than the gaps between
   * samples, their graph shows only that noise.
   */
  static boolean isRough(Scales scales, int axes) {
    return scales.widest() < DOT
        || (toCloseGaps(scales) >= scales.thickness()
            && showsNoSheet(scales, axes, sigma(scales, axes)));
  }

  /** Large enough to close the gaps between samples and span the noise, and otherwise small. */
  static double sigma(Scales scales, int axes) {
    double needed = Math.max(toCloseGaps(scales), SIGMA_PER_THICKNESS * scales.thickness());
    double wanted =
        scales.dimension() == 0
            ? FINE_SIGMA
            : Scalars.clamp(scales.flatUpTo() / WANTED_FLAT_SIGMAS, SMALLEST_SIGMA, FINE_SIGMA);
    double sigma = Math.max(needed, wanted);
    return Math.min(
        LARGEST_SIGMA, showsNoSheet(scales, axes, sigma) ? Math.max(sigma, ROUGH_SIGMA) : sigma);
  }

  static double toCloseGaps(Scales scales) {
    return Math.max(
        SIGMA_PER_SPACING * scales.spacing(), SIGMA_PER_SPARSE_SPACING * scales.sparseSpacing());
  }

  /**
   * Whether the data shows no clean sheet at this scale, like strands that pass close by each other
   * or a thick cloud. Only its coarse shape can then be learned.
   */
  private static boolean showsNoSheet(Scales scales, int axes, double sigma) {
    return scales.dimension() == 0
        ? axes > MOST_SOLID_AXES
        : scales.flatUpTo() < FEWEST_FLAT_SIGMAS * sigma;
  }

  /** Narrow for a plain curve or surface, since the solver's time goes with the width squared. */
  private static int width(Scales scales, double[] variances, double sigma) {
    long thick =
        Arrays.stream(variances, 0, Spectrum.principalAxes(variances.length))
            .filter(v -> v > sigma * sigma / 4)
            .count();
    boolean simple =
        thick <= MOST_PLAIN_AXES && scales.dimension() <= 2 && sigma >= FINEST_PLAIN_SIGMA;
    int least = simple ? PLAIN_WIDTH : USUAL_WIDTH;
    return (int)
        Scalars.clamp(
            Quality.WIDTH_STEP * Math.ceil(UNITS_PER_AXIS * (double) thick / Quality.WIDTH_STEP),
            least,
            LARGEST_WIDTH);
  }
}
