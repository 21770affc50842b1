package geodesic.internal.solve.projected;

import geodesic.internal.energy.Chords;
import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.energy.FixedEnds;
import geodesic.internal.energy.FullGradientEnergy;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.path.DiscretePath;
import geodesic.internal.path.PathMeasurer;
import geodesic.internal.path.PathResult;
import geodesic.internal.path.Thresholds;
import geodesic.internal.shells.ShellGeodesic;
import geodesic.internal.shells.ShellSpace;
import geodesic.internal.solve.paper.PaperSolver;
import geodesic.manifold.DistanceFunction;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Algorithm;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves a pair on a manifold without landmarks. A start is the straight line, or one bent aside,
 * laid onto the manifold by projecting midpoints. The shortest result without a fault is kept.
 */
public final class ProjectedSolver {
  /** The directions in which a start is bent aside, each both ways. They cost only a projection. */
  private static final int BENDS = 4;

  /** The most starts that are solved: the straight one, and the most promising bent ones. */
  private static final int MOST_STARTS = 4;

  /** A start that is this many times longer than the best path so far is not tried. */
  private static final double HOPELESS = 1.2;

  /** If a path is less than this many times its chord, no other start is tried. */
  private static final double STRAIGHT = 1.05;

  /**
   * How far an end may be from the manifold, in units of the resolution. Noise of that size rarely
   * moves a point further.
   */
  private static final double REACH = 3;

  /**
   * Ends within this share of the resolution are joined by their chord. The manifold is flat on
   * this scale, and its rounding errors would dominate the energy's gradient.
   */
  private static final double FLAT = 0.1;

  /** A waypoint lies this share of the chord aside, as the middle of a half circle does. */
  private static final double ASIDE = 0.5;

  /**
   * A plane has only one direction aside, so there the waypoints lie at multiples of this share.
   */
  private static final double ASIDE_IN_PLANE = 0.25;

  /** A piece of a start that is this many times the mean has jumped a gap. */
  private static final double LEAP = 3;

  /**
   * Halving the segments leaves a quarter of an arc's sag. If more than this share is left, a
   * segment jumps a gap.
   */
  private static final double SAG_FALL = 0.7;

  private final double[] source;
  private final double[] target;
  private final PathMinimiser minimiser;
  private final FullGradientEnergy pathEnergy;
  private final PathMeasurer measurer;
  private final double resolution;
  private final int segments;
  private final boolean jumps;
  private final @Nullable PaperSolver paper;

  private ProjectedSolver(
      ManifoldModel model, Metric metric, SolverOptions options, double[] source, double[] target) {
    this.source = source;
    this.target = target;
    DistanceFunction distance = model.distanceFunction();
    Normalisation normalisation = Normalisation.identity(model.dimension());
    int shown = options.segmentsOr(ModelContents.FEWEST_SEGMENTS);
    resolution =
        distance != null ? distance.resolution() : model.contents().manifold().resolution();
    double[][] known = {source, Vectors.between(source, target, 0.5), target};
    DifferenceStep differenceStep = DifferenceStep.of(metric, normalisation, resolution, known);
    pathEnergy = new FullGradientEnergy(metric, normalisation, differenceStep);
    measurer = new PathMeasurer(normalisation, metric, shown, differenceStep);
    jumps = options.algorithm() == Algorithm.PAPER;
    segments = options.solvedSegments(shown);
    paper =
        jumps && distance == null
            ? new PaperSolver(model.contents(), metric, differenceStep, options)
            : null;
    minimiser =
        distance != null
            ? new PenaltyMethod(distance, pathEnergy, options)
            : new ProjectedDescent(model.contents(), pathEnergy, options);
  }

  /**
   * Solves one pair. Each gets a solver of its own, since only its ends show where the decoder can
   * be evaluated.
   */
  public static PathResult solve(
      ManifoldModel model, Metric metric, SolverOptions options, double[] source, double[] target) {
    ShellSpace shells = ShellSpace.of(model, metric);
    return shells != null && options.algorithm() != Algorithm.PAPER
        ? solveShells(shells, metric, options, source, target)
        : new ProjectedSolver(model, metric, options, source, target).solve();
  }

  /** Only solved nodes are shown and measured, since a mesh between two of them is stretched. */
  private static PathResult solveShells(
      ShellSpace space, Metric metric, SolverOptions options, double[] source, double[] target) {
    String fault = space.fault("source", source, "target", target);
    if (fault != null) {
      return PathResult.without(Status.INVALID, fault);
    }
    int shown = options.segmentsOr(ModelContents.FEWEST_SEGMENTS);
    int segments = options.solvedSegments(shown);
    ShellGeodesic found =
        ShellGeodesic.between(
            space, source, target, segments, options.tolerance(), options.maxIterations());
    double[][] nodes = found.endingAt(target);
    double[][] path = new double[shown + 1][];
    Arrays.setAll(path, k -> nodes[k * (segments / shown)]);
    return new PathResult(
        found.fault() == null ? Status.CONVERGED : Status.NOT_CONVERGED,
        path,
        IntStream.rangeClosed(0, shown).mapToDouble(k -> (double) k * segments / shown).toArray(),
        new Polyline(nodes, IntStream.rangeClosed(0, segments).asDoubleStream().toArray()),
        found.length(),
        shown * Chords.of(metric, path, false).sum(),
        0,
        found.steps(),
        found.fault(),
        false);
  }

  private PathResult solve() {
    double[] off = minimiser.distances(new double[][] {source, target});
    for (int end = 0; end < 2; end++) {
      String which = end == 0 ? "source" : "target";
      if (!Double.isFinite(off[end])) {
        return PathResult.without(Status.INVALID, "the manifold is not finite at the " + which);
      }
      if (off[end] > REACH * resolution) {
        return PathResult.without(
            Status.OFF_MANIFOLD,
            String.format(
                Locale.ROOT,
                "the %s is about %.3g from the manifold, whose resolution is %.3g",
                which,
                off[end],
                resolution));
      }
    }
    if (paper != null) {
      return paper.solve(source, target);
    }
    double[][] ends = {source, target};

    if (Vectors.distance(source, target) <= FLAT * resolution) {
      return measurer.geodesic(source, target, new DiscretePath(ends, 0, 0, null));
    }
    DiscretePath curve =
        jumps ? judged(new FixedEnds(source, target).jump(segments)) : shortest(source, target);
    return Double.isNaN(curve.violation())
        ? measurer.undefined(source, target)
        : measurer.geodesic(source, target, curve);
  }

  private DiscretePath shortest(double[] from, double[] to) {
    double[] middle = minimiser.projected(middles(new double[][] {from, to}))[0];
    DiscretePath best = judged(evenly(through(from, middle, to)));
    double length = length(best);
    double chord = pathEnergy.line(new double[][] {from, to}).length();
    if (best.fault() == null && length <= STRAIGHT * chord) {
      return best;
    }
    int steps = best.iterations();
    for (Polyline start : bentStarts(from, to, best)) {
      if (best.fault() == null && start.length() > HOPELESS * length) {
        break;
      }
      DiscretePath curve = judged(evenly(start));
      steps += curve.iterations();
      if (DiscretePath.isBetter(curve.fault(), length(curve), best.fault(), length)) {
        best = curve;
        length = length(curve);
      }
    }
    return new DiscretePath(best.positions(), best.violation(), steps, best.fault());
  }

  private double length(DiscretePath curve) {
    return Double.isNaN(curve.violation())
        ? Double.POSITIVE_INFINITY
        : pathEnergy.line(curve.positions()).length();
  }

  /**
   * The most promising starts through points beside the middle. Those that jump no gap come first.
   */
  private List<Polyline> bentStarts(double[] from, double[] to, DiscretePath best) {
    double[] halfway = best.positions()[best.positions().length / 2];
    double limit = best.fault() == null ? HOPELESS * detour(from, halfway, to) : Double.MAX_VALUE;
    return Arrays.stream(minimiser.projected(waypoints(from, to)))
        .filter(waypoint -> detour(from, waypoint, to) <= limit)
        .map(waypoint -> through(from, waypoint, to))
        .filter(start -> Double.isFinite(start.length()))
        .sorted(Comparator.comparing(ProjectedSolver::leaps).thenComparing(Polyline::length))
        .limit(MOST_STARTS - 1L)
        .toList();
  }

  private double detour(double[] from, double[] waypoint, double[] to) {
    return pathEnergy.line(new double[][] {from, waypoint, to}).length();
  }

  /** Points all around the middle of a chord. In a plane they differ in their distance from it. */
  private static double[][] waypoints(double[] from, double[] to) {
    double[] middle = Vectors.between(from, to, 0.5);
    double[] heading = Vectors.unit(Vectors.minus(to, from));
    SplittableRandom random = new SplittableRandom(0);
    double[][] waypoints = new double[from.length > 1 ? 2 * BENDS : 0][];
    double[] last = heading;
    for (int bend = 0; 2 * bend < waypoints.length; bend++) {
      double[] aside = Vectors.gaussian(from.length, random);
      Vectors.add(aside, -Vectors.dot(aside, heading), heading);
      if (bend % 2 == 1 && from.length > 2) {
        Vectors.add(aside, -Vectors.dot(aside, last), last);
      }
      last = Vectors.unit(aside);
      double reach =
          Vectors.distance(from, to) * (from.length > 2 ? ASIDE : ASIDE_IN_PLANE * (bend + 1));
      waypoints[2 * bend] = Vectors.plus(middle, reach, last);
      waypoints[2 * bend + 1] = Vectors.plus(middle, -reach, last);
    }
    return waypoints;
  }

  private static boolean leaps(Polyline line) {
    double[] reached = Polyline.of(line.points()).reached();
    double mean = reached[reached.length - 1] / (reached.length - 1);
    return IntStream.range(1, reached.length)
        .anyMatch(k -> reached[k] - reached[k - 1] > LEAP * mean);
  }

  private Polyline through(double[] from, double[] waypoint, double[] to) {
    double[][] nodes = {from, waypoint, to};
    while (nodes.length <= ModelContents.FEWEST_SEGMENTS) {
      nodes = halved(nodes);
    }
    return pathEnergy.line(nodes);
  }

  private double[][] evenly(Polyline line) {
    double[][] points = line.points();
    double[][] inner = new double[segments - 1][];
    Arrays.setAll(inner, k -> line.at(line.placeAt(line.length() * (k + 1) / segments)));
    return new FixedEnds(points[0], points[points.length - 1]).withEnds(minimiser.projected(inner));
  }

  private double[][] halved(double[][] coarse) {
    double[][] middles = minimiser.projected(middles(coarse));
    double[][] fine = new double[2 * coarse.length - 1][];
    Arrays.setAll(fine, k -> k % 2 == 0 ? coarse[k / 2] : middles[k / 2]);
    return fine;
  }

  private static double[][] middles(double[][] nodes) {
    double[][] middles = new double[nodes.length - 1][];
    Arrays.setAll(middles, k -> Vectors.between(nodes[k], nodes[k + 1], 0.5));
    return middles;
  }

  /**
   * Relaxes a start, and halves its segments while their chords sag. The sag of an arc then falls
   * to a quarter, whereas that of a segment across a gap stays.
   */
  private DiscretePath judged(double[][] start) {
    double[][] nodes = start;
    double before = Double.POSITIVE_INFINITY;
    int steps = 0;
    while (true) {
      DiscretePath curve = minimiser.relaxed(nodes);
      steps += curve.iterations();
      nodes = curve.positions();
      if (Double.isNaN(curve.violation())) {
        return new DiscretePath(nodes, Double.NaN, steps, "the path is not finite");
      }
      double atEnds = Vectors.maxNorm(minimiser.distances(new double[][] {start[0], last(start)}));
      double sag = Vectors.maxNorm(minimiser.distances(middles(nodes))) - atEnds;
      boolean close = sag <= Thresholds.SAG * resolution;
      if (close || !(sag < SAG_FALL * before) || 2 * (nodes.length - 1) > Thresholds.FINEST) {
        boolean leaves = !(Math.max(sag, curve.violation() - atEnds) <= resolution);
        return new DiscretePath(
            nodes,
            curve.violation(),
            steps,
            leaves ? "the path leaves the manifold" : curve.fault());
      }
      before = sag;
      nodes = halved(nodes);
    }
  }

  private static double[] last(double[][] nodes) {
    return nodes[nodes.length - 1];
  }
}
