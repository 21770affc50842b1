package geodesic.internal.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The links of all points under the diffusion metric.
 *
 * @param costs of each link, the same both ways. A bridge costs more than any route within a piece.
 */
public record PointGraph(PointLinks points, float[] costs) {
  /** As in a {@link WeightedGraph}, a bridge adds so many times a piece's longest distance. */
  private static final double BRIDGE_PENALTY = 4;

  /** A link counts as at most two spacings long, so that one across a gap does not drown all. */
  private static final double LARGEST_SQUARE = 4;

  /** A near-copy has no spacing, and its links count as a tenth of one. */
  private static final double COPY_SQUARE = 0.01;

  /**
   * Costs links by what a walk over them showed, as sums over the sketch's columns.
   *
   * @param squares for each scale, those of {@link Walk.Sketch#squaresAlongLinks} for all points
   * @param norms for each scale, the squared length of each point's row
   */
  public static PointGraph of(PointLinks points, float[][] squares, double[][] norms) {
    LinkTable links = points.links();
    // A point's upward links end its row, so this shift gives their places among all upward ones.
    int[] shifts = new int[links.size()];
    for (int i = 0, downward = 0; i < shifts.length; i++) {
      downward += -links.link(i, i) - 1 - links.starts()[i];
      shifts[i] = downward;
    }
    DiffusionCosts.Squares ofUnitRows =
        (scale, i, link) -> {
          int j = links.targets()[link];
          int place = j > i ? link - shifts[i] : links.link(j, i) - shifts[j];
          double a = Math.sqrt(norms[scale][i]);
          double b = Math.sqrt(norms[scale][j]);
          return a * b > 0 ? (squares[scale][place] - (a - b) * (a - b)) / (a * b) : 0;
        };
    LinkCosts costs = DiffusionCosts.of(links, ofUnitRows, new float[0][][]);
    costCopies(links, costs);
    favourShortLinks(links, costs.links());
    PointGraph graph = new PointGraph(points, costs.links());
    graph.raiseBridges();
    return graph;
  }

  /** A near-copy's links cost what steps of their length cost at its leader. */
  private static void costCopies(LinkTable links, LinkCosts costs) {
    float[] rates = costs.rates().clone();
    for (int i = 0; i < rates.length; i++) {
      for (int link = links.starts()[i]; link < links.starts()[i + 1] && links.isCopy(i); link++) {
        rates[i] = Math.max(rates[i], costs.rates()[links.targets()[link]]);
      }
    }
    for (int i = 0; i < rates.length; i++) {
      for (int link = links.starts()[i]; link < links.starts()[i + 1]; link++) {
        int j = links.targets()[link];
        float length = links.lengths()[link];
        costs.links()[link] =
            links.isCopy(i) || links.isCopy(j)
                ? Math.max(rates[i], rates[j]) * length * length
                : costs.links()[link];
      }
    }
  }

  /**
   * Multiplies each cost by the fourth power of its link's length in spacings. The very nearest
   * then keep more of the order of their straight lines, which is right more often among them.
   */
  private static void favourShortLinks(LinkTable links, float[] costs) {
    float usual = links.spacingQuantile(0.5);
    for (int i = 0; i < links.size(); i++) {
      double own = DiffusionCosts.spacing(links, i, usual);
      for (int link = links.starts()[i]; link < links.starts()[i + 1]; link++) {
        int j = links.targets()[link];
        double length = links.lengths()[link];
        double square =
            links.isCopy(i) || links.isCopy(j)
                ? COPY_SQUARE
                : Math.min(
                    LARGEST_SQUARE,
                    length * length / (own * DiffusionCosts.spacing(links, j, usual)));
        // Distinct points never coincide.
        costs[link] = (float) Math.max(Float.MIN_NORMAL, square * square * costs[link]);
      }
    }
  }

  private void raiseBridges() {
    LinkTable links = points.links();
    List<Integer> bridges = new ArrayList<>();
    points.forEachLink(
        true, (i, j, length) -> bridges.addAll(List.of(links.link(i, j), links.link(j, i))));
    if (bridges.isEmpty()) {
      return;
    }
    float[] plain = new float[bridges.size()];
    for (int n = 0; n < plain.length; n++) {
      plain[n] = costs[bridges.get(n)];
      costs[bridges.get(n)] = Float.POSITIVE_INFINITY;
    }
    double penalty = BRIDGE_PENALTY * eccentricity();
    for (int n = 0; n < plain.length; n++) {
      costs[bridges.get(n)] = (float) (penalty + Math.min(plain[n], penalty));
    }
  }

  /** The longest distance from the vertex that stands for a piece to another of that piece. */
  private double eccentricity() {
    int[] roots = IntStream.range(0, points.size()).filter(i -> points.pieces()[i] == i).toArray();
    Dijkstra search = routes().newSearch();
    search.start(roots, new double[roots.length]);
    while (search.open() > 0) {
      search.step();
    }
    return Arrays.stream(search.distances()).max().orElseThrow();
  }

  /** What a search needs of it. */
  public PointRoutes routes() {
    return new PointRoutes(
        points.links().starts(), points.links().targets(), costs, points.pieces());
  }
}
