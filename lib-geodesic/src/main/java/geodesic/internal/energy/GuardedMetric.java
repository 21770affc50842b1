package geodesic.internal.energy;

import geodesic.BadInputException;
import geodesic.internal.failure.SystemFailure;
import geodesic.metric.Metric;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Wraps a metric so that it gives NaN where it would throw, for those points alone. A path can then
 * keep away from them, or fail without affecting others. A {@link SystemFailure} is not the points'
 * fault, and is rethrown.
 */
public final class GuardedMetric implements DelegatingMetric {
  private final Metric metric;
  private final AtomicReference<@Nullable String> firstFailure = new AtomicReference<>();
  private volatile int imageSize = 1;

  private GuardedMetric(Metric metric) {
    this.metric = metric;
  }

  /** The metric with a guard, unless it has one or needs none. */
  public static Metric of(Metric metric) {
    return metric instanceof GuardedMetric
            || metric.equals(Metric.euclidean())
            || metric.equals(Metric.diffusion())
        ? metric
        : new GuardedMetric(metric);
  }

  /**
   * A suffix for an error message that names the first failure which a metric's guard caught; empty
   * if there was none.
   */
  public static String cause(Metric metric) {
    String failure = metric instanceof GuardedMetric guarded ? guarded.firstFailure.get() : null;
    if (failure != null) {
      return " (its first failure was: " + failure + ")";
    }
    return metric instanceof DelegatingMetric layered ? cause(layered.metric()) : "";
  }

  /** The length of the last image that a metric's guard saw; 1 if there was none. */
  public static int imageSize(Metric metric) {
    return metric instanceof GuardedMetric guarded ? guarded.imageSize : 1;
  }

  /** A failure in one line. */
  public static String describe(RuntimeException failure) {
    String text = failure instanceof BadInputException ? failure.getMessage() : failure.toString();
    return Objects.requireNonNullElse(text, "").lines().findFirst().orElse("");
  }

  @Override
  public Metric metric() {
    return metric;
  }

  @Override
  public double[][] decode(double[][] points) {
    double[][] images = new double[points.length][];
    decode(points, 0, points.length, images);
    for (int i = 0; i < images.length; i++) {
      if (images[i] == null) {
        images[i] = undefined(new double[imageSize]);
      }
    }
    return images;
  }

  /**
   * Decodes a range of points. If that throws, it bisects the range to find the points at fault.
   */
  private void decode(double[][] points, int from, int to, double[][] images) {
    if (from == to) {
      return;
    }
    try {
      double[][] decoded = metric.decode(Arrays.copyOfRange(points, from, to));
      if (decoded.length != to - from
          || Arrays.stream(decoded).anyMatch(image -> image.length != decoded[0].length)) {
        throw new BadInputException("A decoder must give one image for each point, of one length.");
      }
      imageSize = decoded[0].length;
      System.arraycopy(decoded, 0, images, from, decoded.length);
    } catch (RuntimeException e) {
      note(e);
      if (to - from > 1) {
        decode(points, from, (from + to) / 2, images);
        decode(points, (from + to) / 2, to, images);
      }
    }
  }

  @Override
  public double squaredDistance(double[] a, double[] b) {
    try {
      return metric.squaredDistance(a, b);
    } catch (RuntimeException e) {
      note(e);
      return Double.NaN;
    }
  }

  @Override
  public void gradient(double[] a, double[] b, double[] byA, double[] byB) {
    try {
      metric.gradient(a, b, byA, byB);
    } catch (RuntimeException e) {
      note(e);
      undefined(byA);
      undefined(byB);
    }
  }

  @Override
  public double[] tensorTimes(double[] at, double[] vector) {
    try {
      return metric.tensorTimes(at, vector);
    } catch (RuntimeException e) {
      note(e);
      return undefined(new double[vector.length]);
    }
  }

  private void note(RuntimeException failure) {
    SystemFailure.rethrowIfBehind(failure);
    firstFailure.compareAndSet(null, describe(failure));
  }

  private static double[] undefined(double[] vector) {
    Arrays.fill(vector, Double.NaN);
    return vector;
  }
}
