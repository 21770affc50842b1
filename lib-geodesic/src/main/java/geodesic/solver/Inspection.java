package geodesic.solver;

import geodesic.internal.graph.Walls;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;
import java.util.ArrayList;
import java.util.List;

/**
 * Judges finished chains between their nodes. Every node can sit on the data while one segment
 * jumps a void, so the residual is probed along each chord, at most two sigma apart.
 */
record Inspection(Manifold manifold, Walls walls, Limits limits) {
  /** A chord may sag this many sigma further from the data than its nodes are. */
  static final double SAG = 0.5;

  /** A chord may cut this many sigma into a void. */
  private static final double CUT = 0.3;

  private static final int MOST_STEPS = 64;

  /**
   * What was found along one chain.
   *
   * @param isCoarse whether a chord sags so far that shorter segments would give a better path
   * @param isOnData whether the residual stays as low as on the data
   */
  record Finding(boolean isCoarse, boolean isOnData) {}

  List<Finding> inspect(List<Chain> chains) {
    List<double[]> probes = new ArrayList<>();
    for (Chain chain : chains) {
      Node[] nodes = chain.nodes();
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
    for (Chain chain : chains) {
      Node[] nodes = chain.nodes();
      boolean coarse = false;
      boolean onData = true;
      for (int k = 0; k + 1 < nodes.length; k++) {
        double atNodes =
            Math.max(Vectors.norm(nodes[k].residual), Vectors.norm(nodes[k + 1].residual));
        double worst = atNodes;
        for (int n = steps(nodes[k], nodes[k + 1]); n > 1; n--) {
          worst = Math.max(worst, Vectors.norm(residuals[at++]));
        }
        coarse |= worst > atNodes + SAG * limits.sigma();
        coarse |= cutsCorner(nodes[k], nodes[k + 1]);
        double forgiven =
            Math.max(chain.allowance().forgiven(k), chain.allowance().forgiven(k + 1));
        boolean atEnd = k == 0 || k + 2 == nodes.length;
        onData &=
            worst <= Math.max(limits.offData() + forgiven, atEnd ? atNodes + limits.sigma() : 0);
      }
      findings.add(new Finding(coarse, onData));
    }
    return findings;
  }

  /** Whether a chord goes deeper into a void than its nodes, as it does around a corner. */
  private boolean cutsCorner(Node start, Node end) {
    double atNodes = Math.max(start.depth.value(), end.depth.value());
    double length = Vectors.distance(start.position, end.position);
    return length > 1.5 * limits.sigma()
        && atNodes + length / 2 > 0
        && walls.depthOnChord(start.position, end.position)
            > Math.max(0, atNodes) + CUT * limits.sigma();
  }

  private int steps(Node start, Node end) {
    double length = Vectors.distance(start.position, end.position);
    return (int) Math.min(MOST_STEPS, Math.ceil(length / (2 * limits.sigma())));
  }
}
