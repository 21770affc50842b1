package geodesic.internal.energy;

import geodesic.internal.energy.SegmentDerivatives.DecodedNode;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;

/**
 * The paper's discrete path energy (3) divided by 2K, which is half the sum of W over the segments,
 * with its derivatives under any metric.
 *
 * <p>The decoder's derivatives are finite differences, which work for any decoder. They are
 * central, because the error of one-sided ones leaks from a stiff direction into a soft one and
 * bends the path there. The path is decoded a few nodes at a time and no image is kept, so memory
 * does not grow with the segments or the pairs.
 */
public final class PathEnergy {
  /** The most decoded numbers that are asked for at once, unless one node needs more. */
  public static final int MOST_NUMBERS = 1 << 20;

  /** Added to the Hessian, as a share of its diagonal, in case the decoder ignores a direction. */
  private static final double RIDGE = 1e-6;

  private final Metric metric;
  private final Normalisation normalisation;
  private final double step;
  private final SegmentDerivatives segments;

  /** Until the first image shows its size, one node is decoded at a time. */
  private volatile int imageSize = MOST_NUMBERS;

  /**
   * The energy, and its derivatives at the inner nodes along their probes. If the energy is NaN,
   * the derivatives are meaningless.
   *
   * @param diagonal the Gauss-Newton Hessian's block (k, k)
   * @param upper its block (k, k + 1)
   */
  public record Measured(
      double energy, double[][] slopes, double[][][] diagonal, double[][][] upper) {}

  /** Measures paths that are given in normalised coordinates. */
  public PathEnergy(Metric metric, Normalisation normalisation, DifferenceStep differenceStep) {
    this.metric = metric;
    this.normalisation = normalisation;
    step = differenceStep.step();
    segments = new SegmentDerivatives(metric, DelegatingMetric.hasDerivatives(metric), step);
  }

  /**
   * Measures one path.
   *
   * @param probes for each inner node, the unit vectors along which to differentiate
   * @param blockSizes for each inner node, how many of its first probes the Hessian covers
   */
  public Measured measure(double[][] positions, double[][][] probes, int[] blockSizes) {
    int inner = probes.length;
    double[][] slopes = new double[inner][];
    double[][][] diagonal = new double[inner][][];
    double[][][] upper = new double[Math.max(0, inner - 1)][][];
    Arrays.setAll(slopes, k -> new double[probes[k].length]);
    Arrays.setAll(diagonal, k -> Vectors.zeros(blockSizes[k], blockSizes[k]));
    DecodedNodes nodes = new DecodedNodes(positions, probes);
    DecodedNode start = nodes.next();
    double sum = 0;
    for (int k = 0; k <= inner; k++) {
      DecodedNode end = nodes.next();
      sum += metric.squaredDistance(start.image(), end.image());
      if (!Double.isFinite(sum)) {
        return new Measured(Double.NaN, slopes, diagonal, upper);
      }
      double[] none = {};
      segments.addSlopes(start, end, k > 0 ? slopes[k - 1] : none, k < inner ? slopes[k] : none);
      int before = k > 0 ? blockSizes[k - 1] : 0;
      int after = k < inner ? blockSizes[k] : 0;
      double[][] moves = Arrays.copyOf(start.moves(), before + after);
      System.arraycopy(end.moves(), 0, moves, before, after);
      double[][] products = segments.innerProducts(start, end, moves);
      for (int i = 0; i < before; i++) {
        Vectors.add(diagonal[k - 1][i], 1, products[i]);
      }
      for (int i = 0; i < after; i++) {
        Vectors.add(diagonal[k][i], 1, tail(products[before + i], before, 1));
      }
      if (k > 0 && k < inner) {
        upper[k - 1] = new double[before][];
        Arrays.setAll(upper[k - 1], i -> tail(products[i], before, -1));
      }
      start = end;
    }
    boolean finite = addRidge(diagonal) && Arrays.stream(slopes).allMatch(Vectors::isFinite);
    return new Measured(finite ? sum / 2 : Double.NaN, slopes, diagonal, upper);
  }

  private static double[] tail(double[] row, int from, double factor) {
    double[] tail = Arrays.copyOfRange(row, from, row.length);
    Vectors.scale(tail, factor);
    return tail;
  }

  /**
   * Adds a small multiple of the identity, also where the decoder is flat. Returns whether the
   * blocks are finite.
   */
  private static boolean addRidge(double[][][] diagonal) {
    double sum = 0;
    for (double[][] block : diagonal) {
      for (int i = 0; i < block.length; i++) {
        sum += block[i][i];
      }
    }
    for (double[][] block : diagonal) {
      for (int i = 0; i < block.length; i++) {
        block[i][i] += RIDGE * sum / diagonal.length + Double.MIN_NORMAL;
      }
    }
    return Double.isFinite(sum);
  }

  /** A path's images and their derivatives, node by node. */
  private final class DecodedNodes {
    private final double[][] positions;
    private final double[][][] probes;
    private final Queue<DecodedNode> ready = new ArrayDeque<>();
    private int decoded;

    DecodedNodes(double[][] positions, double[][][] probes) {
      this.positions = positions;
      this.probes = probes;
    }

    DecodedNode next() {
      if (ready.isEmpty()) {
        decodeSome();
      }
      return ready.remove();
    }

    private double[][] probesAt(int node) {
      return node == 0 || node > probes.length ? new double[0][] : probes[node - 1];
    }

    private void decodeSome() {
      List<double[]> points = new ArrayList<>();
      int first = decoded;
      int size = imageSize;
      do {
        double[] point = normalisation.toUser(positions[decoded]);
        points.add(point);
        double[][] directions = probesAt(decoded);
        decoded++;
        for (double[] probe : directions) {
          double[] move = new double[point.length];
          normalisation.addComponents(move, step * normalisation.scale(), probe);
          points.add(Vectors.plus(point, 1, move));
          points.add(Vectors.minus(point, move));
        }
      } while (decoded < positions.length && points.size() < MOST_NUMBERS / size);
      double[][] images = metric.decode(points.toArray(double[][]::new));
      imageSize = Vectors.isFinite(images[0]) ? Math.max(1, images[0].length) : size;
      int at = 0;
      for (int node = first; node < decoded; node++) {
        double[] image = images[at++];
        double[][] moves = new double[probesAt(node).length][];
        for (int i = 0; i < moves.length; i++) {
          double[] ahead = images[at++];
          double[] behind = images[at++];
          moves[i] = Vectors.minus(ahead, behind);
          Vectors.scale(moves[i], 0.5 / step);
        }
        ready.add(new DecodedNode(image, moves));
      }
    }
  }
}
