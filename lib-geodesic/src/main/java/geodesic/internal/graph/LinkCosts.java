package geodesic.internal.graph;

import geodesic.internal.energy.GuardedMetric;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.network.Floats;
import geodesic.metric.Metric;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The costs of a {@link NeighbourGraph}'s links under one metric.
 *
 * @param links the cost of each link of the {@link Adjacency}, the same both ways
 * @param rates for each sample, the cost of a step of length 1 in normalised coordinates near it
 * @param power a step of length r costs the rate times r to this power
 * @param sketches under diffusion, some columns of each sample's sketch, as [scale][sample]; else
 *     none
 */
public record LinkCosts(float[] links, float[] rates, int power, float[][][] sketches)
    implements Serializable {
  /**
   * A link on which the metric is not finite costs this many times the most expensive other one.
   */
  private static final float UNDEFINED = 100;

  /**
   * A spacing counts as at least this share of the usual one, since near-copies have almost none.
   */
  private static final float COPIES = 0.01f;

  /**
   * The costs under a metric, in the user's units.
   *
   * @throws geodesic.BadInputException if the metric is finite on no link
   */
  public static LinkCosts under(Metric metric, Normalisation normalisation, NeighbourGraph graph) {
    Adjacency links = graph.adjacency();
    if (metric.equals(Metric.diffusion())) {
      return DiffusionCosts.unstored(links);
    }
    float[] costs = new float[links.graph.linkCount()];
    float[] rates = new float[links.size()];
    if (metric.equals(Metric.euclidean())) {
      Floats.combine(costs, (float) normalisation.scale(), links.lengths, 0, costs);
      Arrays.fill(rates, (float) normalisation.scale());
      return new LinkCosts(costs, rates, 1, new float[0][][]);
    }
    measure(GuardedMetric.of(metric), normalisation, graph, costs);
    for (int i = 0; i < rates.length; i++) {
      double cost = 0;
      double length = Float.MIN_NORMAL;
      for (int link = links.graph.start(i); link < links.graph.end(i); link++) {
        cost += costs[link];
        length += links.lengths[link];
      }
      rates[i] = (float) (cost / length);
    }
    return new LinkCosts(costs, rates, 1, new float[0][][]);
  }

  /**
   * These costs, each multiplied by its link's length. Two short steps then cost less than the long
   * one that skips a sample. So a route visits every sample of a strand, and seldom jumps to
   * another strand.
   *
   * @param seeksDensity whether that length is taken as it is, which makes dense places cheap.
   *     Otherwise it is taken relative to the samples' spacing at the link.
   */
  public LinkCosts forShortSteps(Adjacency adjacency, boolean seeksDensity) {
    float[] spacings = new float[rates.length];
    float[] scaledRates = new float[rates.length];
    for (int i = 0; i < rates.length; i++) {
      spacings[i] =
          seeksDensity ? 1 : Math.max(adjacency.spacing(i), COPIES * adjacency.usualSpacing());
      scaledRates[i] = rates[i] / spacings[i];
    }
    float[] scaled = new float[links.length];
    for (int i = 0; i < rates.length; i++) {
      for (int link = adjacency.graph.start(i); link < adjacency.graph.end(i); link++) {
        double spacing = Math.sqrt((double) spacings[i] * spacings[adjacency.graph.target(link)]);
        scaled[link] = (float) (adjacency.lengths[link] / spacing * links[link]);
      }
    }
    return new LinkCosts(scaled, scaledRates, 2, sketches);
  }

  private static void measure(
      Metric metric, Normalisation normalisation, NeighbourGraph graph, float[] costs) {
    Adjacency links = graph.adjacency();
    int[] from = new int[costs.length / 2];
    int[] to = new int[from.length];
    int count = 0;
    for (int i = 0; i < links.size(); i++) {
      for (int other : links.linkedTo(i)) {
        if (other > i) {
          from[count] = i;
          to[count] = other;
          count++;
        }
      }
    }
    double[] lengths =
        LinkLengths.of(
            metric, i -> normalisation.toUser(Floats.widened(graph.points()[i])), from, to);
    double longest = LinkLengths.longest(lengths, metric);
    for (int n = 0; n < from.length; n++) {
      float cost = (float) (Double.isFinite(lengths[n]) ? lengths[n] : UNDEFINED * longest);
      costs[links.graph.link(from[n], to[n])] = cost;
      costs[links.graph.link(to[n], from[n])] = cost;
    }
  }
}
