package geodesic.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.Moons;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.network.Floats;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Every search over the neighbour graph, against plain references on the same graph. */
class GraphRoutesTest {
  private static final ManifoldModel MODEL = Moons.model();

  /** Training points, and as many that lie a little beside them. */
  private static Endpoint[] ends(GraphRouter router) {
    SplittableRandom random = new SplittableRandom(1);
    return router.locate(
        IntStream.range(0, 86)
            .mapToObj(
                i -> Vectors.plus(Moons.POINTS[10 * i], i % 2 * 0.02, Vectors.gaussian(6, random)))
            .toArray(double[][]::new));
  }

  @Test
  void euclideanRoutesAreThoseOfBellmanAndFord() {
    GraphRouter router = MODEL.routers().under(Metric.euclidean());
    Endpoint from = ends(router)[0];
    float[][] points = MODEL.contents().samples().graph().points();
    int[] pieces = router.graph().links().pieces();
    double[] truth = new double[points.length];
    Arrays.fill(truth, Double.POSITIVE_INFINITY);
    truth[from.samples()[0]] = 0;
    for (int round = 0; round < 100; round++) {
      for (int i = 0; i < points.length; i++) {
        for (int j : router.graph().links().linkedTo(i)) {
          double length =
              MODEL.contents().normalisation().scale()
                  * Vectors.distance(Floats.widened(points[i]), Floats.widened(points[j]));
          truth[j] = pieces[i] == pieces[j] ? Math.min(truth[j], truth[i] + length) : truth[j];
        }
      }
    }
    double[] found = router.distancesFrom(from);
    assertThat(Arrays.stream(truth).filter(Double::isFinite).count()).isEqualTo(800);
    for (int i = 0; i < truth.length; i++) {
      if (Double.isFinite(truth[i])) {
        assertThat(found[i]).isCloseTo(truth[i], within(1e-5));
      }
    }
  }

  @Test
  void aPairARowAndANearestSearchAgreeToTheLastBit() {
    for (Metric metric : List.of(Metric.euclidean(), Metric.diffusion())) {
      GraphRouter router = MODEL.routers().under(metric);
      Endpoint[] ends = ends(router);
      NearestTargets targets = new NearestTargets(router, ends);
      for (Endpoint from : ends) {
        double[] toSamples = router.distancesFrom(from);
        double[] row =
            Arrays.stream(ends).mapToDouble(to -> router.distance(from, toSamples, to)).toArray();
        assertThat(
                Arrays.stream(ends).mapToDouble(to -> router.route(from, to).distance()).toArray())
            .isEqualTo(row);
        assertThat(
                targets.nearest(from, 7).stream()
                    .mapToDouble(NearestTargets.Found::distance)
                    .toArray())
            .isEqualTo(Arrays.stream(row).sorted().limit(7).toArray());
      }
    }
  }
}
