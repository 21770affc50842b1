package geodesic.internal.solve.lagrangian;

import geodesic.internal.graph.SupportBoundary.Depth;
import geodesic.internal.linalg.Vectors;

/** One point of a path, with what has been measured there. */
public final class PathNode {
  private static final double[] NOTHING = {};

  final double[] position;
  double[] residual = NOTHING;

  /** How far it is past the support's boundary. Until it is measured, an upper bound. */
  Depth depth = new Depth(Double.POSITIVE_INFINITY, NOTHING);

  /** The constraint, made at {@link #anchor} and kept while the node stays near it. */
  LinearisedConstraint constraint;

  /** Where the derivatives were taken; empty while the constraint is only a guess. */
  double[] anchor = NOTHING;

  public PathNode(double[] position, LinearisedConstraint constraint) {
    this.position = position;
    this.constraint = constraint;
  }

  /** A node elsewhere that starts with this one's derivatives. */
  PathNode movedTo(double[] newPosition) {
    PathNode moved = new PathNode(newPosition, constraint);
    moved.anchor = anchor;
    moved.depth = new Depth(depth.value() + Vectors.distance(position, newPosition), NOTHING);
    return moved;
  }

  boolean isGuessed() {
    return anchor.length == 0;
  }

  public double[] position() {
    return position;
  }

  /** A path's nodes with a new one in the middle of each segment. */
  public static PathNode[] halved(PathNode[] coarse) {
    PathNode[] fine = new PathNode[2 * coarse.length - 1];
    for (int k = 0; k < coarse.length; k++) {
      fine[2 * k] = new PathNode(coarse[k].position, coarse[k].constraint);
      if (k > 0) {
        double[] middle = Vectors.between(coarse[k - 1].position, coarse[k].position, 0.5);
        fine[2 * k - 1] =
            new PathNode(middle, coarse[k + 1 < coarse.length ? k : k - 1].constraint);
      }
    }
    return fine;
  }
}
