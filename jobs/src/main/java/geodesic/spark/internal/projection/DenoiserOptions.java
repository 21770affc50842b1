package geodesic.spark.internal.projection;

import geodesic.BadInputException;
import java.io.Serializable;
import java.util.List;

/**
 * A diffusion model at one step of its schedule. There it was trained on {@code signal() * point +
 * level * noise}, with standard normal noise.
 *
 * @param time the value of the network's second input
 * @param shape the shape in which the network takes a point, or an empty list to have it found
 */
public record DenoiserOptions(
    String file,
    double level,
    double time,
    Prediction prediction,
    Schedule schedule,
    List<Integer> shape)
    implements Serializable {

  /** What the network gives. */
  public enum Prediction {
    NOISE,
    CLEAN,
    /** For a flow it is noise - point, and otherwise signal * noise - level * point. */
    VELOCITY
  }

  /** How the signal falls as the noise rises. */
  public enum Schedule {
    /** Variance preserving. */
    VP,
    /** Variance exploding. */
    VE,
    /** The straight lines of flow matching. */
    FLOW
  }

  /** Refuses values that no diffusion model has. */
  public DenoiserOptions {
    shape = List.copyOf(shape);
    if (!(level > 0) || Double.isInfinite(level) || (schedule != Schedule.VE && level >= 1)) {
      throw new BadInputException(
          "--denoiser-level must be above 0, and below 1 unless --denoiser-schedule is ve, not "
              + level
              + ".");
    }
    if (!Double.isFinite(time)) {
      throw new BadInputException("--denoiser-time must be finite, not " + time + ".");
    }
    if (prediction == Prediction.VELOCITY && schedule == Schedule.VE) {
      throw new BadInputException("A velocity needs --denoiser-schedule vp or flow.");
    }
    if (shape.stream().anyMatch(length -> length < 1)) {
      throw new BadInputException("--denoiser-shape takes lengths from 1, not " + shape + ".");
    }
  }

  /** The factor by which the schedule shrinks a point at this level. */
  double signal() {
    return switch (schedule) {
      case VP -> Math.sqrt(1 - level * level);
      case VE -> 1;
      case FLOW -> 1 - level;
    };
  }

  /** The clean value that the network's output stands for, given its input. */
  double clean(double input, double output) {
    return switch (prediction) {
      case NOISE -> (input - level * output) / signal();
      case CLEAN -> output;
      case VELOCITY -> (schedule == Schedule.FLOW ? input : signal() * input) - level * output;
    };
  }
}
