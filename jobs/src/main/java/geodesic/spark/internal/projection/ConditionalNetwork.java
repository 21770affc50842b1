package geodesic.spark.internal.projection;

import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import geodesic.spark.internal.djl.ModelFile;
import geodesic.spark.internal.projection.Session.Signature;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * A network of a point and a time that gives as many values as the point has, at one fixed time.
 *
 * @param size the number of values in a point
 * @param batch the most points that one call takes
 */
record ConditionalNetwork(ModelFile file, Signature signature, double time, int size, int batch)
    implements Serializable {

  /** Enough that the fixed cost of a call into the engine no longer counts. */
  private static final int MOST_POINTS_A_CALL = 256;

  /** 8 MB of floats, since the hidden layers take many times the memory of an input. */
  private static final int MOST_VALUES_A_CALL = 1 << 21;

  /** A few points are enough to show whether the network takes a batch. */
  private static final int TRIAL_POINTS = 5;

  /** Of the largest value: another batch size means another order of summation. */
  private static final double TOLERANCE = 1e-3;

  /** Finds out by trial how the network takes its inputs. */
  static ConditionalNetwork open(ModelFile file, int size, List<Integer> shape, double time) {
    if (!shape.isEmpty() && shape.stream().mapToDouble(n -> n).reduce(1, (a, b) -> a * b) != size) {
      throw new BadInputException(
          "The points have %d coordinates, which cannot become %s.".formatted(size, shape));
    }
    List<Signature> signatures =
        Session.of(file).signatures(size, shape).stream()
            .filter(signature -> signature.holds(time))
            .toList();
    if (signatures.isEmpty()) {
      throw new BadInputException(
          "%s takes a whole time step, not %s. Give it as --denoiser-time."
              .formatted(file.name(), time));
    }
    float[] trial = new float[TRIAL_POINTS * size];
    SplittableRandom random = new SplittableRandom(0);
    for (int at = 0; at < trial.length; at++) {
      trial[at] = random.nextFloat();
    }
    String failure = null;
    ConditionalNetwork single = null;
    for (Signature signature : signatures) {
      ConditionalNetwork network = new ConditionalNetwork(file, signature, time, size, 1);
      float[] alone;
      try {
        alone = network.apply(trial);
      } catch (BadInputException refusal) {
        failure = failure == null ? refusal.getMessage() : failure;
        continue;
      }
      if (!network.gives(alone, trial)) {
        throw new BadInputException(
            file.name() + " differs from call to call. Call model.eval() before exporting it.");
      }
      int most = Math.max(1, Math.min(MOST_POINTS_A_CALL, MOST_VALUES_A_CALL / size));
      ConditionalNetwork batched = new ConditionalNetwork(file, signature, time, size, most);
      if (batched.gives(alone, trial)) {
        return batched;
      }
      single = single == null ? network : single;
    }
    if (single == null) {
      throw new BadInputException(failure + " (See --denoiser-shape and --denoiser-time.)");
    }
    return single;
  }

  /** The outputs for points that follow each other in one array. */
  float[] apply(float[] points) {
    Session session;
    try {
      session = Session.of(file);
    } catch (BadInputException e) {
      // The file loaded when it was opened, so it is not at fault.
      throw new SystemFailure("An executor failed where the driver did not. " + e.getMessage(), e);
    }
    float[] outputs = new float[points.length];
    for (int first = 0; first < points.length; first += batch * size) {
      float[] part =
          Arrays.copyOfRange(points, first, Math.min(points.length, first + batch * size));
      float[] values = session.run(signature, part.length / size, part, time);
      if (values.length != part.length) {
        throw new BadInputException(
            "%s gives %d values for %d. A denoiser's first output has the shape of its input."
                .formatted(file.name(), values.length, part.length));
      }
      System.arraycopy(values, 0, outputs, first, values.length);
    }
    return outputs;
  }

  /** A sentence for the user on how the network is called. */
  String note() {
    return "%s takes %s as %s and the time as %s."
        .formatted(
            file.name(),
            batch == 1 ? "one point a call, which is slow," : "points",
            signature.shape(),
            signature.timeType().name().toLowerCase(Locale.ROOT));
  }

  private boolean gives(float[] expected, float[] points) {
    float[] actual;
    try {
      actual = apply(points);
    } catch (BadInputException fixedBatch) {
      return false;
    }
    double largest = 0;
    double gap = 0;
    for (int at = 0; at < actual.length; at++) {
      if (Float.isFinite(expected[at])) {
        largest = Math.max(largest, Math.abs(expected[at]));
        gap = Math.max(gap, Math.abs(actual[at] - expected[at]));
      }
    }
    return gap <= TOLERANCE * largest;
  }
}
