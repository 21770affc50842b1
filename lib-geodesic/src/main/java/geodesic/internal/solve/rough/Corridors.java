package geodesic.internal.solve.rough;

import geodesic.internal.graph.Adjacency;
import geodesic.internal.model.AdaptiveProjection;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.network.Floats;
import java.util.List;

/** Lays a {@link Corridor} along a route of the neighbour graph. */
public final class Corridors {
  /** A path gets more segments than are shown, to follow its route, but no more than this. */
  private static final int FINEST = 512;

  /** The number of segments follows a corridor's width only down to so many spacings. */
  private static final float NARROW = 0.25f;

  private final float[][] samples;
  private final Adjacency links;
  private final AdaptiveProjection projection;
  private final float width;
  private final int fewest;

  /**
   * Corridors of one width.
   *
   * @param width the radius, in distances from a sample to its second neighbour
   * @param fewest the segments that a corridor has at least; it may have a multiple
   */
  public Corridors(TrainingSamples known, double width, int fewest) {
    samples = known.graph().points();
    links = known.graph().adjacency();
    projection = known.projection();
    this.width = (float) width;
    this.fewest = fewest;
  }

  /**
   * The corridor of a route, with nodes at even steps along it. In a corridor of width 0 those
   * nodes are the final path, so they are put on a smooth curve through the corners.
   */
  public Corridor along(List<Corner> corners) {
    float[] reached = new float[corners.size()];
    double needed = 0;
    for (int n = 1; n < reached.length; n++) {
      float length = Floats.distance(corners.get(n - 1).position(), corners.get(n).position());
      reached[n] = reached[n - 1] + length;
      // One segment for each link, but none shorter than the corridor is wide.
      needed += Math.min(1, length / (2 * Math.max(NARROW, width) * spacing(corners.get(n))));
    }
    int segments = fewest;
    while (segments < needed && 2 * segments <= FINEST) {
      segments *= 2;
    }
    float length = reached[reached.length - 1];
    float[][] centres = new float[segments + 1][];
    float[] radii = new float[segments + 1];
    float[] sigmas = new float[segments + 1];
    float[] offsets = new float[segments + 1];
    int n = 1;
    for (int k = 0; k <= segments; k++) {
      float place = length * k / segments;
      while (n + 1 < reached.length && reached[n] < place) {
        n++;
      }
      float link = reached[n] - reached[n - 1];
      float share = link > 0 ? (place - reached[n - 1]) / link : 0;
      Corner a = corners.get(n - 1);
      Corner b = corners.get(n);
      centres[k] = new float[a.position().length];
      Floats.combine(centres[k], 1 - share, a.position(), share, b.position());
      if (width == 0) {
        bend(centres[k], corners, reached, n, share);
      }
      radii[k] = (1 - share) * (width * spacing(a)) + share * (width * spacing(b));
      sigmas[k] = (1 - share) * sigma(a) + share * sigma(b);
      offsets[k] = (1 - share) * offset(a) + share * offset(b);
    }
    centres[0] = corners.get(0).position();
    centres[segments] = corners.get(corners.size() - 1).position();
    return new Corridor(centres, radii, sigmas, offsets, length);
  }

  /**
   * Moves a point of the link that ends at corner n onto the centripetal Catmull-Rom spline, which
   * has no loops or cusps. That is a blend of the two parabolas through the link's ends and the
   * corner before or after.
   */
  private static void bend(
      float[] point, List<Corner> corners, float[] reached, int n, float share) {
    float link = (float) Math.sqrt(reached[n] - reached[n - 1]);
    for (int middle = Math.max(1, n - 1); middle <= Math.min(n, reached.length - 2); middle++) {
      float before = (float) Math.sqrt(reached[middle] - reached[middle - 1]);
      float after = (float) Math.sqrt(reached[middle + 1] - reached[middle]);
      if (before > 0 && after > 0) {
        // The parabola leaves the link by its second divided difference times this factor.
        float blend = middle == n ? share : 1 - share;
        float factor = -blend * share * (1 - share) * link * link / (before + after);
        float[] corner = corners.get(middle).position();
        float[] previous = corners.get(middle - 1).position();
        float[] next = corners.get(middle + 1).position();
        Floats.combine(point, 1, point, factor / after, next, -factor / after, corner);
        Floats.combine(point, 1, point, factor / before, previous, -factor / before, corner);
      }
    }
  }

  private float sigma(Corner corner) {
    return projection.sigma(links.closeSpacing(corner.sample()));
  }

  /**
   * The distance to the second-nearest neighbour, or the length that the network resolves if that
   * is more.
   */
  private float spacing(Corner corner) {
    return Math.max(links.closeSpacing(corner.sample()), 2 * sigma(corner));
  }

  private float offset(Corner corner) {
    float[] sample = samples[corner.sample()];
    return corner.position() == sample ? 0 : Floats.distance(corner.position(), sample);
  }
}
