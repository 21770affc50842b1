package geodesic.internal.graph;

import static geodesic.internal.network.Floats.COLUMNS;

import geodesic.internal.linalg.Hashes;
import geodesic.internal.network.Floats;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The lazy random walk of the {@linkplain DiffusionCosts diffusion metric}. It spreads the random
 * columns of a sketch over the links. The columns do not depend on each other, so tasks can share
 * them. Models of format 2 hold no costs, so the constants here are part of that format.
 */
public final class Walk implements Serializable {
  /** The number of times at which the walks are compared. */
  public static final int SCALES = 2;

  /**
   * The width of a {@link Sketch} that takes little memory. A wider one takes less time for each
   * column.
   */
  public static final int NARROW = 8;

  private static final long serialVersionUID = 1L;

  /** The probability that a walk stays where it is. This keeps the walk from being periodic. */
  static final float LAZINESS = 0.25f;

  /** A walk takes a link of length r with a weight of exp(-this * (r / spacing)^2). */
  private static final double FALL = 4;

  final Graph graph;

  /** The transition probability along each link. */
  private final float[] chances;

  private final Pace pace;

  /**
   * The sum of the weights of each point's links. It is 0 for a near-copy, which no walk enters.
   */
  private final double[] degrees;

  public Walk(LinkTable links, Pace pace) {
    this.pace = pace;
    graph = links.graph();
    chances = new float[graph.linkCount()];
    degrees = new double[links.size()];
    Arrays.parallelSetAll(degrees, i -> links.isCopy(i) ? 0 : weigh(links, i));
  }

  /** The walk over the samples of a model. */
  public Walk(Adjacency links) {
    this(links.table, Pace.STEPS);
  }

  /** Sets the transition probabilities of a point's links, and returns its weighted degree. */
  private double weigh(LinkTable links, int i) {
    double degree = 0;
    for (int link = graph.start(i); link < graph.end(i); link++) {
      int j = graph.target(link);
      if (!links.isCopy(j)) {
        float length = links.lengths()[link];
        double weight =
            affinity(length, links.spacings()[i]) + affinity(length, links.spacings()[j]);
        chances[link] = (float) weight;
        degree += weight;
      }
    }
    if (degree > 0) {
      for (int link = graph.start(i); link < graph.end(i); link++) {
        chances[link] *= (float) ((1 - LAZINESS) / degree);
      }
    }
    return degree;
  }

  static double affinity(double length, double spacing) {
    double ratio = length == 0 ? 0 : length / spacing;
    return ratio <= 1 ? Math.exp(-FALL * ratio * ratio) : 0;
  }

  /** The sum of the weights of a point's links. */
  public double degree(int point) {
    return degrees[point];
  }

  /** Takes one step with rows of {@link Floats#COLUMNS} values, which lie one after another. */
  public void step(float[] from, float[] to) {
    product(LAZINESS, from, to);
  }

  private void product(float diagonal, float[] in, float[] out) {
    Floats.sparseProduct(graph.starts(), graph.targets(), chances, diagonal, in, out);
  }

  /** The number of points. */
  public int size() {
    return degrees.length;
  }

  /** Some columns of the sketch, on their way through the scales. It belongs to one thread. */
  public final class Sketch {
    final int width;

    /** The rows, one after another. */
    float[] values;

    private float[] next;
    private int scalesDone;

    /**
     * Starts with random signs over the root of each degree, less their mean under the stationary
     * distribution, which no walk changes.
     *
     * @param firstColumn a multiple of the width
     * @param width {@link #NARROW} or {@link Floats#COLUMNS}
     */
    public Sketch(int firstColumn, int width) {
      this.width = width;
      values = new float[Math.multiplyExact(size(), width)];
      next = new float[values.length];
      double[] means = new double[width];
      double total = Arrays.stream(degrees).sum();
      for (int i = 0; i < degrees.length; i++) {
        double size = 1 / Math.sqrt(degrees[i]);
        for (int c = 0; c < width && degrees[i] > 0; c++) {
          long entry = (long) i * COLUMNS + (firstColumn + c) % COLUMNS;
          int sign = Hashes.mix(firstColumn / COLUMNS + 1, entry) < 0 ? -1 : 1;
          values[i * width + c] = (float) (sign * size);
          means[c] += degrees[i] * values[i * width + c] / total;
        }
      }
      for (int i = 0; i < degrees.length; i++) {
        for (int c = 0; c < width && degrees[i] > 0; c++) {
          values[i * width + c] -= (float) means[c];
        }
      }
    }

    /** Advances the walk to a scale, unless it is there already. */
    public void advanceTo(int scale) {
      for (; scalesDone <= scale; scalesDone++) {
        for (float[] roots : pace.leaps(scalesDone)) {
          leap(roots);
        }
      }
    }

    /** Applies the polynomial in the walk's matrix that has these roots, and is 1 at 1. */
    private void leap(float[] roots) {
      double atOne = 1;
      for (float root : roots) {
        if (width == COLUMNS) {
          product(LAZINESS - root, values, next);
        } else {
          narrowProduct(LAZINESS - root, values, next);
        }
        float[] last = values;
        values = next;
        next = last;
        atOne *= 1 - root;
      }
      if (atOne != 1) {
        Floats.combine(values, (float) (1 / atOne), values, 0, values);
      }
    }

    /** A copy of a point's row. */
    float[] row(int point) {
      return Arrays.copyOfRange(values, point * width, (point + 1) * width);
    }

    /** The rows of some points, one after another. */
    public float[] rows(int[] points) {
      float[] rows = new float[points.length * width];
      for (int n = 0; n < points.length; n++) {
        System.arraycopy(values, points[n] * width, rows, n * width, width);
      }
      return rows;
    }

    /** The inner product of two points' rows. */
    public double dot(int a, int b) {
      double sum = 0;
      for (int c = 0; c < width; c++) {
        sum += (double) values[a * width + c] * values[b * width + c];
      }
      return sum;
    }

    /**
     * For each point of a range in turn, the squared distances from its row to the rows of its
     * higher-numbered neighbours.
     */
    public float[] squaresAlongLinks(int from, int to) {
      float[] squares = new float[graph.start(to) - graph.start(from)];
      int count = 0;
      for (int i = from; i < to; i++) {
        for (int link = graph.start(i); link < graph.end(i); link++) {
          if (graph.target(link) > i) {
            squares[count++] = square(i * width, graph.target(link) * width);
          }
        }
      }
      return Arrays.copyOf(squares, count);
    }

    private float square(int a, int b) {
      float sum = 0;
      for (int c = 0; c < width; c++) {
        float difference = values[a + c] - values[b + c];
        sum += difference * difference;
      }
      return sum;
    }
  }

  /** {@link Floats#sparseProduct} for {@link #NARROW} columns, whose sums stay in registers. */
  private void narrowProduct(float diagonal, float[] in, float[] out) {
    for (int i = 0; i < degrees.length; i++) {
      narrowRow(i, diagonal, in, out);
    }
  }

  private void narrowRow(int i, float diagonal, float[] in, float[] out) {
    int own = i * NARROW;
    float s0 = diagonal * in[own];
    float s1 = diagonal * in[own + 1];
    float s2 = diagonal * in[own + 2];
    float s3 = diagonal * in[own + 3];
    float s4 = diagonal * in[own + 4];
    float s5 = diagonal * in[own + 5];
    float s6 = diagonal * in[own + 6];
    float s7 = diagonal * in[own + 7];
    int[] targets = graph.targets();
    for (int link = graph.start(i), end = graph.end(i); link < end; link++) {
      float chance = chances[link];
      int other = targets[link] * NARROW;
      s0 += chance * in[other];
      s1 += chance * in[other + 1];
      s2 += chance * in[other + 2];
      s3 += chance * in[other + 3];
      s4 += chance * in[other + 4];
      s5 += chance * in[other + 5];
      s6 += chance * in[other + 6];
      s7 += chance * in[other + 7];
    }
    out[own] = s0;
    out[own + 1] = s1;
    out[own + 2] = s2;
    out[own + 3] = s3;
    out[own + 4] = s4;
    out[own + 5] = s5;
    out[own + 6] = s6;
    out[own + 7] = s7;
  }
}
