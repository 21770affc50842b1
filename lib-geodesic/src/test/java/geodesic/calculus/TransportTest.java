package geodesic.calculus;

import static geodesic.calculus.Shapes.LEARNED;
import static geodesic.calculus.Shapes.PLANE;
import static geodesic.calculus.Shapes.SPHERE;
import static geodesic.calculus.Shapes.STEREOGRAPHIC;
import static geodesic.calculus.Shapes.TORUS;
import static geodesic.calculus.Shapes.UNIT;
import static geodesic.calculus.Shapes.at;
import static geodesic.calculus.Shapes.calculus;
import static geodesic.calculus.Shapes.lifted;
import static geodesic.calculus.Shapes.onTorus;
import static geodesic.calculus.Shapes.one;
import static geodesic.calculus.Shapes.orders;
import static geodesic.calculus.Shapes.sphereExp;
import static geodesic.calculus.Shapes.sphereTransport;
import static geodesic.calculus.Shapes.tangents;
import static geodesic.calculus.Shapes.times;
import static geodesic.calculus.Shapes.torusFlow;
import static geodesic.calculus.Shapes.torusVelocity;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TransportTest {
  private static final Calculus ON_SPHERE = calculus(SPHERE, 32);

  @Property(tries = 15, seed = "1")
  void aroundATriangleAVectorTurnsByTheArea(@ForAll long seed) {
    double[][] corners = UNIT.sample(3, seed);
    // Between antipodes, a slight error in the path is a large one in the transport.
    Assume.that(
        IntStream.range(0, 3).allMatch(n -> Vectors.dot(corners[n], corners[(n + 1) % 3]) > -0.9));
    double[] a = corners[0];
    double[] first = tangents(one(a), 1, seed + 1)[0];
    double[] vector = first;
    double cosines = 1;
    for (int n = 0; n < 3; n++) {
      vector =
          ON_SPHERE
              .transport(one(corners[n]), one(corners[(n + 1) % 3]), one(vector))
              .get(0)
              .velocity();
      cosines += Vectors.dot(corners[n], corners[(n + 1) % 3]);
    }
    double area = 2 * Math.atan2(Vectors.dot(a, cross(corners[1], corners[2])), cosines);
    double[] turned = Vectors.plus(times(Math.cos(area), first), Math.sin(area), cross(a, first));
    assertThat(vector).containsExactly(turned, within(1e-3));
  }

  private static double[] cross(double[] a, double[] b) {
    return at(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
  }

  @Test
  void aGeodesicCarriesItsOwnVelocityToSecondOrder() {
    double[] start = {0.3, 0.4, 0.6, 1.3};
    double[] end = torusFlow(start);
    double[] orders =
        orders(
            k ->
                Vectors.distance(
                    torusVelocity(end),
                    calculus(TORUS, k)
                        .transport(
                            one(onTorus(start[0], start[1])),
                            one(onTorus(end[0], end[1])),
                            one(torusVelocity(start)))
                        .get(0)
                        .velocity()));
    assertThat(orders).containsExactly(at(2, 2), within(0.2));
  }

  @Test
  void underAPullbackItIsTheTransportOfTheImages() {
    double[] from = at(-0.5, 0.3);
    double[] to = at(0.6, 0.5);
    double[] carried =
        calculus(PLANE, STEREOGRAPHIC, 32)
            .transport(one(from), one(to), one(0.2, 1))
            .get(0)
            .velocity();
    assertThat(pushed(to, carried))
        .containsExactly(
            sphereTransport(lifted(from), lifted(to), pushed(from, at(0.2, 1))), within(1e-3));
  }

  private static double[] pushed(double[] point, double[] vector) {
    return times(1e7, Vectors.minus(lifted(Vectors.plus(point, 1e-7, vector)), lifted(point)));
  }

  @Test
  void thePartAcrossIsRemovedAndBadRequestsGetAStatus() {
    double[] x = at(1, 0, 0);
    double[] y = at(0, 1, 0);
    List<Transport> carried =
        ON_SPHERE.transport(
            new double[][] {x, x, x, x},
            new double[][] {y, x, y, at(0, 5, 0)},
            new double[][] {at(2, 3, 0), y, at(0, Double.NaN, 0), y});
    assertThat(carried)
        .extracting(Transport::status)
        .containsExactly(Status.CONVERGED, Status.CONVERGED, Status.INVALID, Status.OFF_MANIFOLD);
    assertThat(carried.get(0).velocity()).containsExactly(at(-3, 0, 0), within(1e-4));
    assertThat(carried.get(0).removed()).isCloseTo(2, within(1e-6));
    assertThat(carried.get(1).velocity()).containsExactly(y, within(1e-6));
  }

  @Test
  void analogiesMatchTheClosedForm() {
    double[][] a = UNIT.sample(20, 1);
    double[][] steps = tangents(a, 0.7, 2);
    double[][] ways = tangents(a, 1.2, 3);
    double[][] b =
        IntStream.range(0, 20).mapToObj(i -> sphereExp(a[i], steps[i])).toArray(double[][]::new);
    double[][] c =
        IntStream.range(0, 20).mapToObj(i -> sphereExp(a[i], ways[i])).toArray(double[][]::new);
    List<Shot> exact = ON_SPHERE.analogy(a, b, c);
    List<Shot> learned = new Calculus(LEARNED).analogy(a, b, c);
    for (int i = 0; i < 20; i++) {
      double[] answer = sphereExp(c[i], sphereTransport(a[i], c[i], steps[i]));
      assertThat(exact.get(i).end()).containsExactly(answer, within(1e-4));
      assertThat(learned.get(i).end()).containsExactly(answer, within(0.04));
    }
    assertThat(ON_SPHERE.analogy(one(a[0]), one(b[0]), one(7, 0, 0)).get(0).message())
        .startsWith("from a to c, the target");
  }
}
