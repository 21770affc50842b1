package geodesic.embedding;

import geodesic.BadInputException;
import geodesic.internal.embedding.SampleVectors;
import geodesic.internal.embedding.Surroundings;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Status;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Gives each point a vector, such that straight-line distances between vectors rank much as {@link
 * Metric#diffusion} does. A vector depends only on the model, the size and its own point, so new
 * points can be added to an index at any time. Safe for many threads.
 */
public final class DiffusionEmbedding {
  /** The number of values in a vector, unless another is given. */
  public static final int DEFAULT_SIZE = 64;

  private final ManifoldModel model;
  private final SampleVectors vectors;
  private final NeighbourGraph graph;
  private final GraphRouter locator;

  /** An embedding of the default size. */
  public DiffusionEmbedding(ManifoldModel model) {
    this(model, DEFAULT_SIZE);
  }

  /**
   * Prepares an embedding. That searches the model's graph some hundred times, so keep the result.
   *
   * @param size the number of values in a vector, from 1 to 256. The first values vary most.
   * @throws BadInputException if the model has no neighbour graph, or the size is out of range
   */
  public DiffusionEmbedding(ManifoldModel model, int size) {
    this(model, new SampleVectors(model, size));
  }

  /** Internal: may change in any release. It takes a table that was computed for the same model. */
  public DiffusionEmbedding(ManifoldModel model, SampleVectors vectors) {
    this.model = model;
    this.vectors = vectors;
    graph = Objects.requireNonNull(model.contents().samples()).graph();
    // Every metric links a point to the same samples, and the Euclidean costs are the quickest to
    // compute.
    locator = model.routers().under(Metric.euclidean());
  }

  /** The number of values in a vector. */
  public int size() {
    return vectors.size();
  }

  /**
   * The vectors of some points, in their order. A batch is faster than its points one by one.
   *
   * @throws BadInputException if a point has the wrong number of coordinates
   */
  public List<Embedded> embed(double[][] points) {
    for (int i = 0; i < points.length; i++) {
      if (points[i].length != model.dimension()) {
        throw new BadInputException(
            "Point %d has %d coordinates, but the model was trained on %d."
                .formatted(i, points[i].length, model.dimension()));
      }
    }
    double[][] scaled = model.scaling().apply(points);
    Endpoint[] ends = locator.locate(scaled);
    return IntStream.range(0, points.length).mapToObj(i -> embed(scaled[i], ends[i])).toList();
  }

  private Embedded embed(double[] point, Endpoint end) {
    if (!Vectors.isFinite(point)) {
      return new Embedded(
          Status.INVALID, new float[0], model.scaling().explain("the point is not finite"));
    }
    Surroundings around = Surroundings.of(end, graph);
    String fault = end.fault() == null ? null : "the point " + end.fault();
    if (around == null) {
      return new Embedded(Status.INVALID, new float[0], fault);
    }
    return new Embedded(
        fault == null ? Status.CONVERGED : Status.OFF_MANIFOLD, vectors.of(around), fault);
  }
}
