package geodesic.internal.metric;

import geodesic.metric.Decoder;
import geodesic.metric.Metric;
import java.util.Arrays;

/**
 * The sum of the squared angles between decoded directions: the paper's W_M of equation (5), for
 * poses. The paper takes the arccos of their inner product, which loses half the digits of a small
 * angle and has no derivative at 0. This takes the arctangent of two chords instead.
 */
public record SphericalMetric(Decoder decoder, Directions directions) implements Metric {
  /** For directions of so many components. */
  public SphericalMetric(Decoder decoder, int components) {
    this(decoder, new Directions(components));
  }

  @Override
  public double[][] decode(double[][] points) {
    return Arrays.stream(decoder.decode(points))
        .map(x -> directions.normalized(x, Directions.count(x, directions.size(), "a unit vector")))
        .toArray(double[][]::new);
  }

  @Override
  public double squaredDistance(double[] a, double[] b) {
    double sum = 0;
    for (int at = 0; at < a.length; at += directions.size()) {
      double sine = Math.sqrt(directions.squaredChord(a, b, at, 1));
      double cosine = Math.sqrt(directions.squaredChord(a, b, at, -1));
      double angle = 2 * Math.atan2(sine, cosine);
      sum += angle * angle;
    }
    return sum;
  }

  @Override
  public void gradient(double[] a, double[] b, double[] byA, double[] byB) {
    for (int at = 0; at < a.length; at += directions.size()) {
      // Twice the sine and the cosine of half the angle.
      double sine = Math.sqrt(directions.squaredChord(a, b, at, 1));
      double cosine = Math.sqrt(directions.squaredChord(a, b, at, -1));
      double byCosine = sine * cosine == 0 ? -2 : -8 * Math.atan2(sine, cosine) / (sine * cosine);
      directions.cosineSlope(a, b, at, byCosine, byA);
      directions.cosineSlope(b, a, at, byCosine, byB);
    }
  }

  @Override
  public double[] tensorTimes(double[] at, double[] vector) {
    double[] product = new double[at.length];
    for (int first = 0; first < at.length; first += directions.size()) {
      directions.tensorTimes(at, vector, first, 1, product);
    }
    return product;
  }
}
