package geodesic.solver;

import geodesic.internal.geometry.Vectors;
import geodesic.manifold.Manifold;
import java.util.ArrayList;
import java.util.List;

/**
 * Judges finished chains between their nodes. Every node can sit on the data while one segment
 * jumps a void, so the residual is probed along each chord, at most two sigma apart.
 */
record Inspection(Manifold manifold, Limits limits) {
  /** A chord may sag this many sigma further from the data than its nodes are. */
  private static final double SAG = Double.parseDouble(System.getProperty("sag", "0.5"));

  /** Skipping a node at the edge may save this many sigma. */
  private static final double CORNER = Double.parseDouble(System.getProperty("corner", "0.2"));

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
        coarse |= k > 0 && roundsCorner(nodes[k - 1], nodes[k], nodes[k + 1]);
        onData &= worst <= limits.offData() + Math.max(owed(chain, k), owed(chain, k + 1));
      }
      findings.add(new Finding(coarse, onData));
    }
    return findings;
  }

  /** Whether a path turns sharply at the data's edge, where long chords would cut the corner. */
  private boolean roundsCorner(Node before, Node node, Node after) {
    if (Vectors.norm(node.residual) < 0.8 * limits.level()) {
      return false;
    }
    double cut =
        Vectors.distance(before.position, node.position)
            + Vectors.distance(node.position, after.position)
            - Vectors.distance(before.position, after.position);
    return cut > CORNER * limits.sigma();
  }

  /** How much of the residual at node k is owed to an end that lies off the ridge. */
  private static double owed(Chain chain, int k) {
    Node[] nodes = chain.nodes();
    return Vectors.norm(k == 0 || k == nodes.length - 1 ? nodes[k].residual : chain.offset(k - 1));
  }

  private int steps(Node start, Node end) {
    double length = Vectors.distance(start.position, end.position);
    return (int) Math.min(MOST_STEPS, Math.ceil(length / (2 * limits.sigma())));
  }
}
