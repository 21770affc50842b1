package geodesic.spark.internal.jobs.evaluate;

import geodesic.internal.graph.Dijkstra;
import geodesic.internal.graph.KeyIndex;
import geodesic.internal.graph.PointGraph;
import geodesic.internal.graph.PointRoutes;
import geodesic.internal.model.TrainingSamples;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.GraphFiles;
import geodesic.spark.internal.training.Sample;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The labelled points as vertices of the graph of all points, so that diffusion is scored with the
 * distances that a table would give.
 *
 * @param vertices -1 for a point that the graph lacks
 */
record SampleAmongAll(PointRoutes routes, int[] vertices) {
  /**
   * The graph omits outliers. If it lacks a larger share of the points, it was built on other data.
   */
  private static final double MOST_MISSING = 0.01;

  /** Each query searches the whole graph. This many vertices in all take under a minute. */
  private static final double MOST_SEARCHED = 1e8;

  private static final int FEWEST_QUERIES = 50;

  /** Null if the model has no such graph, or the graph lacks these points. */
  static @Nullable SampleAmongAll of(Geometry geometry, LabelledSample sample) {
    GraphFiles files = geometry.graphFiles();
    TrainingSamples samples = geometry.model().contents().samples();
    TrainingSamples.Part part = samples == null ? null : samples.part();
    if (files == null || part == null) {
      return null;
    }
    PointGraph graph = files.read();
    KeyIndex index = KeyIndex.of(graph.points().keys());
    int[] vertices =
        Arrays.stream(sample.points(), 0, sample.labelled())
            .mapToInt(point -> index.find(Sample.key(point, part.seed())))
            .toArray();
    long missing = Arrays.stream(vertices).filter(vertex -> vertex < 0).count();
    return missing > MOST_MISSING * vertices.length
        ? null
        : new SampleAmongAll(graph.routes(), vertices);
  }

  int mostQueries() {
    return (int) Math.max(FEWEST_QUERIES, MOST_SEARCHED / routes.pieces().length);
  }

  /** The distance from one labelled point to each. */
  double[] distancesFrom(int query) {
    Dijkstra search = routes.newSearch();
    search.start(vertices[query] < 0 ? new int[0] : new int[] {vertices[query]}, new double[1]);
    return Arrays.stream(vertices)
        .mapToDouble(vertex -> vertex < 0 ? Double.POSITIVE_INFINITY : search.distanceTo(vertex))
        .toArray();
  }
}
