package geodesic.spark.internal.jobs.train;

import geodesic.internal.graph.Adjacency;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.model.AdaptiveProjection;
import geodesic.internal.network.Floats;
import java.util.stream.IntStream;

/** Tells whether a network has learned as much detail as the samples show. */
final class Resolution {
  /** With this share of the samples resolved, a larger network is not worth its time. */
  static final double ENOUGH = 0.9;

  /**
   * In many dimensions, even the mean of a sample's neighbours lies two thirds as far off as they.
   */
  private static final double NEAR = 0.8;

  private static final int PROBES = 2000;

  private Resolution() {}

  /**
   * The share of the samples that the projection leaves among their own neighbours: no further from
   * where they were than most of the way to their tenth, or than two sigma.
   */
  static double of(AdaptiveProjection projection, NeighbourGraph graph) {
    Adjacency links = graph.adjacency();
    int count = Math.min(PROBES, links.size());
    int[] probes =
        IntStream.range(0, count).map(n -> (int) ((long) n * links.size() / count)).toArray();
    float[][] points = new float[count][];
    float[] sigmas = new float[count];
    for (int n = 0; n < count; n++) {
      points[n] = graph.points()[probes[n]];
      sigmas[n] = projection.sigma(links.closeSpacing(probes[n]));
    }
    float[][] residuals = Floats.zeros(count, points[0].length);
    projection.residuals(points, sigmas, count, residuals);
    int resolved = 0;

    for (int n = 0; n < count; n++) {
      double moved = Math.sqrt(Floats.dot(residuals[n], residuals[n]));

      resolved += moved <= Math.max(NEAR * links.spacing(probes[n]), 2 * sigmas[n]) ? 1 : 0;
    }

    return (double) resolved / count;
  }
}
