package geodesic.internal.path;

import geodesic.internal.energy.ArcLength;
import geodesic.internal.energy.Chords;
import geodesic.internal.energy.DifferenceStep;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.energy.PathEnergy;
import geodesic.internal.energy.PrefetchedMetric;
import geodesic.internal.linalg.EqualChords;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import geodesic.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Turns a solved path into a result: K evenly spaced segments in the user's units, their energy by
 * the paper's equation (3), and the length. The length adds the arcs' excess over their chords, so
 * it is nearer to the root of the continuous energy (2) than the sum of the chords is.
 */
public record PathMeasurer(
    Normalisation normalisation, Metric metric, int segments, DifferenceStep differenceStep) {
  /** Segments are respaced when the longest is this many times the shortest. */
  private static final double UNEVEN = 1.1;

  /**
   * If the arcs are this many times as long as their chords, the segments skip detail of the
   * metric.
   */
  private static final double SHORTCUT = 1.15;

  /**
   * Respacing need not converge on a path that doubles back. After so many rounds the most even
   * result is kept.
   */
  private static final int RESPACING_ROUNDS = 40;

  /** Respacing that takes more rounds than this is oscillating, so its later moves are halved. */
  private static final int UNDAMPED_ROUNDS = 5;

  /** The nodes that a result shows, with their places on the solved path. */
  private record Shown(double[][] path, double[] places, Chords chords) {
    /** All the nodes of a path. */
    Shown(double[][] path, Chords chords) {
      this(path, IntStream.range(0, path.length).asDoubleStream().toArray(), chords);
    }
  }

  /** A path, with its nodes in the user's coordinates from exactly one end to exactly the other. */
  public record SolvedPath(DiscretePath curve, double[][] points) {}

  public SolvedPath denormalise(double[] from, double[] to, DiscretePath curve) {
    return new SolvedPath(curve, inUserUnits(from, to, curve.positions()));
  }

  /** The same for a path whose positions are in the user's coordinates already. */
  public static SolvedPath fromUser(double[] from, double[] to, DiscretePath curve) {
    return new SolvedPath(curve, withEnds(from, to, curve.positions()));
  }

  public PathResult geodesic(double[] from, double[] to, DiscretePath curve) {
    return measured(denormalise(from, to, curve));
  }

  /** The results of some paths, whose nodes are decoded together as far as memory allows. */
  public List<PathResult> geodesics(List<SolvedPath> curves) {
    if (metric.equals(Metric.euclidean())) {
      return curves.stream().map(this::measured).toList();
    }
    List<PathResult> results = new ArrayList<>();
    int size = GuardedMetric.imageSize(metric);
    int room = size > 1 ? PathEnergy.MOST_NUMBERS / size : 0;
    while (results.size() < curves.size()) {
      List<double[]> nodes = new ArrayList<>();
      int end = results.size();
      while (end < curves.size() && nodes.size() + curves.get(end).points.length <= room) {
        Collections.addAll(nodes, curves.get(end).points);
        end++;
      }
      PathMeasurer informed =
          new PathMeasurer(
              normalisation,
              new PrefetchedMetric(metric, nodes.toArray(double[][]::new)),
              segments,
              differenceStep);
      curves
          .subList(results.size(), Math.max(end, results.size() + 1))
          .forEach(curve -> results.add(informed.measured(curve)));
    }
    return results;
  }

  private PathResult measured(SolvedPath solved) {
    DiscretePath curve = solved.curve;
    double[][] points = solved.points;
    Chords chords = Chords.of(metric, points, true);
    // A faulty path without an inner node means that no start had a finite energy.
    if (!Double.isFinite(chords.length()) || (points.length == 2 && curve.fault() != null)) {
      return undefined(points[0], points[points.length - 1]);
    }
    Shown shown =
        points.length == segments + 1 && chords.unevenness() <= UNEVEN
            ? new Shown(points, chords)
            : respaced(points);
    double length =
        ArcLength.of(
            metric, points, chords, differenceStep.shortestChord() * normalisation.scale());
    PathResult result = result(curve, new Polyline(points, chords.reached()), shown, length);
    return length > SHORTCUT * chords.length() && !metric.equals(Metric.euclidean())
        ? result.withShortcuts()
        : result;
  }

  /** The path's own nodes, with the plain sum of their chords as the length. */
  public PathResult asFound(double[] from, double[] to, DiscretePath curve) {
    double[][] points = inUserUnits(from, to, curve.positions());
    Chords chords = Chords.of(metric, points, false);
    return result(
        curve, new Polyline(points, chords.reached()), new Shown(points, chords), chords.length());
  }

  private PathResult result(DiscretePath curve, Polyline line, Shown shown, double length) {
    if (!Double.isFinite(length + shown.chords.sum() + curve.violation())) {
      return undefined(shown.path[0], shown.path[segments]);
    }
    return new PathResult(
        curve.fault() == null ? Status.CONVERGED : Status.NOT_CONVERGED,
        shown.path,
        shown.places,
        line,
        length,
        segments * shown.chords.sum(),
        curve.violation() * normalisation.scale(),
        curve.iterations(),
        curve.fault(),
        false);
  }

  /** The result for a pair whose numbers were not finite. Its message says where. */
  public PathResult undefined(double[] from, double[] to) {
    String what;
    if (!isDefinedAt(from)) {
      what = "the metric is not finite at the source";
    } else if (!isDefinedAt(to)) {
      what = "the metric is not finite at the target";
    } else {
      what = "the metric or the manifold is not finite on the way between the ends";
    }
    return PathResult.without(Status.INVALID, what + GuardedMetric.cause(metric));
  }

  private boolean isDefinedAt(double[] point) {
    return Double.isFinite(Chords.of(metric, new double[][] {point, point}, false).sum());
  }

  private double[][] inUserUnits(double[] from, double[] to, double[][] positions) {
    double[][] points = new double[positions.length][];
    Arrays.setAll(points, k -> normalisation.toUser(positions[k]));
    return withEnds(from, to, points);
  }

  /**
   * Makes a path start and end exactly at the user's points. Their parts along the axes that the
   * normalisation dropped are interpolated linearly along it.
   */
  private static double[][] withEnds(double[] from, double[] to, double[][] points) {
    int last = points.length - 1;
    double[] lostAtStart = Vectors.minus(from, points[0]);
    double[] lostAtEnd = Vectors.minus(to, points[last]);
    for (int k = 1; k < last; k++) {
      Vectors.add(points[k], (double) (last - k) / last, lostAtStart);
      Vectors.add(points[k], (double) k / last, lostAtEnd);
    }
    points[0] = from.clone();
    points[last] = to.clone();
    return points;
  }

  /**
   * Picks K + 1 points with equal chords on a line. They are the solver's own nodes if those are
   * even enough.
   */
  private Shown respaced(double[][] line) {
    int pieces = line.length - 1;
    double[] places = new double[segments + 1];
    Arrays.setAll(places, k -> (double) k * pieces / segments);
    Shown now = at(line, places);
    Shown best = now;
    for (int round = 0; round < RESPACING_ROUNDS && best.chords.unevenness() > UNEVEN; round++) {
      Polyline chords = new Polyline(now.path, now.chords.reached());
      double[] old = places.clone();
      double damping = round < UNDAMPED_ROUNDS ? 1 : 0.5;
      for (int k = 1; k < segments; k++) {
        double place = chords.placeAt(chords.length() * k / segments);
        int piece = Math.min((int) place, segments - 1);
        double target = old[piece] + (place - piece) * (old[piece + 1] - old[piece]);
        places[k] += damping * (target - old[k]);
      }
      now = at(line, places);
      if (!Double.isFinite(now.chords.length())) {
        break;
      }
      best = now.chords.unevenness() < best.chords.unevenness() ? now : best;
    }
    if (best.chords.unevenness() > UNEVEN && metric.equals(Metric.euclidean())) {
      Shown divided = at(line, EqualChords.places(line, segments));
      return divided.chords.unevenness() < best.chords.unevenness() ? divided : best;
    }
    return best;
  }

  private Shown at(double[][] line, double[] places) {
    double[][] path = new double[places.length][];
    Arrays.setAll(path, k -> Polyline.interpolate(line, places[k]));
    path[0] = line[0];
    path[segments] = line[line.length - 1];
    return new Shown(path, places.clone(), Chords.of(metric, path, false));
  }
}
