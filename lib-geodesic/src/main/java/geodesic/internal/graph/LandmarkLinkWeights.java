package geodesic.internal.graph;

import geodesic.BadInputException;
import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.graph.LandmarkGraph.Edge;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.metric.Metric;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The lengths of a landmark graph's edges and bridges under a metric. Those of the last metric are
 * cached.
 */
public final class LandmarkLinkWeights {

  /**
   * Added to each weight, on a scale where the longest link has 1. Routes then stay short even
   * where the decoder is constant.
   */
  private static final double LEAST_WEIGHT = 1e-6;

  /** The weight of a link whose length is not finite, which is more than any way around it. */
  private static final int UNDEFINED_WEIGHT = 100;

  private final Normalisation normalisation;
  private final LandmarkGraph graph;
  private final List<Edge> links = new ArrayList<>();
  private Metric weighed = Metric.euclidean();
  private float[] weights = {};

  /** Weights that can be sent to another JVM, with a hash of the links that they belong to. */
  public record Known(float[] weights, int links) implements Serializable {}

  public LandmarkLinkWeights(Normalisation normalisation, LandmarkGraph graph) {
    this.normalisation = normalisation;
    this.graph = graph;
    links.addAll(graph.edges());
    links.addAll(graph.bridges());
  }

  /**
   * The links with their lengths under the metric, up to one common factor.
   *
   * @throws BadInputException if the metric is finite on none of them
   */
  public synchronized List<Edge> under(Metric metric) {
    if (metric.equals(Metric.euclidean()) || links.isEmpty()) {
      return links;
    }
    if (!metric.equals(weighed)) {
      weights = weigh(GuardedMetric.of(metric));
      weighed = metric;
    }
    return IntStream.range(0, weights.length)
        .mapToObj(i -> new Edge(links.get(i).from(), links.get(i).to(), weights[i]))
        .toList();
  }

  /** The weights under a metric for {@link #adopt}, or null if they cost nothing to work out. */
  public synchronized @Nullable Known export(Metric metric) {
    under(metric);
    return weights.length > 0 && metric.equals(weighed) ? new Known(weights, hash()) : null;
  }

  /** Takes the weights that another JVM found for the same metric, if it had the same links. */
  public synchronized void adopt(Metric metric, Known known) {
    if (known.links == hash()) {
      weights = known.weights;
      weighed = metric;
    }
  }

  private int hash() {
    return links.stream()
        .mapToInt(link -> 8191 * link.from() + link.to())
        .reduce(0, (hash, link) -> 31 * hash + link);
  }

  /**
   * A link whose length is not finite weighs more than any way around it, but stays, so that the
   * pairs that need it fail with a reason and do not seem unreachable.
   */
  private float[] weigh(Metric metric) {
    double[] lengths = lengths(metric);
    double greatest = LinkLengths.longest(lengths, metric);
    float[] shares = new float[lengths.length];
    for (int i = 0; i < shares.length; i++) {

      shares[i] =
          Double.isFinite(lengths[i])
              ? (float) (lengths[i] / greatest + LEAST_WEIGHT)
              : UNDEFINED_WEIGHT;
    }
    return shares;
  }

  /** Goes through the links one region at a time, so that few landmarks are decoded twice. */
  private double[] lengths(Metric metric) {
    double[][] points = graph.points();
    Integer[] order = IntStream.range(0, links.size()).boxed().toArray(Integer[]::new);
    int[] places = SpatialOrder.of(points).places();
    Arrays.sort(order, Comparator.comparingInt(i -> places[links.get(i).from()]));
    double[] chords =
        LinkLengths.of(
            metric,
            i -> normalisation.toUser(points[i]),
            Arrays.stream(order).mapToInt(i -> links.get(i).from()).toArray(),
            Arrays.stream(order).mapToInt(i -> links.get(i).to()).toArray());
    double[] lengths = new double[order.length];
    for (int i = 0; i < order.length; i++) {
      Edge link = links.get(order[i]);
      double straight = Vectors.distance(points[link.from()], points[link.to()]);
      lengths[order[i]] = chords[i] * (straight > 0 ? link.length() / straight : 1);
    }
    return lengths;
  }
}
