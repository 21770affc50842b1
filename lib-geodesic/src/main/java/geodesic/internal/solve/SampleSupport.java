package geodesic.internal.solve;

import geodesic.internal.graph.Adjacency;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.network.Floats;

/**
 * Where rough data is: the union of a ball about each training sample, as wide as the gaps between
 * samples. Positions are in normalised coordinates. Safe for many threads.
 */
public final class SampleSupport {
  /** No ball's radius exceeds this quantile of the samples' nearest-neighbour distances. */
  private static final double WIDEST = 0.85;

  private final NeighbourGraph graph;
  private final Adjacency links;
  private final float widest;

  public SampleSupport(NeighbourGraph graph) {
    this.graph = graph;
    links = graph.adjacency();
    widest = (float) links.gap(WIDEST);
  }

  /** The centres of the balls. */
  public float[][] samples() {
    return graph.points();
  }

  /** The radius of the ball about a sample. */
  public float radius(int sample) {
    return Math.min(widest, links.spacing(sample));
  }

  /** The radius that no ball exceeds. */
  public float widest() {
    return widest;
  }

  /** The nearest position that is in the support, or no more than a margin outside it. */
  public float[] nearest(float[] position, float margin) {
    Nearest near = graph.index().nearest(position, NeighbourGraph.NEIGHBOURS);
    int best = deepest(near);
    return inBall(near.point(best), position, radius(near.point(best)) + margin);
  }

  /** How far a position is outside the support; 0 inside. */
  public float excess(float[] position) {
    Nearest near = graph.index().nearest(position, NeighbourGraph.NEIGHBOURS);
    int best = deepest(near);
    return Math.max(0, near.distance(best) - radius(near.point(best)));
  }

  /** The distance from a sample to the furthest of its nearest neighbours. */
  public float spacing(int sample) {
    return links.spacing(sample);
  }

  /** The rank of the sample whose ball a position is deepest in, or nearest to. */
  private int deepest(Nearest near) {
    int best = 0;
    for (int rank = 1; rank < near.size(); rank++) {
      if (near.distance(rank) - radius(near.point(rank))
          < near.distance(best) - radius(near.point(best))) {
        best = rank;
      }
    }
    return best;
  }

  /** The position nearest to a given one that lies within a radius of a sample. */
  public float[] inBall(int sample, float[] position, float radius) {
    float distance = Floats.distance(position, samples()[sample]);
    float share = distance <= radius ? 1 : radius / distance;
    float[] inside = new float[position.length];
    Floats.combine(inside, share, position, 1 - share, samples()[sample]);
    return inside;
  }
}
