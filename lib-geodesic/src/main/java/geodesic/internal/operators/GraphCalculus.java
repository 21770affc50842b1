package geodesic.internal.operators;

import geodesic.calculus.Logarithm;
import geodesic.calculus.Mean;
import geodesic.calculus.Shot;
import geodesic.calculus.Transport;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.network.Floats;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.internal.solve.SampleSupport;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The operators on rough data, whose paths start from the neighbour graph. Such data has thickness
 * in all its directions, so it has no tangent spaces that turn, and only its edge bends a geodesic.
 * See {@link GraphExponential} for what a velocity means.
 */
public final class GraphCalculus {
  /**
   * The step of the finite difference that gives a velocity's length under a metric, as a share of
   * the support's radius.
   */
  private static final double DIFFERENCE = 0.05;

  /**
   * A shot shorter than this share of the support's radius is a straight line. A step of about that
   * length ends a mean's search.
   */
  private static final double STRAIGHT = 0.02;

  /** A shot that gets less than this share of its velocity's length has run off the data. */
  private static final double STOPPED = 0.5;

  /**
   * A shot has slid along the data's edge if the cosine between its chord and its velocity is below
   * this.
   */
  private static final double FREE = 0.999;

  /** A miss up to this share of the chord counts as a hit. */
  private static final double HIT = 0.01;

  /** Past this share of the chord, a miss shows that the velocity is of no use. */
  private static final double ASTRAY = 0.25;

  /** The most shots that correct a logarithm's length. Each solves several geodesics. */
  private static final int MOST_SHOTS = 8;

  /**
   * Those shots change the length by at most this share. A geodesic's length jumps by as much where
   * its route changes.
   */
  private static final double MOST_STRETCH = 0.2;

  /**
   * A mean moves in the initial directions of the paths to its members. A direction is measured
   * over so many radii of the support, since within them a path zigzags between single samples.
   */
  private static final double ZIGZAG = 2;

  /** A direction is also measured over at least this share of the path. */
  private static final double LEAST_LOOK_AHEAD = 0.25;

  private final GeodesicSolver solver;
  private final GraphRouter router;
  private final Normalisation normalisation;
  private final Metric metric;
  private final GraphExponential exponential;
  private final int segments;

  /** The radius of the support's widest balls, in the user's units. */
  private final double radius;

  public GraphCalculus(ManifoldModel model, Metric metric, SolverOptions options) {
    TrainingSamples samples = Objects.requireNonNull(model.contents().samples());
    SampleSupport support = new SampleSupport(samples.graph());
    solver = new GeodesicSolver(model, metric, options.withoutNodes());
    router = model.routers().under(metric);
    normalisation = model.contents().normalisation();
    this.metric = GuardedMetric.of(metric);
    exponential = new GraphExponential(solver, router, support, samples.trust() != null);
    segments = options.segmentsOr(model.contents().segments());
    radius = support.widest() * normalisation.scale();
  }

  public Shot shoot(double[] start, double[] velocity) {
    if (!Double.isFinite(Vectors.norm(velocity))) {
      return EmptyResults.shot(Status.INVALID, "the velocity is not finite");
    }
    if (!Vectors.isFinite(start)) {
      return EmptyResults.shot(Status.INVALID, "the start is not finite");
    }
    Endpoint from = router.recall(new double[][] {start})[0];
    if (from.fault() != null) {
      return EmptyResults.shot(Status.OFF_MANIFOLD, "the start " + from.fault());
    }
    double[] along = inSpan(velocity);
    double removed = Vectors.distance(velocity, along);
    double speed = speed(start, along);
    if (Vectors.norm(along) <= STRAIGHT * radius) {
      return new Shot(
          Status.CONVERGED, nodes(t -> Vectors.plus(start, t, along)), speed, 1, removed, null);
    }
    double[] step = normalisation.components(along);
    Vectors.scale(step, 1 / normalisation.scale());
    GraphExponential.TrialShot found = exponential.shoot(start, from, Floats.of(step), speed);
    if (found == null || found.cosine() <= 0) {
      return new Shot(
          Status.OFF_MANIFOLD,
          nodes(t -> start.clone()),
          0,
          0,
          removed,
          ExponentialIteration.stopped("runs off the data", 0));
    }
    Geodesic path = found.path();
    double reached = path.length() / speed;
    if (reached < STOPPED) {
      return new Shot(
          Status.OFF_MANIFOLD,
          nodes(t -> path.at(Math.min(1, t / reached))),
          path.length(),
          reached,
          removed,
          ExponentialIteration.stopped("runs off the data", reached));
    }
    return new Shot(
        Status.CONVERGED,
        nodes(path::at),
        path.length(),
        1,
        removed,
        found.cosine() < FREE ? "the shot slides along the data's edge" : null);
  }

  private double[][] nodes(DoubleFunction<double[]> at) {
    return IntStream.rangeClosed(0, segments)
        .mapToObj(k -> at.apply((double) k / segments))
        .toArray(double[][]::new);
  }

  /**
   * The velocity that has the geodesic's length and the direction of its chord. Its length is then
   * corrected by shots, in a safeguarded search between two bounds.
   */
  public Logarithm log(double[] source, double[] target) {
    Geodesic path = solver.solve(source, target);
    if (!Double.isFinite(path.length())) {
      return EmptyResults.logarithm(path.status(), path.message());
    }
    double[] chord = Vectors.minus(target, source);
    double[] velocity = withSpeed(source, chord, path.length());
    if (!Vectors.isFinite(velocity)) {
      return EmptyResults.logarithm(Status.NOT_CONVERGED, "the metric vanishes at the source");
    }
    double span = Vectors.norm(chord);
    double hit = Math.max(HIT * span, STRAIGHT * radius);
    double miss = Double.POSITIVE_INFINITY;
    double best = 1;
    double low = 1 - MOST_STRETCH;
    double high = 1 + MOST_STRETCH;
    double stretch = 1;
    for (int shot = 0; shot < MOST_SHOTS && miss > hit; shot++) {
      double[] gap = Vectors.minus(shoot(source, scaled(velocity, stretch)).end(), target);
      if (Vectors.norm(gap) < miss) {
        miss = Vectors.norm(gap);
        best = stretch;
      }
      if (Vectors.dot(gap, chord) > 0) {
        high = stretch;
      } else {
        low = stretch;
      }
      // A shot that does not slide along the edge goes further in proportion to its speed.
      double aimed = stretch / (1 + Vectors.dot(gap, chord) / (span * span));
      stretch = low < aimed && aimed < high ? aimed : (low + high) / 2;
    }
    if (miss <= hit) {
      return new Logarithm(
          path.status(), scaled(velocity, best), best * path.length(), miss, path.message());
    }
    if (miss <= ASTRAY * span) {
      return new Logarithm(
          Status.NOT_CONVERGED,
          scaled(velocity, best),
          best * path.length(),
          miss,
          "a shot with this velocity ends near the target, but not at it");
    }
    double[] own =
        withSpeed(
            source, Vectors.minus(path.at(1.0 / path.segmentsNeeded()), source), path.length());
    return new Logarithm(
        Status.NOT_CONVERGED,
        own,
        path.length(),
        Vectors.distance(shoot(source, own).end(), target),
        "no shot reaches the target, so the velocity is the path's own start");
  }

  /** Transports a vector, which keeps its direction and its length under the metric. */
  public Transport transport(double[] source, double[] target, double[] velocity) {
    if (!Double.isFinite(Vectors.norm(velocity))) {
      return EmptyResults.transport(Status.INVALID, "the velocity is not finite");
    }
    Geodesic path = solver.solve(source, target);
    if (!Double.isFinite(path.length())) {
      return EmptyResults.transport(path.status(), path.message());
    }
    double[] along = inSpan(velocity);
    double speed = speed(source, along);
    double[] carried = withSpeed(target, along, speed);
    return Vectors.isFinite(carried)
        ? new Transport(
            path.status(), carried, speed, Vectors.distance(velocity, along), path.message())
        : EmptyResults.transport(Status.NOT_CONVERGED, "the metric vanishes on the way");
  }

  public Shot analogy(double[] a, double[] b, double[] c) {
    Logarithm log = log(a, b);
    Transport carried =
        transport(a, c, log.velocity().length > 0 ? log.velocity() : new double[a.length]);
    return Analogies.answer(
        log,
        carried,
        shoot(c, carried.velocity().length > 0 ? carried.velocity() : new double[a.length]));
  }

  /**
   * The Fréchet mean. The search starts in the piece with the most members, at the one nearest to
   * their Euclidean mean.
   */
  public Mean mean(double[][] members) {
    Endpoint[] ends = router.recall(members);
    List<double[]> most =
        IntStream.range(0, ends.length)
            .filter(i -> ends[i].fault() == null)
            .boxed()
            .collect(
                Collectors.groupingBy(
                    i -> ends[i].piece(),
                    TreeMap::new,
                    Collectors.mapping(i -> members[i], Collectors.toList())))
            .values()
            .stream()
            .max(Comparator.comparingInt(List::size))
            .orElse(List.of());
    if (most.isEmpty()) {
      return EmptyResults.meanOfNoMembers(Arrays.stream(members).anyMatch(Vectors::isFinite));
    }
    double[] centre = new double[members[0].length];
    most.forEach(member -> Vectors.add(centre, 1.0 / most.size(), member));
    MeanSearch search =
        searchFrom(
            Collections.min(
                most, Comparator.comparingDouble(member -> Vectors.distance(member, centre))));
    while (!search.isOver()) {
      double[] step = search.learn(sumAt(search.trial(), members));
      if (!search.isOver()) {
        search.moveTo(shoot(search.best(), step).end());
      }
    }
    return search.result();
  }

  MeanSearch searchFrom(double[] place) {
    return new MeanSearch(place.clone(), 2 * STRAIGHT * radius);
  }

  LogarithmSum sumAt(double[] place, double[][] members) {
    LogarithmSum sum = LogarithmSum.none(place.length);
    List<Geodesic> paths =
        solver.solve(Collections.nCopies(members.length, place).toArray(double[][]::new), members);
    for (int i = 0; i < members.length; i++) {
      Geodesic path = paths.get(i);
      double[] velocity =
          Double.isFinite(path.length())
              ? withSpeed(place, Vectors.minus(path.at(lookAhead(path)), place), path.length())
              : new double[0];
      sum = sum.plus(LogarithmSum.ofMember(place.length, path.status(), velocity, path.length()));
    }
    return sum;
  }

  /** The share of a path over which its initial direction is measured. */
  private double lookAhead(Geodesic path) {
    double chord = Vectors.distance(path.at(0), path.at(1));
    return Scalars.clamp(ZIGZAG * radius / chord, LEAST_LOOK_AHEAD, 1);
  }

  /** A vector without its parts along the axes in which the data does not vary. */
  private double[] inSpan(double[] vector) {
    double[] along = new double[vector.length];
    normalisation.addComponents(along, 1, normalisation.components(vector));
    return along;
  }

  /** The length of a velocity under the metric. */
  private double speed(double[] point, double[] velocity) {
    double norm = Vectors.norm(velocity);
    if (norm == 0 || metric.equals(Metric.euclidean())) {
      return norm;
    }
    double time = DIFFERENCE * radius / norm;
    double[][] images =
        metric.decode(
            new double[][] {
              Vectors.plus(point, -time, velocity), Vectors.plus(point, time, velocity)
            });
    return Math.sqrt(metric.squaredDistance(images[0], images[1])) / (2 * time);
  }

  private double[] withSpeed(double[] point, double[] direction, double speed) {
    return scaled(direction, speed == 0 ? 0 : speed / speed(point, direction));
  }

  private static double[] scaled(double[] vector, double factor) {
    return Vectors.plus(new double[vector.length], factor, vector);
  }
}
