package geodesic.internal.graph;

import geodesic.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * The data's support, as the union of a ball about each landmark less the {@link EmptyBalls}. A
 * network blurs the strands and clumps of noisy data into one body, and this boundary keeps a path
 * near real samples.
 */
public final class LandmarkBalls implements SupportBoundary {
  /**
   * The boundary lies this many sigma inside a landmark's reach, beyond which a point is off the
   * manifold.
   */
  private static final double MARGIN = 2.5;

  private final double[][] landmarks;
  private final double[] radii;
  private final BallIndex balls;
  private final EmptyBalls emptyBalls;
  private final double sigma;

  public LandmarkBalls(double[][] landmarks, double[] reach, double sigma, EmptyBalls emptyBalls) {
    this.landmarks = landmarks;
    this.emptyBalls = emptyBalls;
    this.sigma = sigma;
    radii = Arrays.stream(reach).map(radius -> radius - MARGIN * sigma).toArray();
    balls = new BallIndex(landmarks, radii);
  }

  /** A boundary that lies further in, by some number of sigma. */
  public LandmarkBalls narrowed(double sigmas) {
    double[] reach =
        Arrays.stream(radii).map(radius -> radius + (MARGIN - sigmas) * sigma).toArray();
    return new LandmarkBalls(landmarks, reach, sigma, emptyBalls);
  }

  @Override
  public Depth depth(double[] point) {
    BallIndex.Deepest ball = balls.deepest(point);
    double outside = -ball.depth();
    Depth inEmptyBall = emptyBalls.depth(point);
    return inEmptyBall.value() > outside
        ? inEmptyBall
        : new Depth(outside, Vectors.unit(Vectors.minus(point, ball.centre())));
  }

  /** Whether the chord between two landmarks leaves the support by more than a tolerance. */
  boolean isCutBy(int from, int to, double tolerance) {
    double[] start = landmarks[from];
    double[] end = landmarks[to];
    // The middle nearly always lies in the ball of an end, which spares the search among all balls.
    boolean isNearAnEnd = Vectors.distance(start, end) / 2 <= Math.max(radii[from], radii[to]);
    return (isNearAnEnd ? emptyBalls.depthOnChord(start, end) : depthOnChord(start, end))
        > tolerance;
  }

  @Override
  public double depthOnChord(double[] from, double[] to) {
    return Math.max(
        emptyBalls.depthOnChord(from, to), depth(Vectors.between(from, to, 0.5)).value());
  }
}
