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

  /** Below 1, so that the dearest link of a route does not drown all its others. */
  private static final double CONTRAST = 0.7;

  /** Rows that differ by less than this differ by rounding, and then length alone decides. */
  private static final double LEAST_SQUARE = 1e-10;

  /** Within a clump of near copies, the spacing counts as at least this share of the usual one. */
  private static final float LEAST_SPACING = 0.05f;

  /** The squared distance at some scale between the unit rows of a link's two ends. */
  interface Squares {
    double at(int scale, int from, int link);
  }

  /** What one block of columns shows, at each scale. */
  private record Block(double[][] norms, double[][] products, float[][][] rows) {}

  private DiffusionCosts() {}

  /** The costs that a model stores, from a walk in this JVM. */
  public static LinkCosts toStore(Adjacency graph) {
    return of(graph, Pace.of(graph.size()), STORED_COLUMNS);
  }

  /** The costs of a model that stores none. */
  static LinkCosts unstored(Adjacency graph) {
    return of(graph, Pace.STEPS, COLUMNS);
  }

  static LinkCosts of(Adjacency graph, Pace pace, int keptColumns) {
    LinkTable links = graph.table;
    Walk walk = new Walk(links, pace);
    double[][] norms = new double[Walk.SCALES][links.size()];
    double[][] products = new double[Walk.SCALES][links.targets().length];
    float[][][] sketches = new float[Walk.SCALES][links.size()][keptColumns];
    // In waves and in order, so that memory is bounded and the sums do not depend on the threads.
    for (int first = 0; first < SKETCH_COLUMNS; first += 2 * COLUMNS) {
      List<Block> wave =
          IntStream.of(first, first + COLUMNS).parallel().mapToObj(c -> block(walk, c)).toList();
      for (int n = 0; n < wave.size(); n++) {
        int column = first + n * COLUMNS;
        for (int scale = 0; scale < Walk.SCALES; scale++) {
          Vectors.add(norms[scale], 1, wave.get(n).norms[scale]);
          Vectors.add(products[scale], 1, wave.get(n).products[scale]);
          for (int i = 0; i < links.size() && column < keptColumns; i++) {
            System.arraycopy(wave.get(n).rows[scale][i], 0, sketches[scale][i], column, COLUMNS);
          }
        }
      }
    }
    return of(
        links,
        (scale, from, link) -> {
          double both = Math.sqrt(norms[scale][from] * norms[scale][links.targets()[link]]);
          return 2 - 2 * (both > 0 ? products[scale][link] / both : 1);
        },
        normalised(sketches));
  }

  private static Block block(Walk walk, int firstColumn) {
    Walk.Sketch sketch = walk.new Sketch(firstColumn, COLUMNS);
    Block block =
        new Block(
            new double[Walk.SCALES][walk.size()],
            new double[Walk.SCALES][walk.targets.length],
            new float[Walk.SCALES][walk.size()][]);
    for (int scale = 0; scale < Walk.SCALES; scale++) {
      sketch.advanceTo(scale);
      for (int i = 0; i < walk.size(); i++) {
        block.rows[scale][i] = sketch.row(i);
        block.norms[scale][i] = sketch.dot(i, i);
        for (int link = walk.starts[i]; link < walk.starts[i + 1]; link++) {
          block.products[scale][link] = sketch.dot(i, walk.targets[link]);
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
  public static LinkCosts fromSketches(Adjacency graph, float[][][] sketches) {
    float[][][] rows = normalised(sketches);
    return of(
        graph.table,
        (scale, from, link) ->
            Floats.squaredDistance(rows[scale][from], rows[scale][graph.targets[link]]),
        rows);
  }

  /** The costs of links. Those of a near-copy are left at 0. */
  static LinkCosts of(LinkTable links, Squares squares, float[][][] sketches) {
    float usualSpacing = links.spacingQuantile(0.5);
    float[] costs = new float[links.targets().length];
    float[] rates = new float[links.size()];
    IntStream.range(0, links.size())
        .parallel()
        .filter(i -> !links.isCopy(i))
        .forEach(i -> rates[i] = fillRow(links, squares, usualSpacing, i, costs));
    return new LinkCosts(costs, rates, 2, sketches);
  }

  /** Writes the costs of a point's links, and returns its rate. */
  private static float fillRow(
      LinkTable links, Squares squares, float usualSpacing, int i, float[] costs) {
    double own = spacing(links, i, usualSpacing);
    double sum = 0;
    int counted = 0;
    for (int link = links.starts()[i]; link < links.starts()[i + 1]; link++) {
      int j = links.targets()[link];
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
   * The costs of a new point's links to its nearest samples. Its sketch is the one that a step of
   * the walk gives it, so it enters most cheaply where most of its neighbours lie.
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

  /** From the product over the scales of two ends' squared distances in the sketch. */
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

  static double spacing(LinkTable links, int point, float usualSpacing) {
    return Math.max(1e-9, Math.max(links.spacings()[point], LEAST_SPACING * usualSpacing));
  }
}
