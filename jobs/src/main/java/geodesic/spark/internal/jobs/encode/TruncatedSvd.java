package geodesic.spark.internal.jobs.encode;

import geodesic.spark.internal.cluster.ClusterLimits;
import org.apache.spark.mllib.linalg.Matrix;
import org.apache.spark.mllib.linalg.SingularValueDecomposition;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;

/** MLlib's truncated singular value decomposition, through the private call that takes a method. */
final class TruncatedSvd {
  /** ARPACK converges badly when it is asked for very few vectors. */
  private static final int SPARE_VECTORS = 6;

  /** Over three times MLlib's own limit, since close singular values converge slowly. */
  private static final int MAX_RESTARTS = 1000;

  /** ARPACK's relative tolerance, well below the precision of the float codes. */
  private static final double TOLERANCE = 1e-9;

  /** The Gram matrix squares the singular values, so smaller ones than this are rounding errors. */
  private static final double SMALLEST_RELATIVE_SINGULAR_VALUE = 1e-7;

  /** Up to this width, the cubic cost of a full decomposition is negligible. */
  private static final int WIDEST_FULL_SVD = 200;

  /** The Gram matrix of this width takes 128 MB on the driver. */
  private static final int WIDEST_GRAM_MATRIX = 4096;

  /** The overhead of one Spark job, in multiplications that could be done meanwhile. */
  private static final double OPERATIONS_A_JOB_COSTS = 5e7;

  /** Roughly how many products with the matrix, each a job, ARPACK needs for one vector. */
  private static final double PRODUCTS_PER_VECTOR = 4;

  private TruncatedSvd() {}

  /** MLlib's own choice of method ignores the number of rows, and what a job costs. */
  static SingularValueDecomposition<RowMatrix, Matrix> of(RowMatrix matrix, int components) {
    int width = (int) matrix.numCols();
    int vectors = Math.min(width, components + SPARE_VECTORS);
    double values = (double) matrix.numRows() * width;
    double gramCost = values * width / 2;
    double iteratingCost = PRODUCTS_PER_VECTOR * vectors * (2 * values + OPERATIONS_A_JOB_COSTS);
    String method;
    if (width <= WIDEST_FULL_SVD || 2 * vectors > width) {
      method = "local-svd";
    } else if (width <= WIDEST_GRAM_MATRIX && gramCost < iteratingCost && mayCollectGram(matrix)) {
      method = "local-eigs";
    } else {
      method = "dist-eigs";
    }
    try {
      return matrix.computeSVD(
          vectors, false, SMALLEST_RELATIVE_SINGULAR_VALUE, MAX_RESTARTS, TOLERANCE, method);
    } catch (NoSuchMethodError e) {
      // Spark 3.5 to 4.3 let us name the method, but do not promise to. This way is only slower.
      return matrix.computeSVD(vectors, false, SMALLEST_RELATIVE_SINGULAR_VALUE);
    }
  }

  /**
   * MLlib sums a triangle of the Gram matrix in two levels, and the driver gets each of the second.
   */
  private static boolean mayCollectGram(RowMatrix matrix) {
    int parts = matrix.rows().getNumPartitions();
    int tasks = (int) Math.max(1, Math.min(parts, Math.ceil(Math.sqrt(parts)) + 2));
    return matrix.numCols() * matrix.numCols() / 2 * Double.BYTES
        <= ClusterLimits.of(matrix.rows().context()).share(tasks);
  }
}
