package geodesic.internal.graph;

import geodesic.internal.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Empty balls that line the holes and edges of a surface, and that paths must stay out of.
 *
 * <p>A projection rounds corners off over several sigma, and learns the rim of a hole only faintly.
 * The samples themselves place both to within their spacing.
 */
public final class Voids implements Walls {
  /** No voids at all. */
  public static final Voids NONE = new Voids(new double[0][], new double[0]);

  private final double[][] centres;
  private final double[] radii;
  private final @Nullable Balls balls;

  /**
   * How far a point is inside the voids.
   *
   * @param value negative outside them
   * @param inward the direction in which it grows; empty when it is only an upper bound
   */
  public record Depth(double value, double[] inward) {
    /** Far from every void. */
    public static final Depth CLEAR = new Depth(Double.NEGATIVE_INFINITY, new double[0]);
  }

  public Voids(double[][] centres, double[] radii) {
    this.centres = centres;
    this.radii = radii;
    balls = centres.length == 0 ? null : new Balls(centres, radii);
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
    Balls.Deepest ball = balls.deepest(point);
    return new Depth(ball.depth(), Vectors.unit(Vectors.minus(ball.centre(), point)));
  }

  @Override
  public double depthOnChord(double[] from, double[] to) {
    return balls == null ? 0 : balls.depthOnChord(from, to);
  }
}
