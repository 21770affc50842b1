package geodesic.internal.labels;

import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Kernel ridge regression, fitted for each point to its nearest labelled points. Labelled points
 * that lie close together share their weight, and the cost does not grow with the number of labels.
 */
final class LocalRidge {
  /** The labelled points that one regression takes. Its cost grows with their cube. */
  private static final int NEAREST = 40;

  /**
   * The kernel is exp(-squared distance / this). Two random points are at a squared distance of
   * about that, so it is wide.
   */
  private static final double WIDTH = 4;

  /** Added to the kernel matrix's diagonal, so that one wrong label is outvoted. */
  private static final double RIDGE = 0.1;

  private final InvertedIndex index;

  /** For each point of the index, which reorders them, its index among the labelled points. */
  private final int[] places;

  /** The indices of some labelled points, nearest first, and the weight of each one's label. */
  record Votes(int[] sites, double[] weights) {}

  LocalRidge(float[][] labelled) {
    places = new int[labelled.length];
    index = InvertedIndex.of(labelled, places);
  }

  Votes at(float[] point) {
    Nearest nearest = index.nearest(point, NEAREST);
    int count = nearest.size();
    DMatrixRMaj kernel = new DMatrixRMaj(count, count);
    DMatrixRMaj toPoint = new DMatrixRMaj(count, 1);
    for (int a = 0; a < count; a++) {
      float[] site = index.points()[nearest.point(a)];
      toPoint.set(a, kernel(site, point));
      kernel.set(a, a, 1 + RIDGE);
      for (int b = 0; b < a; b++) {
        kernel.set(a, b, kernel(site, index.points()[nearest.point(b)]));
        kernel.set(b, a, kernel.get(a, b));
      }
    }
    DMatrixRMaj weights = new DMatrixRMaj(count, 1);
    if (!CommonOps_DDRM.solveSPD(kernel, toPoint, weights)) {
      throw new ArithmeticException("The kernel matrix is not positive definite.");
    }
    return new Votes(Arrays.stream(nearest.points()).map(n -> places[n]).toArray(), weights.data);
  }

  private static double kernel(float[] a, float[] b) {
    return Math.exp(-Floats.squaredDistance(a, b) / WIDTH);
  }
}
