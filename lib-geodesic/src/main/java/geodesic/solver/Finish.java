package geodesic.solver;

import geodesic.internal.geometry.Chart;
import geodesic.internal.geometry.Polyline;
import geodesic.internal.geometry.Vectors;
import geodesic.metric.Metric;
import java.util.Arrays;

/** Turns a curve into a result: K evenly spaced segments in the user's units, and their length. */
record Finish(Chart chart, Metric metric, int segments) {
  /** Segments are respaced when the longest is this many times the shortest. */
  private static final double UNEVEN = 1.1;

  private static final int RESPACING_ROUNDS = 40;

  Geodesic geodesic(double[] from, double[] to, Curve curve) {
    double[][] points = inUserUnits(from, to, curve.positions());
    double[][] images = metric.decode(points);
    Polyline line = Polyline.of(points, images, this::distance);
    int pieces = points.length - 1;
    double[][] path = points;
    double[][] shown = images;
    if (pieces != segments || unevenness(line.reached()) > UNEVEN) {
      double[] places = evenPlaces(images);
      path = Arrays.stream(places).mapToObj(line::at).toArray(double[][]::new);
      path[0] = points[0];
      path[segments] = points[pieces];
      shown = metric.decode(path);
    }
    double sum = 0;
    for (int k = 0; k < segments; k++) {
      sum += metric.squaredDistance(shown[k], shown[k + 1]);
    }
    double length = line.length() + arcExcess(line, images);
    String message = curve.fault();
    if (message == null && !Double.isFinite(length + sum)) {
      message = "the metric gave a value that is not finite";
    }
    return new Geodesic(
        message == null ? Status.CONVERGED : Status.NOT_CONVERGED,
        path,
        length,
        segments * sum,
        curve.violation() * chart.scale(),
        curve.iterations(),
        pieces,
        message);
  }

  /** What the ends have along axes that the chart dropped is spread evenly over the path. */
  private double[][] inUserUnits(double[] from, double[] to, double[][] positions) {
    int last = positions.length - 1;
    double[] lostAtStart = Vectors.minus(from, chart.toUser(positions[0]));
    double[] lostAtEnd = Vectors.minus(to, chart.toUser(positions[last]));
    double[][] points = new double[positions.length][];
    for (int k = 1; k < last; k++) {
      points[k] = chart.toUser(positions[k]);
      Vectors.add(points[k], (double) (last - k) / last, lostAtStart);
      Vectors.add(points[k], (double) k / last, lostAtEnd);
    }
    points[0] = from.clone();
    points[last] = to.clone();
    return points;
  }

  /**
   * How much longer the arcs are than their chords. Skipping a node shortens the path by six times
   * what an arc there exceeds its chord, to leading order and under any metric.
   */
  private double arcExcess(Polyline line, double[][] images) {
    double sum = 0;
    for (int k = 1; k + 1 < images.length; k++) {
      double saved =
          line.reached()[k + 1] - line.reached()[k - 1] - distance(images[k - 1], images[k + 1]);
      // The outer halves of the first and last segments have no node of their own.
      sum += saved * (1 + (k == 1 ? 0.5 : 0) + (k + 2 == images.length ? 0.5 : 0));
    }
    return sum / 6;
  }

  /** K + 1 places on the line with equal chords: the solver's own nodes, if those will do. */
  private double[] evenPlaces(double[][] images) {
    int pieces = images.length - 1;
    double[] places = new double[segments + 1];
    Arrays.setAll(places, k -> (double) k * pieces / segments);
    double[] best = places;
    double least = Double.POSITIVE_INFINITY;
    for (int round = 0; round < RESPACING_ROUNDS && least > UNEVEN; round++) {
      double[][] marks = new double[places.length][];
      for (int k = 0; k <= segments; k++) {
        marks[k] = Polyline.interpolate(images, places[k]);
      }
      Polyline chords = Polyline.of(marks, marks, this::distance);
      if (unevenness(chords.reached()) < least) {
        least = unevenness(chords.reached());
        best = places;
      }
      double[] old = places;
      places = old.clone();
      double damping = round < 5 ? 1 : 0.5;
      for (int k = 1; k < segments; k++) {
        double place = chords.placeAt(chords.length() * k / segments);
        int piece = Math.min((int) place, segments - 1);
        double target = old[piece] + (place - piece) * (old[piece + 1] - old[piece]);
        places[k] += damping * (target - old[k]);
      }
    }
    return best;
  }

  private static double unevenness(double[] reached) {
    double longest = 0;
    double shortest = Double.POSITIVE_INFINITY;
    for (int k = 1; k < reached.length; k++) {
      longest = Math.max(longest, reached[k] - reached[k - 1]);
      shortest = Math.min(shortest, reached[k] - reached[k - 1]);
    }
    return longest == 0 ? 1 : longest / shortest;
  }

  /** The mean of both ways, which cancels the third-order term of a divergence. */
  private double distance(double[] a, double[] b) {
    return Math.sqrt(
        Math.max(0, (metric.squaredDistance(a, b) + metric.squaredDistance(b, a)) / 2));
  }
}
