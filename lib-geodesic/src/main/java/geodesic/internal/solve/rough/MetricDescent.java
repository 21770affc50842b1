package geodesic.internal.solve.rough;

import geodesic.internal.energy.Chords;
import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.energy.PathEnergy;
import geodesic.internal.linalg.BlockTridiagonal;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import geodesic.metric.Metric;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Lowers a {@link SteeredPath}'s energy under a metric with a decoder, by Gauss-Newton steps on the
 * same Lagrangian with the same multipliers. It starts from the Euclidean solution, which costs no
 * decoding, and returns the shortest path that met its constraint. Safe for many threads.
 */
public final class MetricDescent {
  /**
   * The most directions in which a step moves a node. Each costs two decoded points. If there are
   * more coordinates than this, successive steps cycle through them.
   */
  private static final int MOST_PROBES = 8;

  /**
   * The most steps are this divided by the tolerance, which gives six by default. Each decodes many
   * points, and later ones gain little.
   */
  private static final double STEPS_TIMES_TOLERANCE = 0.12;

  /** The Levenberg-Marquardt damping, in units in which a segment has a stiffness of 1. */
  private static final double DAMPING = 0.02;

  /**
   * A direction is skipped if less than this share of it lies outside the span of those before it.
   */
  private static final double DEPENDENT = 0.05;

  private final Metric metric;
  private final Normalisation normalisation;
  private final PathEnergy energy;

  public MetricDescent(Metric metric, Normalisation normalisation, DifferenceStep step) {
    this.metric = metric;
    this.normalisation = normalisation;
    energy = new PathEnergy(metric, normalisation, step);
  }

  /**
   * Starts a descent from a path that meets its constraint. The path then has to be measured again.
   */
  Search from(SteeredPath path, double tolerance, int maxIterations) {
    long last = path.steps() + Math.round(STEPS_TIMES_TOLERANCE / tolerance);
    return new Search(path, tolerance, (int) Math.min(maxIterations, last));
  }

  /** The descent of one path. */
  final class Search {
    private final SteeredPath path;
    private final double tolerance;
    private final int lastStep;
    private RelaxedPath best;
    private double bestLength = Double.POSITIVE_INFINITY;
    private double length = Double.POSITIVE_INFINITY;
    private double change = Double.POSITIVE_INFINITY;
    private int nextAxis;

    private Search(SteeredPath path, double tolerance, int lastStep) {
      this.path = path;
      this.tolerance = tolerance;
      this.lastStep = lastStep;
      best = copy();
      path.line.standStill();
      respace();
    }

    RelaxedPath best() {
      return best.with(best.violation(), path.steps(), null);
    }

    /** Takes in the path's new measurement, and moves it on. Returns false once it is done. */
    boolean advance() {
      if (path.isFeasible() && length < bestLength) {
        bestLength = length;
        best = copy();
      }
      boolean isSettled = path.isFeasible() && change <= tolerance / 2;
      if (isSettled || path.steps() >= lastStep || !(length > 0) || !path.isFinite() || !step()) {
        return false;
      }
      double before = length;
      respace();
      change = Math.abs(1 - length / before);
      return true;
    }

    private RelaxedPath copy() {
      RelaxedPath now = path.result(null);
      float[][] nodes = Arrays.stream(now.nodes()).map(float[]::clone).toArray(float[][]::new);
      return new RelaxedPath(
          nodes, now.sigmas(), now.levels().clone(), now.violation(), now.iterations(), null);
    }

    /**
     * Spaces the moved nodes evenly under the metric. The length is NaN where that is undefined.
     */
    private void respace() {
      Chords chords = chords(path.moved);
      if (Double.isFinite(chords.length())) {
        path.line.respace(Floats.of(chords.reached()));
        path.alignCorridor();
        chords = chords(path.nodes);
      }
      // The chords alone would reward a path for skipping detail of the metric between its nodes.
      length = chords.length() + chords.arcExcess();
    }

    private Chords chords(float[][] line) {
      double[][] points = new double[line.length][];
      Arrays.setAll(points, k -> normalisation.toUser(Floats.widened(line[k])));
      return Chords.of(metric, points, true);
    }

    /** Takes one Gauss-Newton step. Returns false if the metric has no derivative on the path. */
    private boolean step() {
      int inner = path.segments - 1;
      double[][] nodes = Arrays.stream(path.nodes).map(Floats::widened).toArray(double[][]::new);
      double[][][] probes = new double[inner][][];
      Arrays.setAll(probes, i -> probes(nodes, i + 1));
      nextAxis += Math.max(1, MOST_PROBES - 2);
      PathEnergy.Measured measured =
          energy.measure(nodes, probes, Arrays.stream(probes).mapToInt(p -> p.length).toArray());
      double euclidean = 0;
      for (int k = 1; k <= path.segments; k++) {
        euclidean += Floats.squaredDistance(path.nodes[k - 1], path.nodes[k]) / 2;
      }
      // The multipliers were found for segments of stiffness 1, so they are scaled by the metric's
      // stiffness.
      double stiffness = measured.energy() / euclidean;
      if (!(stiffness > 0 && Double.isFinite(stiffness))) {
        return false;
      }
      path.withinCorridor(() -> minimise(nodes, probes, measured, stiffness));
      return true;
    }

    /** Writes the minimum of the Lagrangian's quadratic model along the probes. */
    private void minimise(
        double[][] nodes, double[][][] probes, PathEnergy.Measured measured, double stiffness) {
      double[][][] diagonal = new double[probes.length][][];
      double[][] downhill = new double[probes.length][];
      for (int i = 0; i < probes.length; i++) {
        int k = i + 1;
        double[] force = Vectors.minus(Floats.widened(path.corridor().centres()[k]), nodes[k]);
        Vectors.scale(force, path.corridorMultiplier(k));
        Vectors.add(force, -path.multiplier(k) * path.aim(k), Floats.widened(path.residuals[k]));
        diagonal[i] = new double[probes[i].length][];
        downhill[i] = new double[probes[i].length];
        for (int p = 0; p < probes[i].length; p++) {
          diagonal[i][p] = measured.diagonal()[i][p].clone();
          diagonal[i][p][p] +=
              stiffness * (path.multiplier(k) + path.corridorMultiplier(k) + DAMPING);
          downhill[i][p] = stiffness * Vectors.dot(force, probes[i][p]) - measured.slopes()[i][p];
        }
      }
      double[][] amounts = new BlockTridiagonal(diagonal, measured.upper()).solve(downhill);
      for (int i = 0; i < probes.length; i++) {
        double[] node = nodes[i + 1].clone();
        Vectors.addRows(node, 1, amounts[i], probes[i]);
        path.moved[i + 1] = Floats.of(node);
      }
    }

    /**
     * Orthonormal directions across the path at a node. The first are those in which its two
     * constraints and its bend pull it, and the rest are coordinate axes.
     */
    private double[][] probes(double[][] nodes, int k) {
      int dimension = nodes[k].length;
      List<double[]> basis = new ArrayList<>();
      extend(basis, Vectors.minus(nodes[k + 1], nodes[k - 1]));
      int along = basis.size();
      extend(basis, Floats.widened(path.residuals[k]));
      extend(basis, Vectors.minus(Vectors.between(nodes[k - 1], nodes[k + 1], 0.5), nodes[k]));
      if (path.corridorMultiplier(k) > 0) {
        extend(basis, Vectors.minus(Floats.widened(path.corridor().centres()[k]), nodes[k]));
      }
      for (int n = 0; n < dimension && basis.size() < along + MOST_PROBES; n++) {
        double[] axis = new double[dimension];
        axis[(nextAxis + n) % dimension] = 1;
        extend(basis, axis);
      }
      return basis.subList(along, basis.size()).toArray(double[][]::new);
    }
  }

  /** One step of Gram-Schmidt. */
  private static void extend(List<double[]> basis, double[] direction) {
    double whole = Vectors.norm(direction);
    for (double[] unit : basis) {
      Vectors.add(direction, -Vectors.dot(direction, unit), unit);
    }
    if (Vectors.norm(direction) > DEPENDENT * whole) {
      basis.add(Vectors.unit(direction));
    }
  }
}
