package geodesic.internal.graph;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The links of all points under the diffusion metric.
 *
 * @param costs of each link, the same both ways. A bridge costs more than any route within a piece.
 */
public record PointGraph(PointLinks points, float[] costs) {

  /**
   * A link counts as at most two spacings long, so that one across a gap does not outweigh all
   * others.
   */
  private static final double LARGEST_SQUARE = 4;

  /** A near-copy has no spacing, and its links count as a tenth of one. */
  private static final double COPY_SQUARE = 0.01;

  /**
   * Computes the links' costs from the results of a walk, summed over the sketch's columns.
   *
   * @param squares for each scale, those of {@link Walk.Sketch#squaresAlongLinks} for all points
   * @param norms for each scale, the squared length of each point's row
   */
  public static PointGraph of(PointLinks points, float[][] squares, double[][] norms) {
    LinkTable links = points.links();
    Graph graph = links.graph();
    // The squares are listed only for upward links, those to a higher vertex. A row is sorted, so
    // these come last in it. A link's index less the downward links so far is its place in the
    // list.
    int[] shifts = new int[graph.size()];
    int downward = 0;
    for (int i = 0; i < shifts.length; i++) {
      for (int link = graph.start(i); link < graph.end(i) && graph.target(link) < i; link++) {
        downward++;
      }
      shifts[i] = downward;
    }
    DiffusionCosts.Squares ofUnitRows =
        (scale, i, link) -> {
          int j = graph.target(link);
          int place = j > i ? link - shifts[i] : graph.link(j, i) - shifts[j];
          double a = Math.sqrt(norms[scale][i]);
          double b = Math.sqrt(norms[scale][j]);
          return a * b > 0 ? (squares[scale][place] - (a - b) * (a - b)) / (a * b) : 0;
        };
    float usualSpacing = links.spacingQuantile(0.5);
    LinkCosts costs = DiffusionCosts.of(links, usualSpacing, ofUnitRows, new float[0][][]);
    costCopies(links, costs);
    favourShortLinks(links, usualSpacing, costs.links());
    raiseBridges(points, costs.links());
    return new PointGraph(points, costs.links());
  }

  /** A near-copy's links cost what steps of their length cost at its leader. */
  private static void costCopies(LinkTable links, LinkCosts costs) {
    Graph graph = links.graph();
    float[] rates = costs.rates().clone();
    for (int i = 0; i < rates.length; i++) {
      if (links.isCopy(i)) {
        for (int link = graph.start(i); link < graph.end(i); link++) {
          rates[i] = Math.max(rates[i], costs.rates()[graph.target(link)]);
        }
      }
    }
    for (int i = 0; i < rates.length; i++) {
      for (int link = graph.start(i); link < graph.end(i); link++) {
        int j = graph.target(link);
        if (links.isCopy(i) || links.isCopy(j)) {
          float length = links.lengths()[link];
          costs.links()[link] = Math.max(rates[i], rates[j]) * length * length;
        }
      }
    }
  }

  /**
   * Multiplies each cost by the fourth power of its link's length in spacings. A point's very
   * nearest neighbours then rank more as their Euclidean distances do, which is more often right at
   * that range.
   */
  private static void favourShortLinks(LinkTable links, float usual, float[] costs) {
    Graph graph = links.graph();
    for (int i = 0; i < links.size(); i++) {
      double own = DiffusionCosts.spacing(links, i, usual);
      for (int link = graph.start(i); link < graph.end(i); link++) {
        int j = graph.target(link);
        double length = links.lengths()[link];
        double square =
            links.isCopy(i) || links.isCopy(j)
                ? COPY_SQUARE
                : Math.min(
                    LARGEST_SQUARE,
                    length * length / (own * DiffusionCosts.spacing(links, j, usual)));
        // The cost stays positive, so that distinct points are never at distance 0.
        costs[link] = (float) Math.max(Float.MIN_NORMAL, square * square * costs[link]);
      }
    }
  }

  private static void raiseBridges(PointLinks points, float[] costs) {
    Graph graph = points.links().graph();
    IntStream.Builder ends = IntStream.builder();
    points.forEachLink(true, (i, j, length) -> ends.add(i).add(j));
    int[] bridges = graph.bothWays(ends.build().toArray()).toArray();
    if (bridges.length == 0) {
      return;
    }
    double[] plain = Arrays.stream(bridges).mapToDouble(link -> costs[link]).toArray();
    for (int link : bridges) {
      costs[link] = Float.POSITIVE_INFINITY;
    }
    BridgePenalty penalty = BridgePenalty.of(new Dijkstra(graph, costs), points.pieces(), 0);
    for (int n = 0; n < bridges.length; n++) {
      costs[bridges[n]] = (float) penalty.raise(plain[n]);
    }
  }

  /** The part that a search needs. */
  public PointRoutes routes() {
    return new PointRoutes(points.links().graph(), costs, points.pieces());
  }
}
