package geodesic.internal.linalg;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * The principal axes of a set of points.
 *
 * @param mean the points' mean
 * @param variances in falling order
 * @param axes one unit vector for each variance
 */
public record Spectrum(double[] mean, double[] variances, double[][] axes) {
  /** The principal axes of the points. */
  public static Spectrum of(double[][] points) {
    // Summing differences from one point keeps the digits of data at a large offset.
    double[] shift = new double[points[0].length];
    for (double[] point : points) {
      Vectors.add(shift, 1.0 / points.length, Vectors.minus(point, points[0]));
    }
    double[] mean = Vectors.plus(points[0], 1, shift);
    double[][] centred = new double[points.length][];
    Arrays.setAll(centred, i -> Vectors.minus(points[i], mean));
    DMatrixRMaj rows = new DMatrixRMaj(centred);
    DMatrixRMaj covariance = CommonOps_DDRM.multTransA(rows, rows, null);
    CommonOps_DDRM.divide(covariance, points.length);
    return ofCovariance(mean, covariance);
  }

  /** The principal axes for a covariance matrix, which is used up. */
  public static Spectrum ofCovariance(double[] mean, DMatrixRMaj covariance) {
    int size = mean.length;
    double unit = Math.max(CommonOps_DDRM.elementMaxAbs(covariance), Double.MIN_NORMAL);
    CommonOps_DDRM.divide(covariance, unit);
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(size, true, true);
    if (!eigen.decompose(covariance)) {
      throw new ArithmeticException("The eigenvalues of the covariance did not converge.");
    }
    int[] order =
        IntStream.range(0, size)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -eigen.getEigenvalue(i).real))
            .mapToInt(i -> i)
            .toArray();
    double[] variances = new double[size];
    Arrays.setAll(variances, i -> unit * Math.max(0, eigen.getEigenvalue(order[i]).real));
    double[][] axes = new double[size][];
    Arrays.setAll(axes, i -> eigen.getEigenVector(order[i]).data.clone());
    return new Spectrum(mean, variances, axes);
  }
}
