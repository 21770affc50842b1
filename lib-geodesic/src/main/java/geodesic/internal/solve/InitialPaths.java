package geodesic.internal.solve;

import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.path.InitialPath;
import geodesic.internal.path.LandmarkEndpoint;
import geodesic.internal.path.PathProblem;
import geodesic.internal.path.Thresholds;
import geodesic.internal.solve.lagrangian.LinearisedConstraint;
import geodesic.internal.solve.lagrangian.PathNode;
import geodesic.internal.tangent.TangentFrame;

/**
 * Lays out the first nodes of a path. They follow a route over the landmarks. The paper's start
 * jumps from one end to the other, which often ends in a longer geodesic or cuts across a hole.
 */
final class InitialPaths {

  /**
   * A path with fewer segments does not get half as many, so that it keeps enough inner nodes to
   * show its bend.
   */
  private static final int FEWEST_HALVED = 8;

  private final double[][] landmarks;
  final TangentFrame[] frames;
  private final Thresholds thresholds;
  private final double spacing;

  InitialPaths(ModelContents contents, Thresholds thresholds) {
    this.thresholds = thresholds;
    landmarks = contents.graph().points();
    spacing = contents.graph().spacing();
    frames = TangentFrame.at(contents.manifold(), landmarks, thresholds.rank());
  }

  /**
   * Lays out a route, with the number of segments doubled until their chords follow it.
   *
   * @param shortEnough the usual number is first halved while the segments stay no longer than this
   */
  InitialPath along(PathProblem problem, int[] route, int usualSegments, double shortEnough) {
    LandmarkEndpoint from = problem.from();
    LandmarkEndpoint to = problem.to();
    // Ends that share their nearest landmarks are closer to each other than to the route.
    int count = route.length <= 1 ? 0 : route.length;
    double[][] points = new double[count + 2][];
    points[0] = from.position();
    for (int i = 0; i < count; i++) {
      points[i + 1] = landmarks[route[i]];
    }
    points[count + 1] = to.position();
    Polyline line = Polyline.of(points);
    int segments = usualSegments;
    while (segments >= FEWEST_HALVED) {
      int fewer = segments / 2;
      if (!(line.length() < shortEnough * fewer)) {
        break;
      }
      segments = fewer;
    }
    while (2 * segments <= Thresholds.FINEST && cutsCorners(line, segments)) {
      segments *= 2;
    }
    double[][] positions = new double[segments + 1][];
    int[] near = new int[segments + 1];
    for (int k = 0; k <= segments; k++) {
      double place = line.placeAt(line.length() * k / segments);
      positions[k] = line.at(place);
      near[k] = route[Math.max(0, Math.min(route.length - 1, (int) (place - 0.5)))];
    }
    positions[0] = from.position();
    positions[segments] = to.position();
    return new InitialPath(positions, near);
  }

  /** An initial path's nodes, with constraints that are guessed from the landmarks. */
  PathNode[] nodes(InitialPath initial) {
    double[][] positions = initial.positions();
    int segments = positions.length - 1;
    PathNode[] nodes = new PathNode[segments + 1];
    for (int k = 0; k <= segments; k++) {
      double[] chord =
          Vectors.minus(positions[Math.min(segments, k + 1)], positions[Math.max(0, k - 1)]);
      nodes[k] =
          new PathNode(
              positions[k],
              LinearisedConstraint.near(
                  frames[initial.landmarks()[k]], Vectors.unit(chord), thresholds));
    }
    return nodes;
  }

  private boolean cutsCorners(Polyline line, int segments) {
    double step = line.length() / segments;
    double allowed = thresholds.sigma() + spacing / 2;
    double[] start = line.points()[0];
    for (int k = 1; step > 2 * allowed && k <= segments; k++) {
      double[] end = line.at(line.placeAt(k * step));
      double[] middle = line.at(line.placeAt((k - 0.5) * step));
      if (Vectors.distance(middle, Vectors.between(start, end, 0.5)) > allowed) {
        return true;
      }
      start = end;
    }
    return false;
  }
}
