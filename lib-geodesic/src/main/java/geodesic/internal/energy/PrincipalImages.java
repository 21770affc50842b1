package geodesic.internal.energy;

import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reduces a decoder's images to a few coordinates in which Euclidean distances are the metric's. A
 * smooth decoder maps a manifold of few dimensions into a small subspace, however large its images
 * are.
 */
public final class PrincipalImages {
  /**
   * With more coordinates than this, a quadratic patch of them would be hardly faster than the
   * decoder.
   */
  private static final int MOST_COORDINATES = 64;

  /**
   * Finding the coordinates holds hundreds of whole images at once, so larger images are not
   * reduced.
   */
  private static final int LARGEST_IMAGE = 1 << 14;

  /** The share of any step's squared length that the coordinates may lose. */
  private static final double LOST = 2e-3;

  /**
   * W counts as a multiple of the squared distance if their ratio varies by less than this share.
   */
  private static final double ROUNDING = 1e-6;

  /** A step that was not used to find the coordinates may lose this many times as much. */
  private static final double LOST_ELSEWHERE = 5;

  private final Metric metric;
  private final Normalisation normalisation;
  private final double[][] basis;

  private PrincipalImages(Metric metric, Normalisation normalisation, double[][] basis) {
    this.metric = metric;
    this.normalisation = normalisation;
    this.basis = basis;
  }

  /**
   * Finds the coordinates by Gram-Schmidt with pivoting, from some short steps on the manifold.
   *
   * @param from where each step starts, in normalised coordinates
   * @return null unless W is a multiple of the images' squared distance, and few coordinates will
   *     do
   */
  public static @Nullable PrincipalImages of(
      Metric metric, Normalisation normalisation, double[][] from, double[][] to) {
    if (metric.decode(new double[][] {normalisation.toUser(from[0])})[0].length > LARGEST_IMAGE) {
      return null;
    }
    double[][] starts = decode(metric, normalisation, from);
    double[][] ends = decode(metric, normalisation, to);
    double factor =
        metric.squaredDistance(starts[0], ends[0]) / Vectors.squaredDistance(starts[0], ends[0]);
    List<double[]> rests = new ArrayList<>();
    for (int n = 0; n < starts.length; n++) {
      double ratio =
          metric.squaredDistance(starts[n], ends[n]) / Vectors.squaredDistance(starts[n], ends[n]);
      if (!(Math.abs(ratio / factor - 1) < ROUNDING)) {
        return null;
      }
      rests.add(Vectors.unit(Vectors.minus(ends[n], starts[n])));
    }
    List<double[]> basis = new ArrayList<>();
    while (basis.size() < MOST_COORDINATES) {
      double[] longest = Collections.max(rests, Comparator.comparingDouble(Vectors::norm));
      if (Vectors.dot(longest, longest) <= LOST) {
        return new PrincipalImages(metric, normalisation, basis.toArray(double[][]::new));
      }
      double[] axis = Vectors.unit(longest.clone());
      rests.forEach(rest -> Vectors.add(rest, -Vectors.dot(rest, axis), axis));
      basis.add(axis);
    }
    return null;
  }

  private static double[][] decode(
      Metric metric, Normalisation normalisation, double[][] positions) {
    return metric.decode(
        Arrays.stream(positions).map(normalisation::toUser).toArray(double[][]::new));
  }

  /** The number of coordinates. */
  public int size() {
    return basis.length;
  }

  /**
   * The reduced images of a position and of some others around it, up to a common factor. The first
   * is NaN if the reduction loses too much of any step from it.
   */
  public double[][] around(double[][] positions) {
    double[][] whole = decode(metric, normalisation, positions);
    double[][] images =
        Arrays.stream(whole)
            .map(image -> Vectors.coordinates(basis, image))
            .toArray(double[][]::new);
    for (int n = 1; n < images.length; n++) {
      if (!(Vectors.squaredDistance(images[n], images[0])
          >= (1 - LOST_ELSEWHERE * LOST) * Vectors.squaredDistance(whole[n], whole[0]))) {
        Arrays.fill(images[0], Double.NaN);
      }
    }
    return images;
  }
}
