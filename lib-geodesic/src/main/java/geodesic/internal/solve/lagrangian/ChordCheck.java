package geodesic.internal.solve.lagrangian;

import geodesic.internal.graph.SupportBoundary;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.Thresholds;
import geodesic.manifold.Manifold;
import java.util.ArrayList;
import java.util.List;

/**
 * Checks finished paths between their nodes. Every node can lie on the data while one segment jumps
 * a hole, so the residual is probed along each chord.
 */
public record ChordCheck(Manifold manifold, SupportBoundary boundary, Thresholds thresholds) {

  /** A chord is probed in at most so many steps, which bounds the cost of a very long one. */
  private static final int MOST_STEPS = 64;

  /**
   * The distance between probes, in units of sigma. The projection blurs any gap that is narrower.
   */
  private static final double PROBE_SIGMAS = 2;

  /**
   * A chord of fewer sigma than this cannot cut a corner by much, so it is not tested against the
   * boundary.
   */
  private static final double SHORT_CHORD = 1.5;

  /**
   * What was found along one path.
   *
   * @param isCoarse whether a chord sags so far that shorter segments would give a better path
   * @param isOnData whether the residual stays as low as on the data
   */
  public record Finding(boolean isCoarse, boolean isOnData) {}

  public List<Finding> inspect(List<LagrangianIteration> paths) {
    List<double[]> probes = new ArrayList<>();
    for (LagrangianIteration path : paths) {
      PathNode[] nodes = path.nodes();
      for (int k = 0; k + 1 < nodes.length; k++) {
        int steps = steps(nodes[k], nodes[k + 1]);
        for (int n = 1; n < steps; n++) {
          probes.add(Vectors.between(nodes[k].position, nodes[k + 1].position, (double) n / steps));
        }
      }
    }
    double[][] residuals = Vectors.zeros(probes.size(), manifold.dimension());
    manifold.residuals(probes.toArray(double[][]::new), residuals);

    List<Finding> findings = new ArrayList<>();
    int at = 0;
    for (LagrangianIteration path : paths) {
      PathNode[] nodes = path.nodes();
      boolean coarse = false;
      boolean onData = true;
      for (int k = 0; k + 1 < nodes.length; k++) {
        double atNodes =
            Math.max(Vectors.norm(nodes[k].residual), Vectors.norm(nodes[k + 1].residual));
        double worst = atNodes;
        int probed = steps(nodes[k], nodes[k + 1]) - 1;
        for (int n = 0; n < probed; n++) {
          worst = Math.max(worst, Vectors.norm(residuals[at++]));
        }
        coarse |= worst > atNodes + Thresholds.SAG * thresholds.sigma();
        coarse |= cutsCorner(nodes[k], nodes[k + 1]);
        double forgiven =
            Math.max(path.endOffsets().forgiven(k), path.endOffsets().forgiven(k + 1));
        boolean atEnd = k == 0 || k + 2 == nodes.length;
        double limit = thresholds.offData() + forgiven;
        if (atEnd) {
          limit = Math.max(limit, atNodes + thresholds.sigma());
        }
        onData &= worst <= limit;
      }
      findings.add(new Finding(coarse, onData));
    }
    return findings;
  }

  /**
   * Whether a chord goes further past the support's boundary than its nodes, as it does around a
   * corner.
   */
  private boolean cutsCorner(PathNode start, PathNode end) {
    double atNodes = Math.max(start.depth.value(), end.depth.value());
    double length = Vectors.distance(start.position, end.position);
    return length > SHORT_CHORD * thresholds.sigma()
        && atNodes + length / 2 > 0
        && boundary.depthOnChord(start.position, end.position)
            > Math.max(0, atNodes) + Thresholds.CUT * thresholds.sigma();
  }

  private int steps(PathNode start, PathNode end) {
    double length = Vectors.distance(start.position, end.position);
    return (int) Math.min(MOST_STEPS, Math.ceil(length / (PROBE_SIGMAS * thresholds.sigma())));
  }
}
