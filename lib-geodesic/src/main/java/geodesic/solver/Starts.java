package geodesic.solver;

import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.tangent.TangentFrame;

/**
 * Lays out the first nodes of a chain. They follow a route over the landmarks, and not the paper's
 * jump from one end to the other, which often ends in a longer geodesic or cuts across a hole.
 */
final class Starts {
  /** Evenly spaced points on a route, each with a landmark near it. */
  record Layout(double[][] positions, int[] landmarks) {
    /** With a new point in the middle of each segment. */
    Layout halved() {
      Layout fine =
          new Layout(new double[2 * positions.length - 1][], new int[2 * positions.length - 1]);
      for (int k = 0; k < fine.positions.length; k++) {
        fine.positions[k] = Vectors.between(positions[k / 2], positions[(k + 1) / 2], 0.5);
        fine.landmarks[k] = landmarks[k / 2];
      }
      return fine;
    }
  }

  private final double[][] landmarks;
  final TangentFrame[] frames;
  private final Limits limits;
  private final double spacing;

  Starts(ModelContents contents, Limits limits) {
    this.limits = limits;
    landmarks = contents.graph().points();
    spacing = contents.graph().spacing();
    frames = TangentFrame.at(contents.manifold(), landmarks, limits.rank());
  }

  /**
   * Lays out a route, with the segments doubled until their chords follow it.
   *
   * @param shortEnough the usual segments are halved while they stay no longer than this
   */
  Layout along(
      End from, int[] route, End to, int usualSegments, double shortEnough, int mostSegments) {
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
    while (segments >= 8 && line.length() < shortEnough * (segments >> 1)) {
      segments >>= 1;
    }
    while (2 * segments <= mostSegments && cutsCorners(line, segments)) {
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
    return new Layout(positions, near);
  }

  /** A layout's nodes, with tubes that are guessed from the landmarks. */
  Node[] nodes(Layout layout) {
    double[][] positions = layout.positions;
    int segments = positions.length - 1;
    Node[] nodes = new Node[segments + 1];
    for (int k = 0; k <= segments; k++) {
      double[] chord =
          Vectors.minus(positions[Math.min(segments, k + 1)], positions[Math.max(0, k - 1)]);
      nodes[k] =
          new Node(
              positions[k], Tube.near(frames[layout.landmarks[k]], Vectors.unit(chord), limits));
    }
    return nodes;
  }

  private boolean cutsCorners(Polyline line, int segments) {
    double step = line.length() / segments;
    double allowed = limits.sigma() + spacing / 2;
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

  /** A chain's nodes with a new one in the middle of each segment. */
  static Node[] halved(Node[] coarse) {
    Node[] fine = new Node[2 * coarse.length - 1];
    for (int k = 0; k < coarse.length; k++) {
      fine[2 * k] = new Node(coarse[k].position, coarse[k].tube);
      if (k > 0) {
        double[] middle = Vectors.between(coarse[k - 1].position, coarse[k].position, 0.5);
        fine[2 * k - 1] = new Node(middle, coarse[k + 1 < coarse.length ? k : k - 1].tube);
      }
    }
    return fine;
  }
}
