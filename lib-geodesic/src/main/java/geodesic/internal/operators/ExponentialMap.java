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
 * Chooses the steps of {@link ExponentialIteration}s, and runs many at once to batch the networks'
 * calls.
 */
record ExponentialMap(DataSupport terrain, MetricTensor gauge, int segments) {
  /** In sigma: the longest step at a flight's start. */
  private static final double STRIDE = 2;

  /** In sigma: a shorter flight is a straight line. */
  private static final double STRAIGHT = 0.02;

  /** In radians: steps that bend more than this on average are made shorter, once. */
  private static final double BEND = 0.15;

  private static final double MOST_REFINEMENT = 4;
  private static final int MOST_ATTEMPTS = 4;

  /** The shots from measured feet, with velocities in the user's units. */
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
    ExponentialIteration[] flights =
        fly(
            sound.stream().map(i -> starts[i]).toArray(ProjectedPoint[]::new),
            sound.stream().map(i -> starts[i].coordinates(velocities[i])).toArray(double[][]::new));
    for (int n = 0; n < flights.length; n++) {
      int i = sound.get(n);
      shots[i] = shot(flights[n], starts[i], 0, starts[i].removed(velocities[i]));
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

  /** The shots that go on from a first step, between measured feet. */
  List<Shot> extend(ProjectedPoint[] firsts, ProjectedPoint[] seconds) {
    Shot[] shots = new Shot[firsts.length];
    List<Integer> sound = new ArrayList<>();
    List<ExponentialIteration> flights = new ArrayList<>();
    for (int i = 0; i < shots.length; i++) {
      if (!firsts[i].isUsable()) {
        shots[i] = EmptyResults.shot(firsts[i].status(), firsts[i].message("the first node"));
      } else if (!seconds[i].isUsable()) {
        shots[i] = EmptyResults.shot(seconds[i].status(), seconds[i].message("the second node"));
      } else {
        sound.add(i);
        flights.add(
            ExponentialIteration.after(
                terrain, gauge.oneWay(), firsts[i].site(), seconds[i], segments));
      }
    }
    run(flights);
    for (int n = 0; n < flights.size(); n++) {
      int i = sound.get(n);
      shots[i] = shot(flights.get(n), seconds[i], 1, 0);
      shots[i].path()[0] = firsts[i].point().clone();
    }
    return List.of(shots);
  }

  /** Finished flights from usable, measured feet, with velocities in tangent coordinates. */
  ExponentialIteration[] fly(ProjectedPoint[] starts, double[][] velocities) {
    ExponentialIteration[] flights = new ExponentialIteration[starts.length];
    double[] steps = new double[starts.length];
    Arrays.setAll(steps, i -> stepsPerSegment(Vectors.norm(velocities[i])));
    int[] open = IntStream.range(0, starts.length).toArray();
    for (int attempt = 0; attempt < MOST_ATTEMPTS && open.length > 0; attempt++) {
      for (int i : open) {
        flights[i] =
            ExponentialIteration.from(terrain, gauge, starts[i], velocities[i], segments, steps[i]);
      }
      run(Arrays.stream(open).mapToObj(i -> flights[i]).toList());
      boolean isFirst = attempt == 0;
      open =
          Arrays.stream(open)
              .filter(i -> flights[i].isTooCoarse || (isFirst && flights[i].bend() > BEND))
              .toArray();
      for (int i : open) {
        double factor = flights[i].isTooCoarse ? MOST_REFINEMENT : flights[i].bend() / BEND;
        steps[i] = Math.ceil(steps[i] * Math.min(MOST_REFINEMENT, factor));
      }
    }
    return flights;
  }

  private double stepsPerSegment(double speed) {
    return Math.ceil(
        Math.max(ModelContents.FEWEST_SEGMENTS, speed / (STRIDE * terrain.sigma)) / segments);
  }

  private void run(List<ExponentialIteration> flights) {
    for (ExponentialIteration flight : flights) {
      if (flight.span() <= STRAIGHT * terrain.sigma) {
        flight.coast();
      }
    }
    flights.stream()
        .filter(flight -> !flight.isOver())
        .collect(
            Collectors.groupingBy(
                flight -> flight.here.rank(),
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
      TangentSpace[] sites = TangentSpace.following(terrain.manifold, guesses, tangents);
      List<TangentSpace> landed = new ArrayList<>();
      for (int i = 0; i < sites.length; i++) {
        open.get(i).land(sites[i]);
        if (!open.get(i).isOver()) {
          landed.add(sites[i]);
        }
      }
      open.removeIf(ExponentialIteration::isOver);
      gauge.measure(landed);
      for (int i = 0; i < landed.size(); i++) {
        open.get(i).aim(landed.get(i));
      }
      open.removeIf(ExponentialIteration::isOver);
    }
  }

  /**
   * A flight in the user's units. A real point lies a little off the manifold; the path starts
   * there and comes down gradually, so that a very short shot is straight.
   */
  private Shot shot(
      ExponentialIteration flight, ProjectedPoint start, int startNode, double removed) {
    double[] offset = Vectors.minus(start.point(), start.place());
    double span =
        Math.max(
            Thresholds.FADE_SIGMAS * terrain.sigma,
            Thresholds.FADE_OFFSETS * Vectors.norm(offset) / terrain.normalisation.scale());
    double[][] path = new double[segments + 1][];
    for (int k = 0; k <= segments; k++) {
      path[k] = terrain.normalisation.toUser(flight.nodes.get(k));
      Vectors.add(path[k], Math.max(0, 1 - flight.travelled.get(k) / span), offset);
    }
    path[startNode] = start.point().clone();
    double length = gauge.inUserUnits(flight.length);
    return new Shot(flight.status, path, length, flight.reached(), removed, flight.fault);
  }
}
