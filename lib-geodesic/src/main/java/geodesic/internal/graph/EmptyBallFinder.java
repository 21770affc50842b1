package geodesic.internal.graph;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.PointIndex;
import geodesic.internal.tangent.TangentFrame;
import geodesic.manifold.Manifold;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the {@link EmptyBalls} of a surface. Lengths are in units of the local spacing, the radius
 * that holds ten samples.
 */
final class EmptyBallFinder {
  /**
   * The close neighbours of a landmark. On a surface, four times as many samples as in one spacing
   * reach twice as far.
   */
  private static final int CLOSE = 40;

  /**
   * The samples that are projected onto a landmark's tangent plane. They reach about six spacings.
   */
  private static final int AROUND = 400;

  /**
   * A landmark is at an edge when the mean of its close neighbours lies so many spacings to one
   * side.
   */
  private static final double LEAN = 0.3;

  /** The distance between the centres that are tried, well under the least radius of 1. */
  private static final double GRID_STEP = 0.4;

  /**
   * The radius of the grid in steps. That is four spacings, and so within the projected samples.
   */
  private static final int GRID_REACH = 10;

  /** Random sampling leaves empty balls of radius 1 by chance, but none of this radius. */
  private static final double SURELY_EMPTY = 1.6;

  /**
   * An empty ball bulges in between the outermost samples by about this much, so its radius is
   * reduced by it.
   */
  private static final double INTRUSION = 0.25;

  /** A ball that sticks out of a larger one by less than this adds nothing. */
  private static final double REDUNDANT = 0.12;

  private record Ball(double[] centre, double radius, double spacing) {}

  private final double[][] samples;
  private final PointIndex index;

  private EmptyBallFinder(double[][] samples) {
    this.samples = samples;
    index = new PointIndex(samples);
  }

  /** The empty balls around the landmarks of a surface with no thickness. */
  static EmptyBalls find(Manifold manifold, double[][] samples, double[][] landmarks) {
    if (samples.length < 2 * AROUND) {
      return EmptyBalls.NONE;
    }
    EmptyBallFinder finder = new EmptyBallFinder(samples);
    TangentFrame[] frames = TangentFrame.at(manifold, landmarks, 2);
    List<Ball> balls =
        IntStream.range(0, landmarks.length)
            .parallel()
            .mapToObj(i -> thinned(finder.around(landmarks[i], frames[i].directions())))
            .flatMap(List::stream)
            .toList();
    List<Ball> kept = joinedToSureOnes(thinned(balls));
    return new EmptyBalls(
        kept.stream().map(Ball::centre).toArray(double[][]::new),
        kept.stream().mapToDouble(ball -> ball.radius - INTRUSION * ball.spacing).toArray());
  }

  /** The empty balls on a grid in a landmark's tangent plane, if it lies at an edge. */
  private List<Ball> around(double[] landmark, double[][] plane) {
    int[] close = index.nearest(landmark, CLOSE);
    double spacing = Vectors.distance(landmark, samples[close[CLOSE - 1]]) / 2;
    double[] lean = new double[2];
    for (double[] offset : flattened(landmark, plane, close)) {
      Vectors.add(lean, 1.0 / CLOSE, offset);
    }
    if (!(Vectors.norm(lean) > LEAN * spacing)) {
      return List.of();
    }
    int[] near = index.nearest(landmark, AROUND);
    double[][] flat = flattened(landmark, plane, near);
    PointIndex inPlane = new PointIndex(flat);
    // The surface bends away from the plane, so the plane counts only out to the nearest of the
    // outermost projected samples.
    double known = Double.POSITIVE_INFINITY;
    for (int n = AROUND - CLOSE; n < AROUND; n++) {
      known = Math.min(known, Vectors.norm(flat[n]));
    }
    List<Ball> balls = new ArrayList<>();
    for (int u = -GRID_REACH; u <= GRID_REACH; u++) {
      for (int v = -GRID_REACH; v <= GRID_REACH; v++) {
        double[] place = {u * GRID_STEP * spacing, v * GRID_STEP * spacing};
        int nearest = inPlane.nearest(place);
        double[] step = Vectors.minus(place, flat[nearest]);
        double radius = Math.min(Vectors.norm(step), known - Vectors.norm(place));
        if (radius >= spacing && u * u + v * v <= GRID_REACH * GRID_REACH) {
          double[] centre = samples[near[nearest]].clone();
          Vectors.addRows(centre, 1, step, plane);
          balls.add(new Ball(centre, radius, spacing));
        }
      }
    }
    return balls;
  }

  /** The coordinates of some samples in a tangent plane. */
  private double[][] flattened(double[] origin, double[][] plane, int[] chosen) {
    return Arrays.stream(chosen)
        .mapToObj(i -> Vectors.coordinates(plane, Vectors.minus(samples[i], origin)))
        .toArray(double[][]::new);
  }

  /** Drops the balls that a larger one covers. */
  private static List<Ball> thinned(List<Ball> balls) {
    List<Ball> kept = new ArrayList<>();
    for (Ball ball : balls.stream().sorted(Comparator.comparingDouble(b -> -b.radius)).toList()) {
      if (kept.stream().noneMatch(larger -> covers(larger, ball))) {
        kept.add(ball);
      }
    }
    return kept;
  }

  private static boolean covers(Ball larger, Ball ball) {
    return Vectors.distance(larger.centre, ball.centre) + ball.radius
        <= larger.radius + REDUNDANT * ball.spacing;
  }

  /**
   * Keeps a small ball only if it overlaps, directly or through others, one that is too large for
   * chance.
   */
  private static List<Ball> joinedToSureOnes(List<Ball> balls) {
    DisjointSets holes = new DisjointSets(balls.size());
    for (int i = 0; i < balls.size(); i++) {
      for (int j = 0; j < i; j++) {
        Ball a = balls.get(i);
        Ball b = balls.get(j);
        if (Vectors.distance(a.centre, b.centre) < Math.max(a.radius, b.radius)) {
          holes.join(i, j);
        }
      }
    }
    boolean[] sure = new boolean[balls.size()];
    for (int i = 0; i < sure.length; i++) {
      sure[holes.find(i)] |= balls.get(i).radius >= SURELY_EMPTY * balls.get(i).spacing;
    }
    return IntStream.range(0, sure.length)
        .filter(i -> sure[holes.find(i)])
        .mapToObj(balls::get)
        .toList();
  }
}
