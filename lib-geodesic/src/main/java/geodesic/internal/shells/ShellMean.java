package geodesic.internal.shells;

import geodesic.internal.linalg.Vectors;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The Fréchet mean of some shapes: the Riemannian centre of mass of the paper's appendix on shells.
 *
 * @param logarithms from the mean to each member, without rigid parts
 * @param variance the mean squared distance to the members
 * @param unsettled the members whose geodesic did not converge
 * @param isSettled whether the logarithms cancel
 */
public record ShellMean(
    double[] positions, double[][] logarithms, double variance, int unsettled, boolean isSettled) {
  /** The mean logarithm must be under this share of the members' RMS distance. */
  private static final double TOLERANCE = 2e-3;

  /**
   * The tolerance of the geodesics to the members. A logarithm's error is about its square root,
   * which must stay under {@link #TOLERANCE}.
   */
  private static final double PATH_TOLERANCE = 1e-6;

  /**
   * Each round solves a geodesic to every member, so a mean that takes more is reported as
   * unsettled.
   */
  private static final int MOST_ROUNDS = 12;

  /** A step that raised the variance is divided by this. */
  private static final double RETREAT = 3;

  private record MemberLogarithm(double[] logarithm, double length, boolean isConverged) {}

  /**
   * Starts at the shape that best fits the members' mean edge lengths and angles, and shoots along
   * the mean logarithm until that vanishes.
   *
   * @param members one or more shapes without {@linkplain ShellSpace#fault fault}
   * @param streams gives a list's stream, which may be parallel
   */
  public static ShellMean of(
      ShellSpace space,
      List<double[]> members,
      int segments,
      int mostSteps,
      Function<List<double[]>, Stream<double[]>> streams) {
    double[] trial = start(space, members, segments);
    ShellMean best = at(space, trial, streams.apply(members), segments, mostSteps);
    double stride = 1;
    for (int round = 1; round < MOST_ROUNDS && !best.isSettled; round++) {
      List<double[]> shot =
          new ShellExponential(space, best.positions)
              .shoot(average(best.logarithms, stride), segments);
      trial = shot.get(shot.size() - 1);
      ShellMean next = at(space, trial, streams.apply(members), segments, mostSteps);
      if (next.isSettled || next.variance < best.variance) {
        best = next;
      } else {
        stride /= RETREAT;
      }
    }
    return best;
  }

  /** The shape that best fits the members' mean form, aligned with their mean positions. */
  private static double[] start(ShellSpace space, List<double[]> members, int segments) {
    Shape first = space.shape(members.get(0));
    double[] form = new double[first.form().length];
    for (double[] member : members) {
      Vectors.add(
          form, 1.0 / members.size(), Blending.unwrapped(first, space.shape(member).form()));
    }
    Shape nearest =
        members.stream()
            .map(space::shape)
            .min(Comparator.comparingDouble(shape -> space.energy().between(shape.form(), form)))
            .orElseThrow();
    Blending.LocatedShape[] way = Blending.towards(space, nearest, form, segments, segments);
    return RigidMotion.aligned(
        way[segments - 1].shape().positions(), average(members.toArray(double[][]::new), 1));
  }

  private static ShellMean at(
      ShellSpace space, double[] place, Stream<double[]> shapes, int segments, int mostSteps) {
    ShellExponential map = new ShellExponential(space, place);
    List<MemberLogarithm> members =
        shapes
            .map(to -> ShellGeodesic.between(space, place, to, segments, PATH_TOLERANCE, mostSteps))
            .map(
                path ->
                    new MemberLogarithm(map.logarithm(path), path.length(), path.fault() == null))
            .toList();
    double[][] logarithms =
        members.stream().map(MemberLogarithm::logarithm).toArray(double[][]::new);
    double variance = members.stream().mapToDouble(m -> m.length * m.length).sum() / members.size();
    int unsettled = (int) members.stream().filter(member -> !member.isConverged).count();
    boolean isSettled = map.length(average(logarithms, 1)) <= TOLERANCE * Math.sqrt(variance);
    return new ShellMean(place, logarithms, variance, unsettled, isSettled);
  }

  /** A multiple of the mean of some vectors. */
  private static double[] average(double[][] vectors, double factor) {
    double[] sum = new double[vectors[0].length];
    for (double[] vector : vectors) {
      Vectors.add(sum, factor / vectors.length, vector);
    }
    return sum;
  }
}
