package geodesic.internal.shells;

import geodesic.internal.energy.Lbfgs;
import geodesic.internal.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The start of a path: shapes whose edge lengths and angles change evenly, as far as a mesh can
 * have them (Fröhlich and Botsch, Example-Driven Deformations Based on Discrete Shells). A straight
 * line of vertex positions would crush the parts that turn.
 */
final class Blending {
  /** A fit ends when its predicted decrease is under this share of one step's energy. */
  private static final double TOLERANCE = 1e-3;

  /** A start need not be exact, so a fit that has not settled by then is taken as it is. */
  private static final int MOST_STEPS = 40;

  /**
   * A hinge's angle is interpolated through the flat position, which keeps its two triangles from
   * passing through each other. Only if that turn exceeds this angle does it go the other way,
   * since the hinge has then just been folded past shut.
   */
  private static final double LONGEST_TURN = 1.75 * Math.PI;

  private final ShellSpace space;
  private ShellTangentSpace tangents;

  /** A shape with a tangent space that is close enough to use there. */
  record LocatedShape(Shape shape, ShellTangentSpace tangents) {}

  /** The energy between some positions and a wanted form, as an objective for L-BFGS. */
  private final class Fit implements Lbfgs.Iterate {
    private final Shape shape;
    private final double value;
    private final double[] gradient;

    Fit(double[] positions, double[] wanted) {
      shape = space.shape(positions);
      double[] byForm = new double[wanted.length];
      value = space.energy().between(shape.form(), wanted, byForm, new double[wanted.length]) / 2;
      Vectors.scale(byForm, 0.5);
      gradient = shape.pullBack(byForm);
    }

    @Override
    public double[] point() {
      return shape.positions();
    }

    @Override
    public double value() {
      return value;
    }

    @Override
    public double[] gradient() {
      return gradient;
    }

    @Override
    public double[] precondition(double[] vector) {
      tangents = tangents.near(shape);
      return tangents.velocity(vector);
    }
  }

  private Blending(ShellSpace space, Shape start) {
    this.space = space;
    tangents = new ShellTangentSpace(space, start);
  }

  /**
   * The first {@code count} shapes after a start, on the way to a form that is reached in {@code
   * steps} steps.
   */
  static LocatedShape[] towards(
      ShellSpace space, Shape start, double[] form, int steps, int count) {
    Blending blending = new Blending(space, start);
    double[] goal = unwrapped(start, form);
    double precision = TOLERANCE * space.energy().between(start.form(), goal) / (steps * steps);
    LocatedShape[] nodes = new LocatedShape[count];
    double[] last = start.positions();
    double[] before = null;
    for (int k = 0; k < count; k++) {
      double[] wanted = Vectors.between(start.form(), goal, (k + 1.0) / steps);
      nodes[k] = blending.fit(wanted, last, before, precision);
      before = last;
      last = nodes[k].shape.positions();
    }
    return nodes;
  }

  /** A form whose angles are changed by a whole turn wherever they are too far from a shape's. */
  static double[] unwrapped(Shape shape, double[] form) {
    double[] near = form.clone();
    for (int i = shape.mesh().edges().length; i < near.length; i++) {
      double turn = near[i] - shape.form()[i];
      if (Math.abs(turn) > LONGEST_TURN) {
        near[i] -= Math.copySign(2 * Math.PI, turn);
      }
    }
    return near;
  }

  private LocatedShape fit(
      double[] wanted, double[] last, double @Nullable [] before, double precision) {
    Fit start = new Fit(last, wanted);
    if (before != null) {
      Fit ahead = new Fit(Vectors.between(before, last, 2), wanted);
      start = Double.isFinite(ahead.value) ? ahead : start;
    }
    Shape found =
        Lbfgs.minimize(
                start,
                (point, accepted) -> new Fit(point, wanted),
                (sample, gain) -> gain <= precision,
                new Lbfgs.Limits(MOST_STEPS, Double.POSITIVE_INFINITY, false))
            .sample()
            .shape;
    return new LocatedShape(found, tangents);
  }
}
