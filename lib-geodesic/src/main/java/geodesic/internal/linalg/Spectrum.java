package geodesic.internal.linalg;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.CommonOps_MT_DDRM;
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
  /** A full decomposition takes a time that is cubic in the coordinates: seconds for so many. */
  private static final int WIDEST_IN_FULL = 1024;

  /**
   * For points with more coordinates, only so many axes are found. A network of the usual width can
   * use no more.
   */
  private static final int LEADING_AXES = 256;

  /** How many principal axes are worth finding among so many coordinates. */
  public static int principalAxes(int dimension) {
    return dimension <= WIDEST_IN_FULL ? dimension : LEADING_AXES;
  }

  /** The principal axes of the points. */
  public static Spectrum of(double[][] points) {
    double[] mean = mean(points);
    DMatrixRMaj rows = centred(points, mean);
    DMatrixRMaj covariance = CommonOps_DDRM.multTransA(rows, rows, null);
    CommonOps_DDRM.divide(covariance, points.length);
    return ofCovariance(mean, covariance);
  }

  /**
   * Approximates the first principal axes of points in random order, by one step of subspace
   * iteration that starts from some of the points. The result is exact if the points span no more
   * axes than that.
   */
  public static Spectrum leading(double[][] points, int count) {
    double[] mean = mean(points);
    DMatrixRMaj rows = centred(points, mean);
    double[][] start = new double[count][];
    Arrays.setAll(start, i -> Vectors.minus(points[i % points.length], mean));
    DMatrixRMaj weights = CommonOps_DDRM.transpose(coordinates(rows, basis(start)), null);
    DMatrixRMaj basis = basis(CommonOps_MT_DDRM.mult(weights, rows, null).get2DData());
    Spectrum within = of(coordinates(rows, basis).get2DData());
    DMatrixRMaj axes = CommonOps_MT_DDRM.mult(new DMatrixRMaj(within.axes), basis, null);
    return new Spectrum(mean, within.variances, axes.get2DData());
  }

  private static DMatrixRMaj basis(double[][] rows) {
    return new DMatrixRMaj(Reflections.spanning(rows).axes(rows.length));
  }

  private static DMatrixRMaj coordinates(DMatrixRMaj rows, DMatrixRMaj basis) {
    return CommonOps_MT_DDRM.mult(rows, CommonOps_DDRM.transpose(basis, null), null);
  }

  private static double[] mean(double[][] points) {
    // Summing differences from one point stays accurate for data that is far from the origin.
    double[] shift = new double[points[0].length];
    for (double[] point : points) {
      Vectors.add(shift, 1.0 / points.length, Vectors.minus(point, points[0]));
    }
    return Vectors.plus(points[0], 1, shift);
  }

  private static DMatrixRMaj centred(double[][] points, double[] mean) {
    DMatrixRMaj rows = new DMatrixRMaj(points.length, mean.length);
    for (int i = 0; i < points.length; i++) {
      System.arraycopy(Vectors.minus(points[i], mean), 0, rows.data, i * mean.length, mean.length);
    }
    return rows;
  }

  /** The principal axes for a covariance matrix, which is overwritten. */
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
