package geodesic.internal.graph;

import geodesic.internal.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Empty balls that line the holes and edges of a surface, and that paths must stay out of.
 *
 * <p>A projection rounds corners off over several sigma, and learns the edge of a hole only
 * faintly. The samples themselves place both to within their spacing.
 */
public final class EmptyBalls implements SupportBoundary {
  /** No balls at all. */
  public static final EmptyBalls NONE = new EmptyBalls(new double[0][], new double[0]);

  private final double[][] centres;
  private final double[] radii;
  private final @Nullable BallIndex balls;

  public EmptyBalls(double[][] centres, double[] radii) {
    this.centres = centres;
    this.radii = radii;
    balls = centres.length == 0 ? null : new BallIndex(centres, radii);
  }

  public double[][] centres() {
    return centres;
  }

  public double[] radii() {
    return radii;
  }

  /** The depth in the ball that a point is deepest in, or nearest to. */
  @Override
  public Depth depth(double[] point) {
    if (balls == null) {
      return Depth.CLEAR;
    }
    BallIndex.Deepest ball = balls.deepest(point);
    return new Depth(ball.depth(), Vectors.unit(Vectors.minus(ball.centre(), point)));
  }

  @Override
  public double depthOnChord(double[] from, double[] to) {
    return balls == null ? 0 : balls.depthOnChord(from, to);
  }
}
