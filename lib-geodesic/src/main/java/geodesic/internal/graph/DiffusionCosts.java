package geodesic.internal.graph;

import static geodesic.internal.network.Floats.COLUMNS;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The diffusion metric: a link costs little where random walks from its two ends go to the same
 * places. Shortest routes then stay inside a cluster or a strand for as long as they can.
 *
 * <p>It is the paper's pullback metric with a diffusion map in the decoder's place. The map is a
 * random sketch: random columns are spread over the graph by steps of a {@link Walk}, and each
 * point's row is scaled to length 1. Models of format 2 hold no costs, so the constants here are
 * part of that format.
 */
public final class DiffusionCosts {
  /** The columns of the sketch. Fewer make the costs noisy. */
  public static final int SKETCH_COLUMNS = 4 * COLUMNS;

  /** The most columns that a model stores for each sample. */
  public static final int STORED_COLUMNS = 2 * COLUMNS;

  /**
   * The exponent of the diffusion distance in a cost. It is below 1, so that a route's most
   * expensive link does not outweigh all its others.
   */
  private static final double CONTRAST = 0.7;

  /**
   * Added to each squared distance between rows. Below it they differ only by rounding, and the
   * link's length alone decides.
   */
  private static final double LEAST_SQUARE = 1e-10;

  /** Within a clump of near copies, the spacing counts as at least this share of the usual one. */
  private static final float LEAST_SPACING = 0.05f;

  /** The squared distance at some scale between the unit rows of a link's two ends. */
  interface Squares {
    double at(int scale, int from, int link);
  }

  /**
   * The results of one block of columns, at each scale: squared row norms, inner products along
   * links, and the rows.
   */
  private record Block(double[][] norms, double[][] products, float[][][] rows) {}

  private DiffusionCosts() {}

  /** The costs that a model stores, computed in this JVM. */
  public static LinkCosts toStore(Adjacency adjacency) {
    return of(adjacency, Pace.of(adjacency.size()), STORED_COLUMNS);
  }

  /** The costs of a model that stores none, such as one of format 2. */
  static LinkCosts unstored(Adjacency adjacency) {
    return of(adjacency, Pace.STEPS, COLUMNS);
  }

  static LinkCosts of(Adjacency adjacency, Pace pace, int keptColumns) {
    LinkTable links = adjacency.table;
    Walk walk = new Walk(links, pace);
    double[][] norms = new double[Walk.SCALES][links.size()];
    double[][] products = new double[Walk.SCALES][adjacency.graph.linkCount()];
    float[][][] sketches = new float[Walk.SCALES][links.size()][keptColumns];
    // Two blocks run at a time, which bounds the memory. They are added in order, so that the sums
    // do not depend on the threads.
    for (int first = 0; first < SKETCH_COLUMNS; first += 2 * COLUMNS) {
      List<Block> wave =
          IntStream.of(first, first + COLUMNS).parallel().mapToObj(c -> block(walk, c)).toList();
      for (int n = 0; n < wave.size(); n++) {
        int column = first + n * COLUMNS;
        for (int scale = 0; scale < Walk.SCALES; scale++) {
          Vectors.add(norms[scale], 1, wave.get(n).norms[scale]);
          Vectors.add(products[scale], 1, wave.get(n).products[scale]);
          if (column < keptColumns) {
            for (int i = 0; i < links.size(); i++) {
              System.arraycopy(wave.get(n).rows[scale][i], 0, sketches[scale][i], column, COLUMNS);
            }
          }
        }
      }
    }
    return of(
        links,
        adjacency.usualSpacing(),
        (scale, from, link) -> {
          double both = Math.sqrt(norms[scale][from] * norms[scale][links.graph().target(link)]);
          double cosine = both > 0 ? products[scale][link] / both : 1;
          return 2 - 2 * cosine;
        },
        normalised(sketches));
  }

  private static Block block(Walk walk, int firstColumn) {
    Walk.Sketch sketch = walk.new Sketch(firstColumn, COLUMNS);
    Graph graph = walk.graph;
    Block block =
        new Block(
            new double[Walk.SCALES][walk.size()],
            new double[Walk.SCALES][graph.linkCount()],
            new float[Walk.SCALES][walk.size()][]);
    for (int scale = 0; scale < Walk.SCALES; scale++) {
      sketch.advanceTo(scale);
      for (int i = 0; i < walk.size(); i++) {
        block.rows[scale][i] = sketch.row(i);
        block.norms[scale][i] = sketch.dot(i, i);
        for (int link = graph.start(i); link < graph.end(i); link++) {
          block.products[scale][link] = sketch.dot(i, graph.target(link));
        }
      }
    }
    return block;
  }

  /**
   * The costs among samples whose rows come from a walk over more points.
   *
   * @param sketches as [scale][sample]. The rows are scaled to length 1 in place.
   */
  public static LinkCosts fromSketches(Adjacency adjacency, float[][][] sketches) {
    float[][][] rows = normalised(sketches);
    return of(
        adjacency.table,
        adjacency.usualSpacing(),
        (scale, from, link) ->
            Floats.squaredDistance(rows[scale][from], rows[scale][adjacency.graph.target(link)]),
        rows);
  }

  /** The costs of links. Those of a near-copy are left at 0. */
  static LinkCosts of(LinkTable links, float usualSpacing, Squares squares, float[][][] sketches) {
    float[] costs = new float[links.graph().linkCount()];
    float[] rates = new float[links.size()];
    IntStream.range(0, links.size())
        .parallel()
        .filter(i -> !links.isCopy(i))
        .forEach(i -> rates[i] = fillRow(links, squares, usualSpacing, i, costs));
    return new LinkCosts(costs, rates, 2, sketches);
  }

  /**
   * Writes the costs of a point's links, and returns the mean cost of a step of length 1 from it.
   */
  private static float fillRow(
      LinkTable links, Squares squares, float usualSpacing, int i, float[] costs) {
    double own = spacing(links, i, usualSpacing);
    double sum = 0;
    int counted = 0;
    for (int link = links.graph().start(i); link < links.graph().end(i); link++) {
      int j = links.graph().target(link);
      if (links.isCopy(j)) {
        continue;
      }
      double apart = 1;
      for (int scale = 0; scale < Walk.SCALES; scale++) {
        apart *= Math.max(0, squares.at(scale, i, link)) + LEAST_SQUARE;
      }
      double contrast = contrast(apart);
      double length = links.lengths()[link];
      costs[link] = (float) cost(contrast, length, own, spacing(links, j, usualSpacing));
      if (length <= links.spacings()[i]) {
        sum += cost(contrast, 1, own, own);
        counted++;
      }
    }
    return (float) (counted > 0 ? sum / counted : cost(1, 1, own, own));
  }

  /**
   * The costs of a new point's links to its nearest samples. Its row of the sketch is the weighted
   * mean of theirs, as after one step of the walk. So it enters most cheaply where most of its
   * neighbours lie.
   */
  static double[] entries(Adjacency links, float[][][] sketches, Nearest near) {
    double spacing = Math.max(near.distance(near.size() - 1), LEAST_SPACING * links.usualSpacing());
    double[] costs = new double[near.size()];
    Arrays.fill(costs, 1);
    for (float[][] rows : sketches) {
      float[] own = new float[rows[0].length];
      for (int rank = 0; rank < costs.length; rank++) {
        double weight = Walk.affinity(near.distance(rank), spacing) + Float.MIN_NORMAL;
        Floats.combine(own, 1, own, (float) weight, rows[near.point(rank)]);
      }
      normalise(own);
      for (int rank = 0; rank < costs.length; rank++) {
        costs[rank] *= Floats.squaredDistance(own, rows[near.point(rank)]) + LEAST_SQUARE;
      }
    }
    for (int rank = 0; rank < costs.length; rank++) {
      double other = spacing(links.table, near.point(rank), links.usualSpacing());
      costs[rank] = cost(contrast(costs[rank]), near.distance(rank), spacing, other);
    }
    return costs;
  }

  /**
   * The geometric mean of the scales' squared distances, given their product, to the power {@link
   * #CONTRAST}.
   */
  private static double contrast(double apart) {
    return Math.pow(apart, CONTRAST / Walk.SCALES);
  }

  private static double cost(double contrast, double length, double spacing, double otherSpacing) {
    return contrast * length * length / (spacing * otherSpacing);
  }

  private static float[][][] normalised(float[][][] sketches) {
    Arrays.stream(sketches).flatMap(Arrays::stream).forEach(DiffusionCosts::normalise);
    return sketches;
  }

  private static void normalise(float[] row) {
    double norm = Vectors.norm(Floats.widened(row));
    for (int c = 0; c < row.length && norm > 0; c++) {
      row[c] = (float) (row[c] / norm);
    }
  }

  /** A point's spacing, kept above zero so that a cost can be divided by it. */
  static double spacing(LinkTable links, int point, float usualSpacing) {
    return Math.max(1e-9, Math.max(links.spacings()[point], LEAST_SPACING * usualSpacing));
  }
}
