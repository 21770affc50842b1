package geodesic.solver;

import geodesic.internal.graph.Walls;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.tangent.TangentFrame;
import geodesic.manifold.Manifold;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Runs many chains in step, so that the manifold sees their nodes in one batch. */
record Relaxation(Manifold manifold, Walls walls, Limits limits) {
  /** Advances the chains until each has finished. */
  void run(List<Chain> chains) {
    List<Chain> running = new ArrayList<>(chains);
    while (!running.isEmpty()) {
      measure(running);
      running.forEach(Chain::advance);
      running.removeIf(Chain::isFinished);
    }
  }

  private void measure(List<Chain> chains) {
    List<Node> near = new ArrayList<>();
    List<Node> stale = new ArrayList<>();
    List<double[]> headings = new ArrayList<>();
    List<Node> starting = new ArrayList<>();
    for (Chain chain : chains) {
      Node[] nodes = chain.trial();
      if (chain.iterations() == 0) {
        starting.addAll(Arrays.asList(nodes));
        continue;
      }
      double limit = chain.staleAfter();
      for (int k = 1; k + 1 < nodes.length; k++) {
        Node node = nodes[k];
        double[] heading =
            Vectors.unit(Vectors.minus(nodes[k + 1].position, nodes[k - 1].position));
        if (node.isGuessed()
            || Vectors.distance(node.position, node.anchor) > limit
            || node.tube.turn(heading) > limit / limits.sigma()) {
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
    for (Node node : near) {
      if (node.depth.value() > -limits.longestStep()) {
        node.depth = walls.depth(node.position);
      }
    }
  }

  private void evaluate(List<Node> nodes) {
    double[][] residuals = Vectors.zeros(nodes.size(), manifold.dimension());
    manifold.residuals(positions(nodes), residuals);
    for (int i = 0; i < residuals.length; i++) {
      nodes.get(i).residual = residuals[i];
    }
  }

  private void linearize(List<Node> nodes, List<double[]> headings) {
    double[][] residuals = Vectors.zeros(nodes.size(), manifold.dimension());
    double[][][] probes = new double[nodes.size()][][];
    Arrays.setAll(probes, i -> nodes.get(i).tube.probes(headings.get(i), limits.rank()));
    double[][][] images = TangentFrame.images(manifold, positions(nodes), probes, residuals);
    for (int i = 0; i < residuals.length; i++) {
      Node node = nodes.get(i);
      double[][] others = Arrays.copyOfRange(images[i], 1, limits.rank());
      node.residual = residuals[i];
      node.tube = new Tube(headings.get(i), images[i][0], others, limits);
      node.anchor = node.position;
    }
  }

  private static double[][] positions(List<Node> nodes) {
    double[][] positions = new double[nodes.size()][];
    Arrays.setAll(positions, i -> nodes.get(i).position);
    return positions;
  }
}
