package geodesic.internal.graph;

import geodesic.internal.geometry.Chart;
import geodesic.internal.geometry.Vectors;
import geodesic.internal.graph.LandmarkGraph.Edge;
import geodesic.metric.Metric;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The lengths of a graph's links under a metric. */
public final class Weights {
  private Weights() {}

  /**
   * The links with their lengths under the metric, up to one common factor. Only the landmarks are
   * decoded. A link whose length is not finite is given the greatest finite one, so that the pairs
   * that need it fail with a reason and do not seem unreachable.
   */
  public static List<Edge> under(
      Metric metric, Chart chart, LandmarkGraph graph, List<Edge> links) {
    if (metric.equals(Metric.euclidean())) {
      return links;
    }
    double[][] points = graph.points();
    double[][] images =
        metric.decode(Arrays.stream(points).map(chart::toUser).toArray(double[][]::new));
    double[] weights = new double[links.size()];
    for (int i = 0; i < weights.length; i++) {
      Edge link = links.get(i);
      double[] a = images[link.from()];
      double[] b = images[link.to()];
      double chord = Vectors.distance(points[link.from()], points[link.to()]);
      weights[i] =
          Math.sqrt(Math.max(0, metric.squaredDistance(a, b) + metric.squaredDistance(b, a)))
              * (chord > 0 ? link.length() / chord : 1);
    }
    double greatest = Arrays.stream(weights).filter(Double::isFinite).max().orElse(0);
    List<Edge> weighted = new ArrayList<>();
    for (int i = 0; i < weights.length; i++) {
      double weight = weights[i] < greatest ? weights[i] / greatest : 1;
      weighted.add(new Edge(links.get(i).from(), links.get(i).to(), (float) weight));
    }
    return weighted;
  }
}
