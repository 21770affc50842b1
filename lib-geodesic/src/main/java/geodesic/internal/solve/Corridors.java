package geodesic.internal.solve;

import geodesic.internal.graph.Adjacency;
import geodesic.internal.model.AdaptiveProjection;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.lagrangian.Corridor;
import java.util.ArrayList;
import java.util.List;

/** Lays a {@link Corridor} along a route of the neighbour graph. */
public final class Corridors {
  /**
   * The corridor's radius, in distances from a sample to its second neighbour. A wider one lets a
   * path cut the bends of its strand, and lengths drift towards those of straight lines.
   */
  private static final float RADIUS = 0.25f;

  /** Where a path need only stay within the data, its corridor is this many times as wide. */
  private static final float SUPPORT = 2;

  /** A path gets more segments than are shown, to follow its route, but no more than this. */
  private static final int FINEST = 512;

  private final float[][] samples;
  private final Adjacency links;
  private final AdaptiveProjection projection;
  private final float width;

  /** A corner of a route, and the sample whose surroundings it has. */
  private record Corner(float[] position, int sample) {}

  /** Corridors for paths along the data's ridge, or else anywhere in its support. */
  public Corridors(TrainingSamples known, boolean followsRidge) {
    samples = known.graph().points();
    links = known.graph().adjacency();
    projection = known.projection();
    width = followsRidge ? RADIUS : SUPPORT * RADIUS;
  }

  /**
   * The corridor of a route, with evenly spaced nodes.
   *
   * @param fewest the segments that it has at least; it may have a multiple
   */
  public Corridor along(Endpoint from, int[] stops, Endpoint to, int fewest) {
    List<Corner> corners = corners(from, stops, to);
    float[] reached = new float[corners.size()];
    double needed = 0;
    for (int n = 1; n < reached.length; n++) {
      float length = Floats.distance(corners.get(n - 1).position, corners.get(n).position);
      reached[n] = reached[n - 1] + length;
      // One segment for each link, but none shorter than the corridor is wide.
      needed += Math.min(1, length / (2 * radius(corners.get(n).sample)));
    }
    int segments = fewest;
    while (segments < needed && 2 * segments <= FINEST) {
      segments *= 2;
    }
    float length = reached[reached.length - 1];
    float[][] centres = new float[segments + 1][];
    float[] radii = new float[segments + 1];
    float[] sigmas = new float[segments + 1];
    centres[0] = from.position();
    centres[segments] = to.position();
    for (int k = 1, n = 1; k < segments; k++) {
      float place = length * k / segments;
      while (n + 1 < reached.length && reached[n] < place) {
        n++;
      }
      float link = reached[n] - reached[n - 1];
      float share = link > 0 ? (place - reached[n - 1]) / link : 0;
      Corner a = corners.get(n - 1);
      Corner b = corners.get(n);
      centres[k] = new float[a.position.length];
      Floats.combine(centres[k], 1 - share, a.position, share, b.position);
      radii[k] = (1 - share) * radius(a.sample) + share * radius(b.sample);
      sigmas[k] = (1 - share) * sigma(a.sample) + share * sigma(b.sample);
    }
    return new Corridor(centres, radii, sigmas, length);
  }

  private float sigma(int sample) {
    return projection.sigma(links.closeSpacing(sample));
  }

  private float radius(int sample) {
    return width * Math.max(links.closeSpacing(sample), 2 * sigma(sample));
  }

  private List<Corner> corners(Endpoint from, int[] stops, Endpoint to) {
    List<Corner> corners = new ArrayList<>();
    corners.add(new Corner(from.position(), from.samples()[0]));
    for (int stop : stops) {
      extend(corners, new Corner(samples[stop], stop));
    }
    extend(corners, new Corner(to.position(), to.samples()[0]));
    return corners;
  }

  /**
   * Goes on to a corner, by way of the samples between. A link may skip several samples of a
   * strand, and would cut across its bend.
   */
  private void extend(List<Corner> corners, Corner next) {
    Corner last = corners.get(corners.size() - 1);
    if (last.sample != next.sample) {
      float square = Floats.squaredDistance(last.position, next.position);
      int middle = links.between(last.sample, next.sample, (float) Math.sqrt(square));
      if (middle >= 0
          && Floats.squaredDistance(last.position, samples[middle])
                  + Floats.squaredDistance(samples[middle], next.position)
              < square) {
        extend(corners, new Corner(samples[middle], middle));
        extend(corners, next);
        return;
      }
    }
    corners.add(next);
  }
}
