package geodesic.internal.shells;

import geodesic.calculus.Logarithm;
import geodesic.calculus.Mean;
import geodesic.calculus.Shot;
import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Shots, logarithms and means in a {@link ShellSpace}, one request at a time.
 *
 * @param shown the segments of a shot's path
 * @param segments the multiple of those that is worked with
 */
public record ShellCalculus(ShellSpace space, int shown, int segments, int mostSteps) {
  /**
   * The tolerance of a logarithm's geodesic. A shot along it misses the target by about the square
   * root of this.
   */
  private static final double TOLERANCE = 1e-9;

  /** A miss up to this share of the way counts as a hit. */
  private static final double HIT = 0.01;

  /** The exponential map. */
  public Shot shoot(double[] point, double[] velocity) {
    String fault = space.fault(point);
    if (fault != null || !Double.isFinite(Vectors.norm(velocity))) {
      return refused(fault != null ? "the start " + fault : "the velocity is not finite");
    }
    ShellExponential map = new ShellExponential(space, point);
    List<double[]> nodes = map.shoot(velocity, segments);
    int done = nodes.size() - 1;
    double[][] path = new double[shown + 1][];
    Arrays.setAll(path, k -> nodes.get(Math.min(done, k * (segments / shown))).clone());
    double reached = (double) done / segments;
    return new Shot(
        done == segments ? Status.CONVERGED : Status.NOT_CONVERGED,
        path,
        reached * map.length(velocity),
        reached,
        0,
        done == segments
            ? null
            : "the shot finds no next step after " + (int) (100 * reached) + "% of its way");
  }

  /** The shot whose first step is given. */
  public Shot extend(double[] first, double[] second) {
    String fault = space.fault("first node", first, "second node", second);
    if (fault != null) {
      return refused(fault);
    }
    double[] velocity = new ShellExponential(space, first).through(second, shown);
    Shot shot = new ShellCalculus(space, shown, shown, mostSteps).shoot(first, velocity);
    if (shot.reached() > 0) {
      shot.path()[1] = second.clone();
    }
    return shot;
  }

  private static Shot refused(String message) {
    return new Shot(Status.INVALID, new double[0][], Double.NaN, Double.NaN, Double.NaN, message);
  }

  /** The logarithm. Its rigid part, which has no length, moves the shot's end onto the target. */
  public Logarithm log(double[] source, double[] target) {
    String fault = space.fault("source", source, "target", target);
    if (fault != null) {
      return new Logarithm(Status.INVALID, new double[0], Double.NaN, Double.NaN, fault);
    }
    ShellGeodesic path =
        ShellGeodesic.between(space, source, target, segments, TOLERANCE, mostSteps);
    ShellExponential map = new ShellExponential(space, source);
    double[] velocity = map.logarithm(path);
    double length = map.length(velocity);
    List<double[]> shot = map.shoot(velocity, segments);
    double[] end = shot.get(shot.size() - 1);
    RigidMotion rest = RigidMotion.fit(end, target);
    Vectors.add(velocity, 1, rest.velocity(source));
    double miss = Vectors.distance(rest.apply(end, 1), target);
    boolean hits = length == 0 || miss <= HIT * Vectors.distance(source, path.nodes()[segments]);
    String message =
        path.fault() != null || hits ? path.fault() : "a shot with this velocity misses the target";
    return new Logarithm(
        message == null ? Status.CONVERGED : Status.NOT_CONVERGED, velocity, length, miss, message);
  }

  /** The Fréchet mean of those members that are shapes of the mesh. */
  public Mean mean(double[][] group) {
    List<double[]> members = Arrays.stream(group).filter(m -> space.fault(m) == null).toList();
    if (members.isEmpty()) {
      String message = "no member is finite with an area in every triangle";
      return new Mean(Status.INVALID, new double[0], Double.NaN, 0, message);
    }
    ShellMean mean = ShellMean.of(space, members, segments, mostSteps, List::stream);
    List<String> remarks = new ArrayList<>();
    if (!mean.isSettled()) {
      remarks.add("the mean did not settle");
    }
    if (mean.unsettled() > 0) {
      remarks.add("the geodesics to " + mean.unsettled() + " members did not converge");
    }
    Status status = remarks.isEmpty() ? Status.CONVERGED : Status.NOT_CONVERGED;
    if (members.size() < group.length) {
      remarks.add(
          "left out "
              + (group.length - members.size())
              + " not finite or with a collapsed triangle");
    }
    String message = remarks.isEmpty() ? null : String.join("; ", remarks);
    return new Mean(status, mean.positions(), mean.variance(), members.size(), message);
  }
}
