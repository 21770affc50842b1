package geodesic.spark.internal.jobs.autoencoder;

import static java.util.Objects.requireNonNullElse;

import geodesic.BadInputException;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.network.Layer;
import geodesic.spark.internal.autoencoder.AutoencoderKind;
import geodesic.spark.internal.autoencoder.AutoencoderModel;
import geodesic.spark.internal.autoencoder.LatentSample;
import geodesic.spark.internal.autoencoder.RowScaling;
import geodesic.spark.internal.jobs.train.TrainOptions;
import geodesic.spark.internal.training.LayerState;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * How one autoencoder is trained. Its state is the encoder's layers and then the decoder's.
 *
 * @param depth the hidden layers of each half
 * @param steps the steps that each worker takes
 * @param batch the rows in a step. Half as many pairs go with them.
 */
record AutoencoderPlan(
    AutoencoderKind kind,
    RowScaling form,
    int latent,
    int width,
    int depth,
    int steps,
    int batch,
    double peakRate,
    double klWeight,
    @Nullable IsometryLoss isometry)
    implements Serializable {

  /** 100 MB of floats, which travel to each worker and back in every round. */
  private static final long MOST_WEIGHTS = 25_000_000;

  /** The share of the steps over which {@link #rampUp} rises to 1. */
  private static final double WARM_UP = 0.3;

  /** Hidden layers of each half, unless the user names a number. */
  private static final int USUAL_DEPTH = 3;

  /** Rows in a step. On a processor, many small steps get further than few large ones. */
  private static final int USUAL_BATCH = 64;

  /** The steps grow with the root of the rows, between the two bounds below. */
  private static final double STEPS_PER_ROOT_OF_ROWS = 20;

  /** Even a few rows take this long to fit. */
  private static final int FEWEST_STEPS = 1000;

  /** This bounds the time of a default run on large data. */
  private static final int MOST_STEPS = 8000;

  /** The peak learning rate up to the width below. Past it, it falls with the width's root. */
  private static final double USUAL_RATE = 0.003;

  /** Adam moves every weight alike, so a wider layer changes more in a step. */
  private static final double WIDTH_OF_USUAL_RATE = 128;

  /** The estimate of the dimension is poor where it is high, so its effect is bounded. */
  private static final int LONGEST_USUAL_CODE = 32;

  /** The same for the coordinates that keeping the distances takes. */
  private static final int MOST_ISOMETRIC_EXTRA = 16;

  /** A VAE starts with little noise, so that the decoder has something to go by. */
  private static final double FIRST_LOG_VARIANCE = -5;

  /** The same for a spherical VAE. */
  private static final double FIRST_KAPPA_PER_COORDINATE = 200;

  /** The decoder starts near the mean row. */
  private static final double FIRST_OUTPUT_GAIN = 0.1;

  /** {@link #inputGain} turns down rows with more values than this for each hidden unit. */
  private static final float INPUTS_PER_UNIT = 3;

  /** Chooses what the options leave open. */
  static AutoencoderPlan of(
      DataSurvey data, @Nullable IsometryLoss isometry, AutoencoderOptions options) {
    TrainOptions given = options.network();
    int size = data.form().size();
    int latent = requireNonNullElse(options.latent(), latent(options.kind(), data));

    int width = requireNonNullElse(given.width(), Math.max(usualWidth(data), 2 * latent));
    int depth = requireNonNullElse(given.depth(), USUAL_DEPTH);
    long weights = 2L * width * (size + (depth - 1L) * width + latent);
    if (weights > MOST_WEIGHTS) {
      throw new BadInputException(
          ("Rows of %d values and %d layers of %d make %d weights, and the limit is %d. Choose a"
                  + " smaller network, or a smaller --image-size.")
              .formatted(size, depth, width, weights, MOST_WEIGHTS));
    }
    return new AutoencoderPlan(
        options.kind(),
        data.form(),
        latent,
        width,
        depth,
        requireNonNullElse(
            given.steps(),
            (int)
                Scalars.clamp(
                    STEPS_PER_ROOT_OF_ROWS * Math.sqrt((double) data.rows()),
                    FEWEST_STEPS,
                    MOST_STEPS)),
        requireNonNullElse(given.batch(), USUAL_BATCH),
        requireNonNullElse(
            given.learningRate(), USUAL_RATE * Math.min(1, Math.sqrt(WIDTH_OF_USUAL_RATE / width))),
        requireNonNullElse(options.klWeight(), 1.0),
        isometry);
  }

  /** The width of a hidden layer: small for short rows, and else growing with the dimension. */
  private static int usualWidth(DataSurvey data) {
    int dimension = data.dimension();
    return data.form().size() <= 16 ? 64 : dimension <= 2 ? 96 : dimension <= 6 ? 128 : 160;
  }

  /**
   * In twice its dimension and one more, any manifold has room not to cross itself. Keeping its
   * distances takes more, and a sphere uses up one.
   */
  private static int latent(AutoencoderKind kind, DataSurvey data) {
    int embedding = Math.min(LONGEST_USUAL_CODE, 2 * data.dimension() + 1);
    return switch (kind) {
      case PLAIN, VAE -> Math.min(embedding, data.form().size());
      case SPHERICAL_VAE -> Math.min(embedding, data.form().size()) + 1;
      case ISOMETRIC -> embedding + Math.min(MOST_ISOMETRIC_EXTRA, 2 * data.dimension());
    };
  }

  /**
   * The share of its weight that a prior or the isometry has. The reconstruction comes first: under
   * a prior the codes would go unused, and under the isometry they would crumple.
   */
  double rampUp(int step) {
    return Math.pow(Math.min(1, (step + 1) / (WARM_UP * steps)), 3);
  }

  /**
   * Long rows are turned down in training, and the first weights turned up to match. Adam moves
   * every weight alike, so a unit with many inputs would otherwise leap at each step.
   */
  float inputGain() {
    return Math.min(1, INPUTS_PER_UNIT * width / form.size());
  }

  int pairsPerStep() {
    return (batch + 1) / 2;
  }

  List<LayerState> initialState(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<LayerState> layers = new ArrayList<>();
    addHalf(layers, form.size(), LatentSample.outputs(kind, latent), random);
    addHalf(layers, latent, form.size() + (kind.isVariational() ? form.spreads() : 0), random);

    multiply(layers.get(0).weights(), 1 / inputGain());

    float[] codeBias = layers.get(depth).bias();
    float logSpread =
        (float)
            (kind == AutoencoderKind.VAE
                ? FIRST_LOG_VARIANCE
                : Math.log(FIRST_KAPPA_PER_COORDINATE * latent));
    Arrays.fill(codeBias, latent, codeBias.length, logSpread);
    if (kind == AutoencoderKind.SPHERICAL_VAE) {
      multiply(layers.get(depth + 1).weights(), Math.sqrt(latent));
    }

    LayerState last = layers.get(layers.size() - 1);
    multiply(last.weights(), FIRST_OUTPUT_GAIN);
    for (int i = 0; i < form.size(); i++) {
      last.bias()[i] = (float) form.neutral(i);
    }
    return layers;
  }

  private void addHalf(List<LayerState> layers, int inputs, int outputs, SplittableRandom random) {
    for (int n = 0; n <= depth; n++) {
      LayerState layer =
          LayerState.initial(n == 0 ? inputs : width, n == depth ? outputs : width, random);
      // With PyTorch's weights, little of a row would reach the end of so many layers.
      multiply(layer.weights(), Math.sqrt(3));
      layers.add(layer);
    }
  }

  /** The autoencoder for trained layers, with its codes multiplied by a factor. */
  AutoencoderModel autoencoder(List<LayerState> state, double factor) {
    List<Layer> layers =
        state.stream().map(s -> new Layer(s.weights().clone(), s.bias().clone())).toList();
    multiply(layers.get(0).weights(), inputGain());
    multiply(layers.get(depth).weights(), factor);
    multiply(layers.get(depth).bias(), factor);
    multiply(layers.get(depth + 1).weights(), 1 / factor);
    return new AutoencoderModel(
        kind, form, layers.subList(0, depth + 1), layers.subList(depth + 1, layers.size()));
  }

  private static void multiply(float[] values, double factor) {
    for (int i = 0; i < values.length; i++) {
      values[i] *= (float) factor;
    }
  }
}
