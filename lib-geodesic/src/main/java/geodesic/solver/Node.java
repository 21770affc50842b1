package geodesic.solver;

import geodesic.internal.graph.Voids.Depth;
import geodesic.internal.linalg.Vectors;

/** One point of a path, with what has been measured there. */
final class Node {
  private static final double[] NOTHING = {};

  final double[] position;
  double[] residual = NOTHING;

  /** In the voids. Until it is measured, an upper bound. */
  Depth depth = new Depth(Double.POSITIVE_INFINITY, NOTHING);

  /** The constraint, made at {@link #anchor} and kept while the node stays near it. */
  Tube tube;

  /** Where the derivatives were taken; empty while the tube is only a guess. */
  double[] anchor = NOTHING;

  Node(double[] position, Tube tube) {
    this.position = position;
    this.tube = tube;
  }

  /** A node elsewhere that starts with this one's derivatives. */
  Node movedTo(double[] newPosition) {
    Node moved = new Node(newPosition, tube);
    moved.anchor = anchor;
    moved.depth = new Depth(depth.value() + Vectors.distance(position, newPosition), NOTHING);
    return moved;
  }

  boolean isGuessed() {
    return anchor.length == 0;
  }
}
