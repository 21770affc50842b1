package geodesic.internal.shells;

import geodesic.internal.linalg.Vectors;

/** The factorised metric tensor G at one shape. It is also used for shapes close by. */
final class ShellTangentSpace {
  /**
   * Once an edge has turned or stretched by this share of its length, a new factorisation saves
   * more steps than it costs.
   */
  private static final double STALE = 0.05;

  private final ShellSpace space;
  private final Shape shape;
  private final StrainRate rate;
  private final EnvelopeCholesky tensor;

  ShellTangentSpace(ShellSpace space, Shape shape) {
    this.space = space;
    this.shape = shape;
    rate = StrainRate.of(space.energy(), shape);
    tensor = new EnvelopeCholesky(space.pattern());
    for (int r = 0; r < rate.rows().length; r++) {
      tensor.addOuterProduct(rate.stencils()[r], rate.rows()[r]);
    }
    holdStill(shape.mesh().triangles()[0]);
    tensor.factorize();
  }

  /**
   * Makes G invertible by penalising the six rigid motions of one triangle. For a force with no net
   * force or torque, that only selects one of the solutions.
   */
  private void holdStill(int[] corners) {
    double[] positions = shape.positions();
    double size = Vector3.between(positions, corners[0], corners[1]).norm();
    for (int i = 0; i < 3; i++) {
      Vector3 axis = new Vector3(i == 0 ? 1 : 0, i == 1 ? 1 : 0, i == 2 ? 1 : 0);
      double[] shift = new double[9];
      double[] turn = new double[9];
      for (int c = 0; c < 3; c++) {
        axis.addTo(shift, c, 1);
        axis.cross(Vector3.between(positions, corners[0], corners[c])).addTo(turn, c, 1 / size);
      }
      tensor.addOuterProduct(corners, shift);
      tensor.addOuterProduct(corners, turn);
    }
  }

  /** The tangent space to use at another shape: this one, if that is close by. */
  ShellTangentSpace near(Shape other) {
    double[] move = Vectors.minus(other.positions(), shape.positions());
    return shape.greatestChange(move) <= STALE ? this : new ShellTangentSpace(space, other);
  }

  /** The velocity, without a rigid part, that has a momentum: the pseudo-inverse of G. */
  double[] velocity(double[] momentum) {
    double[] positions = shape.positions();
    return RigidMotion.removed(positions, tensor.solve(RigidMotion.removed(positions, momentum)));
  }

  /** The strain rates of the velocity that has a momentum. */
  double[] rates(double[] momentum) {
    return rate.times(tensor.solve(RigidMotion.removed(shape.positions(), momentum)));
  }

  /** The velocity whose strain rates are nearest to the given ones. */
  double[] fit(double[] rates) {
    return RigidMotion.removed(shape.positions(), tensor.solve(rate.transposeTimes(rates)));
  }
}
