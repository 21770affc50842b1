package geodesic.internal.energy;

import geodesic.metric.Metric;
import java.util.Arrays;
import java.util.IdentityHashMap;

/**
 * A metric that has decoded the nodes of many paths in advance, since one large call of a decoder
 * is cheaper than many small ones.
 */
public final class PrefetchedMetric implements DelegatingMetric {
  private final Metric metric;
  private final IdentityHashMap<double[], double[]> images = new IdentityHashMap<>();

  /** Decodes some points. They are later recognised by the identity of their arrays. */
  public PrefetchedMetric(Metric metric, double[][] points) {
    this.metric = metric;
    double[][] decoded = metric.decode(points);
    for (int n = 0; n < points.length; n++) {
      images.put(points[n], decoded[n]);
    }
  }

  @Override
  public Metric metric() {
    return metric;
  }

  @Override
  public double[][] decode(double[][] points) {
    return Arrays.stream(points).allMatch(images::containsKey)
        ? Arrays.stream(points).map(images::get).toArray(double[][]::new)
        : metric.decode(points);
  }
}
