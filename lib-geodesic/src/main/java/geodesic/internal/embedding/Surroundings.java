package geodesic.internal.embedding;

import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.Endpoint;
import org.jspecify.annotations.Nullable;

/**
 * The samples around a point, by which values that are known at the samples are interpolated there.
 *
 * @param position in normalised coordinates
 * @param samples nearest first
 * @param weights they add up to 1
 */
public record Surroundings(float[] position, int[] samples, float[] weights) {
  /** A weight has the factor exp(-this * (r / spacing)^2), as a link of the random walk has. */
  private static final double FALL = 4;

  /** Keeps the weight of a sample at no distance finite. */
  private static final double LEAST_SQUARE = 1e-12;

  /**
   * Interpolates with Shepard's inverse-distance weights. They grow without bound near a sample, so
   * a sample gets its own value. A point that is far from the data still takes its nearest samples.
   *
   * @return null if the point is not finite, or so far out that floats would overflow
   */
  public static @Nullable Surroundings of(Endpoint point, NeighbourGraph graph) {
    float[] position = point.position();
    if (!(Math.sqrt(Floats.dot(position, position)) < Normalisation.HORIZON)) {
      return null;
    }
    int[] samples =
        point.fault() == null
            ? point.samples()
            : graph.index().nearest(position, NeighbourGraph.NEIGHBOURS).points();
    double[] weights = new double[samples.length];
    double widest = Math.max(LEAST_SQUARE, point.spacing() * point.spacing());
    for (int n = 0; n < samples.length; n++) {
      weights[n] = Floats.squaredDistance(position, graph.points()[samples[n]]);
      widest = Math.max(widest, weights[n]);
    }
    double total = 0;
    for (int n = 0; n < samples.length; n++) {
      double square = weights[n] / widest;
      weights[n] = Math.exp(-FALL * square) / (square + LEAST_SQUARE);
      total += weights[n];
    }
    float[] shares = new float[samples.length];
    for (int n = 0; n < samples.length; n++) {
      shares[n] = (float) (weights[n] / total);
    }
    return new Surroundings(position, samples, shares);
  }

  /** A sample as a point. */
  public static Surroundings ofSample(int sample, NeighbourGraph graph) {
    return new Surroundings(graph.points()[sample], new int[] {sample}, new float[] {1});
  }
}
