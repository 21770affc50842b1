package geodesic.internal.shells;

import geodesic.internal.energy.Lbfgs;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.path.DiscretePath;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A discrete geodesic between two shapes.
 *
 * @param nodes from the source, each placed as near to the last as a rigid motion can bring it
 * @param fault why it does not count as converged, if it does not
 */
public record ShellGeodesic(double[][] nodes, double length, int steps, @Nullable String fault) {
  /**
   * A geodesic's steps are equally long. One that is this many times the mean shows that the mesh
   * snaps through.
   */
  private static final double LEAP = 1.5;

  /**
   * Shapes count as equal if their distance is under this share of the thickness, which rounding in
   * doubles can cause.
   */
  private static final double ROUNDING = 1e-9;

  /** L-BFGS underestimates the remaining decrease, so it goes on to this share of the tolerance. */
  private static final double GAIN_MARGIN = 0.1;

  /**
   * Minimises the path energy, from a {@link Blending} of two shapes without {@linkplain
   * ShellSpace#fault fault}.
   *
   * @param tolerance the share of the energy that a further step may still gain
   */
  public static ShellGeodesic between(
      ShellSpace space, double[] from, double[] to, int segments, double tolerance, int mostSteps) {
    Shape source = space.shape(from);
    Shape target = space.shape(to);
    double[][] nodes = new double[segments + 1][];
    double direct = Math.sqrt(space.energy().between(source.form(), target.form()));
    if (direct <= ROUNDING * space.energy().thickness()) {
      Arrays.setAll(nodes, k -> from.clone());
      return new ShellGeodesic(nodes, 0, 0, null);
    }
    Blending.LocatedShape[] start =
        Blending.towards(space, source, target.form(), segments, segments - 1);
    Shape[] shapes = new Shape[segments + 1];
    shapes[0] = source;
    for (int k = 1; k < segments; k++) {
      shapes[k] = start[k - 1].shape();
    }
    shapes[segments] = target;
    ShellTangentSpace[] tangents =
        Arrays.stream(start).map(Blending.LocatedShape::tangents).toArray(ShellTangentSpace[]::new);
    Lbfgs.Minimum<ShellPath> result =
        Lbfgs.minimize(
            new ShellPath(space, shapes, tangents),
            (point, last) -> last.at(point),
            (path, gain) -> gain <= GAIN_MARGIN * tolerance * path.value(),
            new Lbfgs.Limits(mostSteps, Double.POSITIVE_INFINITY, false));
    Shape[] found = result.sample().nodes();
    nodes[0] = from.clone();
    double[] chords = new double[segments];
    for (int k = 1; k <= segments; k++) {
      nodes[k] = RigidMotion.aligned(found[k].positions(), nodes[k - 1]);
      chords[k - 1] = Math.sqrt(space.energy().between(found[k - 1].form(), found[k].form()));
    }
    double length = Arrays.stream(chords).sum();
    String fault = null;
    if (result.end() == Lbfgs.Termination.FAILED) {
      fault = DiscretePath.unsettled(mostSteps);
    } else if (Vectors.maxNorm(chords) > LEAP * length / segments) {
      fault = "the mesh snaps from one shape to another on the way";
    }
    return new ShellGeodesic(nodes, length, result.steps(), fault);
  }

  /** The nodes with a rigid motion spread evenly over them, so that they end at the target. */
  public double[][] endingAt(double[] target) {
    int last = nodes.length - 1;
    RigidMotion rest = RigidMotion.fit(nodes[last], target);
    double[][] path = new double[nodes.length][];
    Arrays.setAll(path, k -> k < last ? rest.apply(nodes[k], (double) k / last) : target.clone());
    return path;
  }

  /** The velocity, without a rigid part, that has the first step's momentum. */
  double[] velocity(ShellSpace space, ShellTangentSpace atSource) {
    if (length == 0) {
      return new double[nodes[0].length];
    }
    double[] velocity =
        atSource.velocity(space.momentum(space.shape(nodes[0]), space.shape(nodes[1])));
    Vectors.scale(velocity, nodes.length - 1);
    return velocity;
  }
}
