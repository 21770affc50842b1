package geodesic.internal.graph;

import static geodesic.internal.network.Floats.COLUMNS;

import geodesic.internal.linalg.Hashes;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.Nearest;
import geodesic.internal.network.Floats;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The diffusion metric: a link costs little where random walks from its two ends go to the same
 * places. Shortest routes then stay inside a cluster or a strand for as long as they can.
 *
 * <p>It is the paper's pullback metric with a diffusion map in the decoder's place. The map is a
 * random sketch: random columns are spread over the graph by steps of a lazy random walk, and each
 * sample's row is scaled to length 1. Stored models hold no costs, so the constants here are part
 * of the model's format.
 */
final class DiffusionCosts {
  /** The steps after which the walks are compared. The first tells small clusters apart. */
  private static final int[] STEPS = {64, 256};

  /** The sketch has so many times {@link Floats#COLUMNS} columns. Fewer make the costs noisy. */
  private static final int BLOCKS = 4;

  /** The chance that a walk stays where it is, which keeps it from swinging between two sides. */
  private static final float LAZINESS = 0.25f;

  /** A walk takes a link of length r with a weight of exp(-this * (r / spacing)^2). */
  private static final double FALL = 4;

  /** Below 1, so that the dearest link of a route does not drown all its others. */
  private static final double CONTRAST = 0.7;

  /** Rows that differ by less than this differ by rounding, and then length alone decides. */
  private static final double LEAST_SQUARE = 1e-10;

  /** Within a clump of near copies, the spacing counts as at least this share of the usual one. */
  private static final float LEAST_SPACING = 0.05f;

  private DiffusionCosts() {}

  static LinkCosts of(Adjacency links) {
    Walk walk = new Walk(links);
    double[][] products = new double[STEPS.length][walk.columns.length];
    // In waves and in order, so that memory is bounded and the sums do not depend on the threads.
    for (int first = 0; first < BLOCKS; first += 2) {
      for (double[][] block :
          IntStream.range(first, first + 2).parallel().mapToObj(walk::products).toList()) {
        for (int scale = 0; scale < STEPS.length; scale++) {
          Vectors.add(products[scale], 1, block[scale]);
        }
      }
    }
    float[] costs = new float[links.targets.length];
    float[] rates = new float[links.size()];
    for (int i = 0; i < rates.length; i++) {
      double sum = 0;
      int counted = 0;
      for (int link = links.starts[i]; link < links.starts[i + 1]; link++) {
        int j = links.targets[link];
        double apart = 1;
        for (double[] dots : products) {
          double norms = Math.sqrt(dots[walk.starts[i]] * dots[walk.starts[j]]);
          double cosine = norms > 0 ? dots[link + i + 1] / norms : 1;
          apart *= Math.max(0, 2 - 2 * cosine) + LEAST_SQUARE;
        }
        double length = links.lengths[link];
        costs[link] = (float) cost(apart, length, spacing(links, i), spacing(links, j));
        if (length <= links.spacing(i)) {
          sum += cost(apart, 1, spacing(links, i), spacing(links, i));
          counted++;
        }
      }
      rates[i] = (float) (sum / counted);
    }
    return new LinkCosts(costs, rates, 2, walk.firstColumns);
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
      float[] own = new float[COLUMNS];
      for (int rank = 0; rank < costs.length; rank++) {
        double weight = affinity(near.distance(rank), spacing) + Float.MIN_NORMAL;
        Floats.combine(own, 1, own, (float) weight, rows[near.point(rank)]);
      }
      normalise(own);
      for (int rank = 0; rank < costs.length; rank++) {
        costs[rank] *= Floats.squaredDistance(own, rows[near.point(rank)]) + LEAST_SQUARE;
      }
    }
    for (int rank = 0; rank < costs.length; rank++) {
      costs[rank] =
          cost(costs[rank], near.distance(rank), spacing, spacing(links, near.point(rank)));
    }
    return costs;
  }

  /**
   * A link's cost, from the product over the scales of its ends' squared distances in the sketch.
   */
  private static double cost(double apart, double length, double spacing, double otherSpacing) {
    return Math.pow(apart, CONTRAST / STEPS.length) * length * length / (spacing * otherSpacing);
  }

  private static double affinity(double length, double spacing) {
    double ratio = length == 0 ? 0 : length / spacing;
    return ratio <= 1 ? Math.exp(-FALL * ratio * ratio) : 0;
  }

  private static float[] normalise(float[] row) {
    double norm = Vectors.norm(Floats.widened(row));
    for (int c = 0; c < row.length && norm > 0; c++) {
      row[c] = (float) (row[c] / norm);
    }
    return row;
  }

  private static double spacing(Adjacency links, int sample) {
    return Math.max(1e-9, Math.max(links.spacing(sample), LEAST_SPACING * links.usualSpacing()));
  }

  /** The walk's matrix. Each row has its diagonal first, and then the sample's links. */
  private static final class Walk {
    private final int[] starts;
    private final int[] columns;
    private final float[] chances;
    private final double[] degrees;
    private final float[][][] firstColumns = new float[STEPS.length][][];

    Walk(Adjacency links) {
      starts = new int[links.size() + 1];
      Arrays.setAll(starts, i -> links.starts[i] + i);
      columns = new int[starts[links.size()]];
      chances = new float[columns.length];
      degrees = new double[links.size()];
      for (int i = 0; i < degrees.length; i++) {
        for (int link = links.starts[i]; link < links.starts[i + 1]; link++) {
          int j = links.targets[link];
          float length = links.lengths[link];
          double weight = affinity(length, links.spacing(i)) + affinity(length, links.spacing(j));
          columns[link + i + 1] = j;
          chances[link + i + 1] = (float) weight;
          degrees[i] += weight;
        }
        for (int at = starts[i] + 1; at < starts[i + 1]; at++) {
          chances[at] *= (float) ((1 - LAZINESS) / degrees[i]);
        }
        columns[starts[i]] = i;
        chances[starts[i]] = LAZINESS;
      }
    }

    /** For one blockof columns and each scale, the products of the two rows of each entry. */
    double[][] products(int block) {
      float[] sketch = noise(block);
      float[] next = new float[sketch.length];
      double[][] products = new double[STEPS.length][columns.length];
      for (int scale = 0, step = 0; scale < STEPS.length; scale++) {
        for (; step < STEPS[scale]; step++) {
          Floats.sparseProduct(starts, columns, chances, sketch, next);
          float[] last = sketch;
          sketch = next;
          next = last;
        }
        if (block == 0) {
          firstColumns[scale] = rows(sketch);
        }
        for (int i = 0; i < degrees.length; i++) {
          for (int at = starts[i]; at < starts[i + 1]; at++) {
            double sum = 0;
            for (int c = 0; c < COLUMNS; c++) {
              sum += (double) sketch[i * COLUMNS + c] * sketch[columns[at] * COLUMNS + c];
            }
            products[scale][at] = sum;
          }
        }
      }
      return products;
    }

    private float[][] rows(float[] sketch) {
      float[][] rows = new float[degrees.length][];
      Arrays.setAll(
          rows, i -> normalise(Arrays.copyOfRange(sketch, i * COLUMNS, (i + 1) * COLUMNS)));
      return rows;
    }

    /** Random columns, less the part that no walk changes. */
    private float[] noise(int block) {
      float[] sketch = new float[degrees.length * COLUMNS];
      double[] means = new double[COLUMNS];
      double total = Arrays.stream(degrees).sum();
      for (int at = 0; at < sketch.length; at++) {
        double degree = degrees[at / COLUMNS];
        sketch[at] = (float) ((Hashes.mix(block + 1, at) < 0 ? -1 : 1) / Math.sqrt(degree));
        means[at % COLUMNS] += degree * sketch[at] / total;
      }
      for (int at = 0; at < sketch.length; at++) {
        sketch[at] -= (float) means[at % COLUMNS];
      }
      return sketch;
    }
  }
}
