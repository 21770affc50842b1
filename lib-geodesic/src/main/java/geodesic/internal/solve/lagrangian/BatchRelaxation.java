package geodesic.internal.solve.lagrangian;

import geodesic.internal.graph.SupportBoundary;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.Thresholds;
import geodesic.internal.tangent.TangentFrame;
import geodesic.manifold.Manifold;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Advances many paths together, so that the manifold is evaluated at all their nodes in one batch.
 */
public record BatchRelaxation(Manifold manifold, SupportBoundary boundary, Thresholds thresholds) {
  /** Advances the paths until each has finished. */
  public void run(List<LagrangianIteration> paths) {
    List<LagrangianIteration> running = new ArrayList<>(paths);
    while (!running.isEmpty()) {
      measure(running);
      running.forEach(LagrangianIteration::advance);
      running.removeIf(LagrangianIteration::isFinished);
    }
  }

  /**
   * Evaluates the residual at each trial node, and the derivatives too where they are out of date.
   */
  private void measure(List<LagrangianIteration> paths) {
    List<PathNode> near = new ArrayList<>();
    List<PathNode> stale = new ArrayList<>();
    List<double[]> headings = new ArrayList<>();
    List<PathNode> starting = new ArrayList<>();
    for (LagrangianIteration path : paths) {
      PathNode[] nodes = path.trial();
      if (path.iterations() == 0) {
        starting.addAll(Arrays.asList(nodes));
        continue;
      }
      double limit = path.staleAfter();
      for (int k = 1; k + 1 < nodes.length; k++) {
        PathNode node = nodes[k];
        double[] heading =
            Vectors.unit(Vectors.minus(nodes[k + 1].position, nodes[k - 1].position));
        if (node.isGuessed()
            || Vectors.distance(node.position, node.anchor) > limit
            || node.constraint.turn(heading) > limit / thresholds.sigma()) {
          stale.add(node);
          headings.add(heading);
        } else {
          near.add(node);
        }
      }
    }
    near.addAll(starting);
    evaluate(near);
    linearize(stale, headings);
    near.addAll(stale);
    for (PathNode node : near) {
      // A node's depth is an upper bound until it is measured, which is needed only near the
      // boundary.
      if (node.depth.value() > -thresholds.longestStep()) {
        node.depth = boundary.depth(node.position);
      }
    }
  }

  private void evaluate(List<PathNode> nodes) {
    double[][] residuals = Vectors.zeros(nodes.size(), manifold.dimension());
    manifold.residuals(positions(nodes), residuals);
    for (int i = 0; i < residuals.length; i++) {
      nodes.get(i).residual = residuals[i];
    }
  }

  private void linearize(List<PathNode> nodes, List<double[]> headings) {
    double[][] residuals = Vectors.zeros(nodes.size(), manifold.dimension());
    double[][][] probes = new double[nodes.size()][][];
    Arrays.setAll(probes, i -> nodes.get(i).constraint.probes(headings.get(i), thresholds.rank()));
    double[][][] images = TangentFrame.images(manifold, positions(nodes), probes, residuals);
    for (int i = 0; i < residuals.length; i++) {
      PathNode node = nodes.get(i);
      double[][] others = Arrays.copyOfRange(images[i], 1, thresholds.rank());
      node.residual = residuals[i];
      node.constraint = new LinearisedConstraint(headings.get(i), images[i][0], others, thresholds);
      node.anchor = node.position;
    }
  }

  private static double[][] positions(List<PathNode> nodes) {
    double[][] positions = new double[nodes.size()][];
    Arrays.setAll(positions, i -> nodes.get(i).position);
    return positions;
  }
}
