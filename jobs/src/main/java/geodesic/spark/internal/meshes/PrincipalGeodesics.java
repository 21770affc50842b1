package geodesic.spark.internal.meshes;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Spectrum;
import geodesic.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Principal geodesic analysis (Fletcher, Lu, Pizer and Joshi, 2004): the principal components of
 * the logarithms at a mean, under the metric there.
 *
 * @param axes velocities at the mean, each as long as the data's standard deviation along it
 * @param deviations those standard deviations
 * @param explained their share of the variance
 * @param radius in standard deviations: how far the data reaches
 */
public record PrincipalGeodesics(
    double[][] axes, double[] deviations, double explained, double radius) {
  /** The paper's number of components. A few thousand shapes could not fill more. */
  private static final int MOST_AXES = 10;

  /** No more components are taken once they hold this share of the variance. */
  private static final double ENOUGH = 0.99;

  /** An outlier widens the ball to at most this many times what holds 90% of the data. */
  private static final double MARGIN = 1.25;

  /** The share of the shapes that are taken to be no outliers. */
  private static final double USUAL_SHARE = 0.9;

  /**
   * Analyses logarithms that are not all zero.
   *
   * @param rates for each logarithm, a vector such that their products are those of the metric
   */
  static PrincipalGeodesics of(double[][] logarithms, double[][] rates) {
    int count = logarithms.length;
    DMatrixRMaj rows = new DMatrixRMaj(rates);
    Spectrum gram =
        Spectrum.ofCovariance(new double[count], CommonOps_DDRM.multTransB(rows, rows, null));
    double total = Arrays.stream(gram.variances()).sum();
    int kept = 0;
    double explained = 0;
    while (kept < Math.min(MOST_AXES, count) && explained < ENOUGH) {
      explained += gram.variances()[kept++] / total;
    }
    double[][] axes = Vectors.zeros(kept, logarithms[0].length);
    double[] reaches = new double[count];
    for (int i = 0; i < kept; i++) {
      double[] weights = gram.axes()[i];
      Vectors.addRows(axes[i], 1 / Math.sqrt(count), weights, logarithms);
      Arrays.setAll(reaches, n -> Math.hypot(reaches[n], Math.sqrt(count) * weights[n]));
    }
    double radius =
        Math.min(
            Arrays.stream(reaches).max().orElseThrow(),
            MARGIN * Scalars.quantile(reaches, USUAL_SHARE));
    double[] deviations =
        Arrays.stream(gram.variances(), 0, kept).map(sum -> Math.sqrt(sum / count)).toArray();
    return new PrincipalGeodesics(axes, deviations, explained, radius);
  }

  /** Coordinates that are drawn evenly from the ball. */
  double[] draw(RandomGenerator random) {
    double[] draw = Vectors.unit(Vectors.gaussian(axes.length, random));
    Vectors.scale(draw, radius * Math.pow(random.nextDouble(), 1.0 / axes.length));
    return draw;
  }

  /** The distance of two sets of coordinates under the metric, over the RMS radius of the ball. */
  double relativeDistance(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      double step = deviations[i] * (a[i] - b[i]);
      sum += step * step;
    }
    return Math.sqrt(sum * (a.length + 2)) / (radius * Vectors.norm(deviations));
  }

  /** The velocity at the mean that has some coordinates. */
  double[] velocity(double[] coordinates) {
    double[] velocity = new double[axes[0].length];
    Vectors.addRows(velocity, 1, coordinates, axes);
    return velocity;
  }
}
