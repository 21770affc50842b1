package geodesic.internal.graph;

import geodesic.internal.graph.LandmarkGraph.Edge;
import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.PointIndex;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Estimates distances from the shortest routes between landmarks. Safe for many threads.
 *
 * <p>Walking from a point to a landmark would add a detour of a fraction of their spacing to every
 * distance. Instead a point is written as an affine combination of the landmarks around it. In flat
 * space, the squared distance of two such combinations is exactly the weighted sum of the squared
 * distances across them, less the spread of each. That needs only lengths, so it holds under any
 * metric, and its error is of second order in the spacing.
 */
public final class RouteLengths {
  /**
   * The regularisation of the Gram matrix's diagonal. It keeps the weights small where the
   * landmarks do not surround a point.
   */
  private static final double DAMPING = 0.15;

  /**
   * The most landmarks that anchor a point. An estimate's time grows with the square of their
   * number.
   */
  private static final int MOST_LANDMARKS = 24;

  /**
   * A point needs a landmark on both sides in each dimension, and so many more because they lie
   * irregularly.
   */
  private static final int SPARE_LANDMARKS = 4;

  private final double[][] landmarks;
  private final PointIndex index;
  private final ShortestPathTrees paths;
  private final int around;

  /**
   * A point as an affine combination of landmarks, of which the first is the nearest.
   *
   * @param spread the weighted variance of those landmarks, in squared route lengths
   */
  public record Anchor(int[] landmarks, double[] weights, double spread) {}

  /**
   * Routes over links of known lengths.
   *
   * @param dimension that of the manifold
   */
  public RouteLengths(double[][] landmarks, List<Edge> links, int dimension) {
    this.landmarks = landmarks;
    index = new PointIndex(landmarks);
    paths = new ShortestPathTrees(landmarks.length, links);
    around = Math.min(MOST_LANDMARKS, 2 * dimension + SPARE_LANDMARKS);
  }

  /** Anchors a point, among landmarks that are linked to its nearest and so lie on its sheet. */
  public Anchor anchor(double[] point) {
    int[] nearest = index.nearest(point, around);
    int[] near =
        Arrays.stream(nearest).filter(a -> a == nearest[0] || areLinked(nearest[0], a)).toArray();
    double[][] offsets = new double[near.length][];
    Arrays.setAll(offsets, a -> Vectors.minus(landmarks[near[a]], point));
    double[][] gram = new double[near.length][];
    double[] ones = new double[near.length];
    for (int a = 0; a < near.length; a++) {
      gram[a] = Vectors.coordinates(offsets, offsets[a]);
      gram[a][a] *= 1 + DAMPING;
      ones[a] = 1;
    }
    double[] weights = Matrices.solve(gram, ones);
    Vectors.scale(weights, 1 / Vectors.dot(weights, ones));
    if (!Vectors.isFinite(weights)) {
      return new Anchor(new int[] {near[0]}, new double[] {1}, 0);
    }
    Anchor bare = new Anchor(near, weights, 0);
    return new Anchor(near, weights, across(bare, bare) / 2);
  }

  /** Whether two points have the same nearest landmark, or linked ones. */
  public boolean areClose(Anchor a, Anchor b) {
    return a.landmarks[0] == b.landmarks[0] || areLinked(a.landmarks[0], b.landmarks[0]);
  }

  /** The estimate for two points; infinite if no route joins them. */
  public double between(Anchor from, Anchor to) {
    return root(across(from, to), from, to);
  }

  /** The estimates from one point to any other. It pays when there are hundreds of others. */
  public ToDoubleFunction<Anchor> from(Anchor from) {
    double[] squares = new double[landmarks.length];
    for (int a = 0; a < from.landmarks.length; a++) {
      float[] lengths = paths.from(from.landmarks[a]).distances();
      for (int b = 0; b < squares.length; b++) {
        squares[b] += from.weights[a] * lengths[b] * lengths[b];
      }
    }
    return to -> {
      double sum = 0;
      for (int b = 0; b < to.landmarks.length; b++) {
        sum += to.weights[b] * squares[to.landmarks[b]];
      }
      return root(sum, from, to);
    };
  }

  /**
   * The weighted sum of the squared route lengths between two anchors' landmarks. It adds in the
   * order of {@link #from}, so that both give the same bits.
   */
  private double across(Anchor from, Anchor to) {
    double sum = 0;
    for (int b = 0; b < to.landmarks.length; b++) {
      double square = 0;
      for (int a = 0; a < from.landmarks.length; a++) {
        float length = paths.from(from.landmarks[a]).distances()[to.landmarks[b]];
        square += from.weights[a] * length * length;
      }
      sum += to.weights[b] * square;
    }
    return sum;
  }

  private static double root(double across, Anchor from, Anchor to) {
    return Double.isFinite(across)
        ? Math.sqrt(Math.max(0, across - from.spread - to.spread))
        : Double.POSITIVE_INFINITY;
  }

  private boolean areLinked(int a, int b) {
    return paths.graph().areLinked(a, b);
  }
}
