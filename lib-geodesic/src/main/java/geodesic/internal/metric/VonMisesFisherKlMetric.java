package geodesic.internal.metric;

import geodesic.internal.linalg.Concentration;
import geodesic.metric.Decoder;
import geodesic.metric.Metric;
import java.util.Arrays;

/**
 * The paper's W_KL of equation (14), between products of von Mises-Fisher distributions. An image
 * holds the mean directions and then the logarithms of their concentrations.
 */
public record VonMisesFisherKlMetric(Decoder decoder, Directions directions) implements Metric {
  /** For directions of so many components. */
  public VonMisesFisherKlMetric(Decoder decoder, int components) {
    this(decoder, new Directions(components));
  }

  @Override
  public double[][] decode(double[][] points) {
    return Arrays.stream(decoder.decode(points))
        .map(image -> directions.normalized(image, count(image)))
        .toArray(double[][]::new);
  }

  @Override
  public double squaredDistance(double[] a, double[] b) {
    double sum = 0;
    for (int i = count(a) - 1; i >= 0; i--) {
      Concentration from = concentration(a, i);
      Concentration to = concentration(b, i);
      sum +=
          (to.logNormalizer() - from.logNormalizer())
              + (to.kappa() - from.kappa()) * from.spread()
              + (1 - from.spread()) * to.kappa() * versine(a, b, i);
    }
    return sum;
  }

  @Override
  public void gradient(double[] a, double[] b, double[] byA, double[] byB) {
    for (int i = count(a) - 1; i >= 0; i--) {
      Concentration from = concentration(a, i);
      Concentration to = concentration(b, i);
      double mean = 1 - from.spread();
      double versine = versine(a, b, i);
      directions.cosineSlope(a, b, i * directions.size(), -mean * to.kappa(), byA);
      directions.cosineSlope(b, a, i * directions.size(), -mean * to.kappa(), byB);
      byA[place(a, i)] =
          from.kappa() * from.variance() * (from.kappa() - to.kappa() + to.kappa() * versine);
      byB[place(a, i)] = to.kappa() * (from.spread() - to.spread() + mean * versine);
    }
  }

  @Override
  public double[] tensorTimes(double[] at, double[] vector) {
    double[] product = new double[at.length];
    for (int i = count(at) - 1; i >= 0; i--) {
      Concentration here = concentration(at, i);
      double stiffness = here.kappa() * (1 - here.spread()) / 2;
      directions.tensorTimes(at, vector, i * directions.size(), stiffness, product);
      product[place(at, i)] =
          vector[place(at, i)] * here.kappa() * here.kappa() * here.variance() / 2;
    }
    return product;
  }

  private int count(double[] image) {
    return Directions.count(image, directions.size() + 1, "a direction and its concentration");
  }

  private int place(double[] image, int index) {
    return count(image) * directions.size() + index;
  }

  private Concentration concentration(double[] image, int index) {
    return Concentration.of(Math.exp(image[place(image, index)]), directions.size());
  }

  /** One minus the cosine between two mean directions, computed without cancellation. */
  private double versine(double[] a, double[] b, int index) {
    return directions.squaredChord(a, b, index * directions.size(), 1) / 2;
  }
}
