package geodesic.internal.operators;

import geodesic.calculus.Shot;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.path.Thresholds;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The exponential map for a batch of shots. It chooses the steps of each {@link
 * ExponentialIteration}, and runs many at once to batch the networks' calls. The paper takes
 * exactly K steps from z + v / K. This divides steps that are long or bend much, and shows K of
 * them.
 */
record ExponentialMap(DataSupport support, MetricTensor metricTensor, int segments) {
  /**
   * The longest step at a shot's start, in units of sigma. The projection blurs any gap that is
   * narrower.
   */
  private static final double STRIDE = 2;

  /**
   * A shot of fewer sigma than this is a straight line, since rounding errors would dominate its
   * steps.
   */
  private static final double STRAIGHT = 0.02;

  /**
   * If the steps bend by more than this on average, in radians, the shot is repeated once with
   * shorter ones.
   */
  private static final double BEND = 0.15;

  /** A shot that is made again gets at most this many times the steps. */
  private static final double MOST_REFINEMENT = 4;

  /** A shot that finds no next step is tried so many times, and then reported. */
  private static final int MOST_ATTEMPTS = 4;

  /** The shots from measured projected points, with velocities in the user's units. */
  List<Shot> shoot(ProjectedPoint[] starts, double[][] velocities) {
    Shot[] shots = new Shot[starts.length];
    List<Integer> sound = new ArrayList<>();
    for (int i = 0; i < starts.length; i++) {
      Shot refusal = refusal(starts[i], velocities[i]);
      if (refusal != null) {
        shots[i] = refusal;
      } else {
        sound.add(i);
      }
    }
    ExponentialIteration[] iterations =
        integrate(
            sound.stream().map(i -> starts[i]).toArray(ProjectedPoint[]::new),
            sound.stream().map(i -> starts[i].coordinates(velocities[i])).toArray(double[][]::new));
    for (int n = 0; n < iterations.length; n++) {
      int i = sound.get(n);
      shots[i] = shot(iterations[n], starts[i], 0, starts[i].removed(velocities[i]));
    }
    return List.of(shots);
  }

  /** The result of a request that cannot start; null if it can. */
  static @Nullable Shot refusal(ProjectedPoint start, double[] velocity) {
    if (!Double.isFinite(Vectors.norm(velocity))) {
      return EmptyResults.shot(Status.INVALID, "the velocity is not finite");
    }
    return start.isUsable() ? null : EmptyResults.shot(start.status(), start.message("the start"));
  }

  /** The shots that go on from a first step, between measured projected points. */
  List<Shot> extend(ProjectedPoint[] firsts, ProjectedPoint[] seconds) {
    Shot[] shots = new Shot[firsts.length];
    List<Integer> sound = new ArrayList<>();
    List<ExponentialIteration> iterations = new ArrayList<>();
    ExponentialMap oneWay = new ExponentialMap(support, metricTensor.oneWay(), segments);
    for (int i = 0; i < shots.length; i++) {
      if (!firsts[i].isUsable()) {
        shots[i] = EmptyResults.shot(firsts[i].status(), firsts[i].message("the first node"));
      } else if (!seconds[i].isUsable()) {
        shots[i] = EmptyResults.shot(seconds[i].status(), seconds[i].message("the second node"));
      } else {
        sound.add(i);
        iterations.add(ExponentialIteration.after(oneWay, firsts[i].space(), seconds[i]));
      }
    }
    run(iterations);
    for (int n = 0; n < iterations.size(); n++) {
      int i = sound.get(n);
      shots[i] = shot(iterations.get(n), seconds[i], 1, 0);
      shots[i].path()[0] = firsts[i].point().clone();
    }
    return List.of(shots);
  }

  /**
   * Finished shots from usable, measured projected points, with velocities in tangent coordinates.
   */
  ExponentialIteration[] integrate(ProjectedPoint[] starts, double[][] velocities) {
    ExponentialIteration[] iterations = new ExponentialIteration[starts.length];
    double[] steps = new double[starts.length];
    Arrays.setAll(steps, i -> stepsPerSegment(Vectors.norm(velocities[i])));
    int[] open = IntStream.range(0, starts.length).toArray();
    for (int attempt = 0; attempt < MOST_ATTEMPTS && open.length > 0; attempt++) {
      for (int i : open) {
        iterations[i] = ExponentialIteration.from(this, starts[i], velocities[i], steps[i]);
      }
      run(Arrays.stream(open).mapToObj(i -> iterations[i]).toList());
      boolean isFirst = attempt == 0;
      open =
          Arrays.stream(open)
              .filter(i -> iterations[i].isTooCoarse || (isFirst && iterations[i].bend() > BEND))
              .toArray();
      for (int i : open) {
        double factor = iterations[i].isTooCoarse ? MOST_REFINEMENT : iterations[i].bend() / BEND;
        steps[i] = Math.ceil(steps[i] * Math.min(MOST_REFINEMENT, factor));
      }
    }
    return iterations;
  }

  private double stepsPerSegment(double speed) {
    return Math.ceil(
        Math.max(ModelContents.FEWEST_SEGMENTS, speed / (STRIDE * support.sigma)) / segments);
  }

  private void run(List<ExponentialIteration> iterations) {
    for (ExponentialIteration iteration : iterations) {
      if (iteration.span() <= STRAIGHT * support.sigma) {
        iteration.finishStraight();
      }
    }
    iterations.stream()
        .filter(iteration -> !iteration.isOver())
        .collect(
            Collectors.groupingBy(
                iteration -> iteration.here.rank(),
                TreeMap::new,
                Collectors.toCollection(ArrayList::new)))
        .values()
        .forEach(this::runTogether);
  }

  private void runTogether(List<ExponentialIteration> open) {
    while (!open.isEmpty()) {
      double[][] guesses = new double[open.size()][];
      double[][][] tangents = new double[open.size()][][];
      for (int i = 0; i < guesses.length; i++) {
        guesses[i] = open.get(i).guess;
        tangents[i] = open.get(i).here.tangents;
      }
      TangentSpace[] spaces = TangentSpace.following(support.manifold, guesses, tangents);
      List<TangentSpace> corrected = new ArrayList<>();
      for (int i = 0; i < spaces.length; i++) {
        open.get(i).correctAcross(spaces[i]);
        if (!open.get(i).isOver()) {
          corrected.add(spaces[i]);
        }
      }
      open.removeIf(ExponentialIteration::isOver);
      metricTensor.measure(corrected);
      for (int i = 0; i < corrected.size(); i++) {
        open.get(i).correctAlong(corrected.get(i));
      }
      open.removeIf(ExponentialIteration::isOver);
    }
  }

  /**
   * A shot in the user's units. A real point lies a little off the manifold. The path starts there
   * and that offset fades out along it, so that a very short shot is straight.
   */
  private Shot shot(
      ExponentialIteration iteration, ProjectedPoint start, int startNode, double removed) {
    double[] offset = Vectors.minus(start.point(), start.place());
    double span =
        Math.max(
            Thresholds.FADE_SIGMAS * support.sigma,
            Thresholds.FADE_OFFSETS * Vectors.norm(offset) / support.normalisation.scale());
    double[][] path = new double[segments + 1][];
    for (int k = 0; k <= segments; k++) {
      path[k] = support.normalisation.toUser(iteration.nodes.get(k));
      Vectors.add(path[k], Math.max(0, 1 - iteration.travelled.get(k) / span), offset);
    }
    path[startNode] = start.point().clone();
    double length = metricTensor.inUserUnits(iteration.length);
    return new Shot(iteration.status, path, length, iteration.reached(), removed, iteration.fault);
  }
}
