package geodesic.internal.solve.lagrangian;

import geodesic.internal.graph.SupportBoundary.Depth;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.Thresholds;

/**
 * Relaxes the constraints near a path's ends. The ends are real points, which lie a little off the
 * ridge or just past the support's boundary. That offset is subtracted from the constraints, and
 * fades out along the path. So a path need not jump to the ridge and back, and a very short one is
 * straight.
 */
final class EndOffsets {

  private final double[][] residuals;
  private final double[] depths;

  /** The offsets for measured, evenly spaced nodes. */
  EndOffsets(PathNode[] nodes, double length, double sigma) {
    int segments = nodes.length - 1;
    residuals = Vectors.zeros(nodes.length, nodes[0].position.length);
    depths = new double[nodes.length];
    for (int end : new int[] {0, segments}) {
      double[] offset = nodes[end].constraint.violation(nodes[end].residual);
      double depth = Math.max(0, nodes[end].depth.value());
      double far = Math.max(depth, Vectors.norm(offset));
      double span = Thresholds.fadeLength(length, far, sigma);
      for (int k = 0; k <= segments; k++) {
        double share = 1 - Math.abs(k - end) * length / segments / span;
        if (share > 0) {
          Vectors.add(residuals[k], share, offset);
          depths[k] += share * depth;
        }
      }
    }
  }

  /** The residual at node k that the constraint applies to. */
  double[] residual(PathNode[] nodes, int k) {
    return Vectors.minus(nodes[k].residual, residuals[k]);
  }

  /** The depth at node k that the constraint applies to. */
  Depth depth(PathNode[] nodes, int k) {
    Depth depth = nodes[k].depth;
    return depths[k] == 0 ? depth : new Depth(depth.value() - depths[k], depth.gradient());
  }

  /** The length of the offset that is subtracted from the residual at node k. */
  double forgiven(int k) {
    return Vectors.norm(residuals[k]);
  }
}
