package geodesic.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;

import geodesic.internal.graph.LinkCosts;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.graph.TestGraphs;
import geodesic.internal.graph.TriangleBounds;
import geodesic.internal.graph.WeightedGraph;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.neighbours.Nearest;
import geodesic.metric.Metric;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A* must find the very route that the search without bounds finds. */
class RouteSearchTest {
  private final SplittableRandom random = new SplittableRandom(3);

  @Test
  void boundsChangeNoRouteOnALatticeFullOfTies() {
    compare(
        IntStream.range(0, 400)
            .mapToObj(i -> new double[] {i % 20, Math.floor(i / 20.0)})
            .toList());
  }

  @Test
  void boundsChangeNoRouteAmongSeparateCloudsAndAnOutlier() {
    List<double[]> points = new ArrayList<>();
    for (int i = 0; i < 450; i++) {
      points.add(Vectors.plus(new double[] {40 * (i % 3), 0}, 1, Vectors.gaussian(2, random)));
    }
    points.add(new double[] {0, 5000});
    compare(points);
  }

  private void compare(List<double[]> points) {
    NeighbourGraph graph = TestGraphs.of(points);
    LinkCosts costs = LinkCosts.under(Metric.euclidean(), Normalisation.identity(2), graph);
    WeightedGraph plain = new WeightedGraph(graph, costs, 1);
    WeightedGraph guided = new WeightedGraph(graph, costs, 1);
    TriangleBounds bounds = null;
    while (bounds == null) {
      bounds = guided.boundsForOneMoreRoute();
    }
    double bounded = 0;
    double exact = 0;
    for (int pair = 0; pair < 400; pair++) {
      Endpoint from = end(graph, plain);
      Endpoint to = end(graph, plain);
      var expected = new RouteSearch(plain, from, to, Double.POSITIVE_INFINITY).find();
      var found = new RouteSearch(guided, from, to, Double.POSITIVE_INFINITY).find();
      assertThat(found.stops()).isEqualTo(expected.stops());
      assertThat(found.distance()).isEqualTo(expected.distance());

      double[] truth = plain.distancesFrom(to.samples(), to.weights(), Double.MAX_VALUE);
      IntToDoubleFunction bound = bounds.towards(to.samples(), to.weights());
      assertThat(IntStream.range(0, truth.length).filter(i -> bound.applyAsDouble(i) > truth[i]))
          .isEmpty();
      if (from.piece() == to.piece()) {
        bounded += bound.applyAsDouble(from.samples()[0]);
        exact += truth[from.samples()[0]];
      }
    }
    assertThat(plain.boundsForOneMoreRoute()).isNull();
    assertThat(bounded).isGreaterThan(0.9 * exact);
  }

  /** A sample, or a new point beside one. */
  private Endpoint end(NeighbourGraph graph, WeightedGraph weighted) {
    int sample = random.nextInt(graph.points().length);
    int piece = weighted.links().pieces()[sample];
    float[] position = graph.points()[sample].clone();
    if (random.nextBoolean()) {
      return new Endpoint(position, new int[] {sample}, new double[1], 0, piece, null);
    }
    position[0] += 0.5f;
    Nearest near = graph.index().nearest(position, 4);
    return new Endpoint(position, near.points(), weighted.entries(near), 1, piece, null);
  }
}
