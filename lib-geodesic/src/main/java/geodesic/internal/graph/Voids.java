package geodesic.internal.graph;

import geodesic.internal.geometry.PointIndex;
import geodesic.internal.geometry.Vectors;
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
  private final @Nullable PointIndex index;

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
    index = centres.length == 0 ? null : new PointIndex(centres);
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
    if (index == null) {
      return Depth.CLEAR;
    }
    float[] squared = index.squaredDistances(point);
    int deepest = 0;
    double depth = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < squared.length; i++) {
      double limit = radii[i] - depth;
      if (limit > 0 && squared[i] < limit * limit) {
        depth = radii[i] - Math.sqrt(squared[i]);
        deepest = i;
      }
    }
    return new Depth(depth, Vectors.unit(Vectors.minus(centres[deepest], point)));
  }

  @Override
  public double depthOnChord(double[] from, double[] to) {
    if (index == null) {
      return 0;
    }
    float[] before = index.squaredDistances(from);
    float[] after = index.squaredDistances(to);
    double chord = Vectors.squaredDistance(from, to);
    double depth = 0;
    for (int i = 0; i < radii.length; i++) {
      double foot = (before[i] - after[i] + chord) / 2;
      double squared =
          foot <= 0 ? before[i] : foot >= chord ? after[i] : before[i] - foot * foot / chord;
      if (squared < radii[i] * radii[i]) {
        depth = Math.max(depth, radii[i] - Math.sqrt(Math.max(0, squared)));
      }
    }
    return depth;
  }
}
