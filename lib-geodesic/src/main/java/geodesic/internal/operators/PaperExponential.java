package geodesic.internal.operators;

import geodesic.calculus.Shot;
import geodesic.internal.linalg.Matrices;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The exponential map as the paper has it: exactly K steps, each of which minimises its functional
 * F (12) over the next node and a multiplier for all of zeta, by BFGS. It takes full Jacobians, one
 * shot at a time, and is there to compare with. The multiplier has the paper's sign. {@link
 * ExponentialIteration} says what goes wrong on a learned zeta.
 *
 * @param penalty the paper's mu, in normalised coordinates
 */
record PaperExponential(
    DataSupport support, MetricTensor metricTensor, int segments, double penalty) {
  /**
   * The projections that put the first node on the manifold. Each leaves a small share of the last
   * one's residual.
   */
  private static final int FIRST_STEP_ROUNDS = 12;

  /**
   * The longest step of BFGS, in units of K times sigma, since the multiplier's steps grow with K.
   */
  private static final double LONGEST_STEP = 2;

  /** A node whose tangents are all the axes, with zeta's derivative along each. */
  private record LinearisedNode(TangentSpace space, double[][] derivatives) {}

  /** The shots from projected points, with velocities in the user's units. */
  List<Shot> shoot(ProjectedPoint[] starts, double[][] velocities) {
    return IntStream.range(0, starts.length)
        .mapToObj(i -> shoot(starts[i], velocities[i]))
        .toList();
  }

  private Shot shoot(ProjectedPoint start, double[] velocity) {
    Shot refusal = ExponentialMap.refusal(start, velocity);
    if (refusal != null) {
      return refusal;
    }
    double[][] path = new double[segments + 1][];
    path[0] = start.point().clone();
    DataSupport.EdgeDetector edgeDetector =
        support.new EdgeDetector(start.space(), start.landmark());
    TangentSpace before = node(start.space().position).space;
    LinearisedNode here = node(firstStep(start, velocity));
    double[] multiplier = new double[before.position.length];
    double length = 0;
    String fault = null;
    for (int k = 1; k <= segments; k++) {
      if (!edgeDetector.allows(here.space.residual)
          || !edgeDetector.allows(before.position, here.space.position)) {
        Arrays.fill(path, k, path.length, path[k - 1]);
        double reached = (k - 1.0) / segments;
        String message = ExponentialIteration.stopped(ExponentialIteration.OFF_EDGE, reached);
        return new Shot(
            Status.OFF_MANIFOLD, path, length, reached, start.removed(velocity), message);
      }
      path[k] = support.normalisation.toUser(here.space.position);
      length += metricTensor.inUserUnits(metricTensor.chord(before.image, here.space.image));
      if (k < segments) {
        double[] next = Vectors.between(before.position, here.space.position, 2);
        if (!step(before, here, next, multiplier) && fault == null) {
          fault = "BFGS did not find the minimum for node " + (k + 1);
        }
        before = here.space;
        here = node(next);
      }
    }
    Status status = fault == null ? Status.CONVERGED : Status.NOT_CONVERGED;
    return new Shot(status, path, length, 1, start.removed(velocity), fault);
  }

  /** The node whose step has the velocity's part along the manifold: the paper's z + v / K. */
  private double[] firstStep(ProjectedPoint start, double[] velocity) {
    TangentSpace space = start.space();
    double[] node =
        Vectors.plus(space.position, 1.0 / segments, space.vector(start.coordinates(velocity)));
    for (int round = 0; round < FIRST_STEP_ROUNDS; round++) {
      Vectors.add(node, -1, space.across(support.residuals(new double[][] {node})[0]));
    }
    return node;
  }

  /** Improves the next node and the multiplier. Returns whether they minimise F. */
  private boolean step(
      TangentSpace before, LinearisedNode here, double[] next, double[] multiplier) {
    int size = next.length;
    double[] arriving = metricTensor.arriving(before.image, here.space);
    double[] unknowns = Arrays.copyOf(next, 2 * size);
    System.arraycopy(multiplier, 0, unknowns, size, size);
    boolean found =
        Bfgs.minimise(
            (at, gradient) -> functional(arriving, here, at, gradient),
            unknowns,
            LONGEST_STEP * segments * support.sigma);
    System.arraycopy(unknowns, 0, next, 0, size);
    System.arraycopy(unknowns, size, multiplier, 0, size);
    return found;
  }

  /** F = mu / 2 |zeta(next)|^2 + |K (dW + dW) - multiplier' D zeta(here)|^2, and its gradient. */
  private double functional(
      double[] arriving, LinearisedNode here, double[] unknowns, double[] gradient) {
    int size = arriving.length;
    LinearisedNode next = node(Arrays.copyOf(unknowns, size));
    double[] multiplier = Arrays.copyOfRange(unknowns, size, 2 * size);
    double[] force = Vectors.minus(arriving, metricTensor.leaving(here.space, next.space.image));
    Vectors.scale(force, 2.0 * segments);
    Vectors.add(force, -1, Vectors.coordinates(here.derivatives, multiplier));

    double[] byNode = Vectors.coordinates(next.derivatives, next.space.residual);
    Vectors.scale(byNode, penalty);
    Vectors.addRows(byNode, -4.0 * segments, force, metricTensor.coupling(here.space, next.space));
    double[] byMultiplier = new double[size];
    Vectors.addRows(byMultiplier, -2, force, here.derivatives);
    System.arraycopy(byNode, 0, gradient, 0, size);
    System.arraycopy(byMultiplier, 0, gradient, size, size);
    return penalty / 2 * Vectors.dot(next.space.residual, next.space.residual)
        + Vectors.dot(force, force);
  }

  private LinearisedNode node(double[] position) {
    int size = position.length;
    TangentSpace space = new TangentSpace(position, new double[size], Matrices.identity(size));
    double[][] derivatives = Vectors.zeros(size, size);
    support.manifold.linearize(
        new double[][] {position},
        new double[][][] {space.tangents},
        new double[][] {space.residual},
        new double[][][] {derivatives});
    metricTensor.measure(List.of(space));
    return new LinearisedNode(space, derivatives);
  }
}
