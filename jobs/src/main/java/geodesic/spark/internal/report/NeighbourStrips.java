package geodesic.spark.internal.report;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelContents;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.spark.internal.io.Wording;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Shows some points' nearest neighbours along the data, beside those by straight lines. */
public final class NeighbourStrips {
  private static final int QUERIES = 4;
  private static final int NEIGHBOURS = 5;

  /**
   * A point, and two lists that start with it and go on with its nearest. All are indexes into the
   * sample.
   */
  private record Found(int query, List<Integer> alongData, List<Integer> byLines) {}

  private final List<Object> ids;
  private final List<Found> found = new ArrayList<>();
  private final String metric;

  /**
   * Searches a sample of points, for a few of them that are spread evenly over it.
   *
   * @param contents a model that has a neighbour graph
   */
  NeighbourStrips(
      ModelContents contents, boolean underDiffusion, List<Object> ids, double[][] points) {
    this.ids = ids;
    metric = underDiffusion ? "diffusion" : "euclidean";
    GraphRouter router =
        new ManifoldModel(contents)
            .routers()
            .under(underDiffusion ? Metric.diffusion() : Metric.euclidean());
    int[] finite =
        IntStream.range(0, points.length).filter(i -> Vectors.isFinite(points[i])).toArray();
    Endpoint[] ends =
        router.locate(Arrays.stream(finite).mapToObj(i -> points[i]).toArray(double[][]::new));
    int[] usable = IntStream.range(0, ends.length).filter(n -> ends[n].fault() == null).toArray();
    if (usable.length <= QUERIES * NEIGHBOURS) {
      return;
    }
    for (int q = 0; q < QUERIES; q++) {
      int query = usable[(2 * q + 1) * usable.length / (2 * QUERIES)];
      double[] point = points[finite[query]];
      double[] toSamples = router.distancesFrom(ends[query]);
      List<Integer> alongData =
          nearest(finite, query, n -> router.distance(ends[query], toSamples, ends[n]));
      List<Integer> byLines =
          nearest(finite, query, n -> Vectors.distance(point, points[finite[n]]));
      found.add(new Found(finite[query], alongData, byLines));
    }
  }

  /** The query and its nearest. It and the distance's argument are positions in {@code indexes}. */
  private static List<Integer> nearest(int[] indexes, int query, IntToDoubleFunction distance) {
    // A negative distance puts the query before any copy of it.
    double[] distances =
        IntStream.range(0, indexes.length)
            .mapToDouble(n -> n == query ? -1 : distance.applyAsDouble(n))
            .toArray();
    return IntStream.range(0, indexes.length)
        .filter(n -> Double.isFinite(distances[n]))
        .boxed()
        .sorted(Comparator.comparingDouble(n -> distances[n]))
        .limit(1 + NEIGHBOURS)
        .map(n -> indexes[n])
        .toList();
  }

  /** The indexes into the sample of all points that are shown. */
  List<Integer> indexes() {
    return found.stream()
        .flatMap(one -> Stream.concat(one.alongData.stream(), one.byLines.stream()))
        .distinct()
        .toList();
  }

  Object id(int index) {
    return ids.get(index);
  }

  /** The strips, where {@code content} gives a text or a picture for each index. */
  List<Strip> strips(IntFunction<Object> content) {
    return found.stream()
        .map(
            one ->
                new Strip(
                    "Point %s, and then its nearest among %s"
                        .formatted(ids.get(one.query), Wording.count(ids.size(), "point")),
                    List.of(
                        row("--metric " + metric, one.alongData, content),
                        row("straight lines", one.byLines, content))))
        .toList();
  }

  private static Strip.Row row(String label, List<Integer> indexes, IntFunction<Object> content) {
    List<Object> shown = indexes.stream().map(content::apply).toList();
    return new Strip.Row(
        label,
        shown.stream()
            .filter(BufferedImage.class::isInstance)
            .map(BufferedImage.class::cast)
            .toList(),
        shown.stream().filter(String.class::isInstance).map(String.class::cast).toList());
  }
}
