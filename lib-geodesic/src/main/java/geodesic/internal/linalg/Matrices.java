package geodesic.internal.linalg;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/** Small square matrices, as arrays of rows. */
public final class Matrices {
  /**
   * Added to the diagonal, as a share of the largest entry, in case a decoder ignores a direction.
   */
  private static final double RIDGE = 1e-10;

  private Matrices() {}

  public static double[][] identity(int size) {
    double[][] identity = Vectors.zeros(size, size);
    for (int i = 0; i < size; i++) {
      identity[i][i] = 1;
    }
    return identity;
  }

  /** The x with matrix * x = right. It is not finite if there is none. */
  public static double[] solve(double[][] matrix, double[] right) {
    int size = right.length;
    DMatrixRMaj system = new DMatrixRMaj(matrix);
    double ridge = RIDGE * CommonOps_DDRM.elementMaxAbs(system);
    for (int i = 0; i < size; i++) {
      system.add(i, i, ridge);
    }
    double[] solution = new double[size];
    LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.lu(size);
    if (solver.setA(system)) {
      solver.solve(DMatrixRMaj.wrap(size, 1, right), DMatrixRMaj.wrap(size, 1, solution));
    } else {
      Arrays.fill(solution, Double.NaN);
    }
    return solution;
  }

  /** Returns a' * matrix * b. */
  public static double product(double[] a, double[][] matrix, double[] b) {
    return Vectors.dot(a, Vectors.coordinates(matrix, b));
  }
}
