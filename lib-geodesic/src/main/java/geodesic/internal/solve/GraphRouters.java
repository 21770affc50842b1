package geodesic.internal.solve;

import geodesic.BadInputException;
import geodesic.internal.graph.LinkCosts;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.model.Trust;
import geodesic.metric.Metric;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** A model's {@link GraphRouter}s. They take seconds to make, so the last few are cached. */
public final class GraphRouters {
  /** Enough for the Euclidean metric, the diffusion metric and one with a decoder. */
  private static final int KEPT = 3;

  private final ModelContents contents;
  private final Map<Metric, LinkCosts> costs = new LinkedHashMap<>();
  private final Map<Metric, GraphRouter> routers = new HashMap<>();
  private final Map<Metric, GraphRouter> starts = new HashMap<>();

  public GraphRouters(ModelContents contents) {
    this.contents = contents;
  }

  /**
   * Whether paths under a metric start from the neighbour graph, and not from the landmarks.
   *
   * @throws BadInputException if the metric needs a graph, and the model has none
   */
  public boolean serve(Metric metric) {
    TrainingSamples samples = contents.samples();
    boolean isDiffusion = metric.equals(Metric.diffusion());
    if (samples == null && isDiffusion) {
      throw new BadInputException(
          "The diffusion metric needs the neighbour graph of a model that was trained by version"
              + " 0.2.0 or later. Train a model on your points.");
    }
    return samples != null && (isDiffusion || samples.isRough() || !contents.hasNetwork());
  }

  /** The router of a model that has samples. */
  public synchronized GraphRouter under(Metric metric) {
    LinkCosts known = costs(metric);
    return routers.computeIfAbsent(
        metric, key -> new GraphRouter(contents.normalisation(), samples(), known));
  }

  /**
   * The router whose routes paths start from. Where the network steers, it takes {@linkplain
   * LinkCosts#forShortSteps short steps}, which the diffusion metric does by itself.
   */
  public synchronized GraphRouter forPaths(Metric metric) {
    Trust trust = samples().trust();
    if (trust == null || metric.equals(Metric.diffusion())) {
      return under(metric);
    }
    LinkCosts known = costs(metric);
    return starts.computeIfAbsent(
        metric,
        key ->
            new GraphRouter(
                contents.normalisation(),
                samples(),
                known.forShortSteps(samples().graph().adjacency(), trust.isBlurred())));
  }

  /** The links' costs, which another JVM can {@link #adopt}. */
  public synchronized LinkCosts costs(Metric metric) {
    LinkCosts known = areStored(metric) ? samples().diffusion() : costs.get(metric);
    if (known == null) {
      known = LinkCosts.under(metric, contents.normalisation(), samples().graph());
      adopt(metric, known);
    }
    return known;
  }

  /** Whether the model stores a metric's costs, so that no JVM has to compute them. */
  public boolean areStored(Metric metric) {
    return metric.equals(Metric.diffusion()) && samples().diffusion() != null;
  }

  /** Takes the costs that were computed elsewhere for the same model and metric. */
  public synchronized void adopt(Metric metric, LinkCosts known) {
    costs.put(metric, known);
    if (costs.size() > KEPT) {
      Metric oldest = costs.keySet().iterator().next();
      costs.remove(oldest);
      routers.remove(oldest);
      starts.remove(oldest);
    }
  }

  private TrainingSamples samples() {
    return Objects.requireNonNull(contents.samples());
  }
}
