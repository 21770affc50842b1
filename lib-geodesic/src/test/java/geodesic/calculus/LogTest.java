package geodesic.calculus;

import static geodesic.calculus.Shapes.BELT;
import static geodesic.calculus.Shapes.GAUSSIAN;
import static geodesic.calculus.Shapes.LEARNED;
import static geodesic.calculus.Shapes.PLANE;
import static geodesic.calculus.Shapes.RING;
import static geodesic.calculus.Shapes.SPHERE;
import static geodesic.calculus.Shapes.TORUS;
import static geodesic.calculus.Shapes.UNIT;
import static geodesic.calculus.Shapes.at;
import static geodesic.calculus.Shapes.calculus;
import static geodesic.calculus.Shapes.map;
import static geodesic.calculus.Shapes.median;
import static geodesic.calculus.Shapes.one;
import static geodesic.calculus.Shapes.sphereLog;
import static geodesic.calculus.Shapes.times;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import geodesic.solver.Status;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class LogTest {
  private static final Calculus ON_TORUS = new Calculus(TORUS);

  @Property(tries = 25, seed = "1")
  void shootingALogarithmReturnsToItsTarget(@ForAll long seed) {
    double[][] ends = RING.sample(2, seed);
    Logarithm log = ON_TORUS.log(one(ends[0]), one(ends[1])).get(0);
    assertThat(log.status()).as(log.message()).isEqualTo(Status.CONVERGED);
    double[] end = ON_TORUS.shoot(one(ends[0]), one(log.velocity())).get(0).end();
    assertThat(end).containsExactly(ends[1], within(1e-4));
    assertThat(log.miss()).isCloseTo(Vectors.distance(end, ends[1]), within(1e-9));
  }

  @Test
  void onSpheresItIsTheKnownVector() {
    double[][] sources = UNIT.sample(30, 5);
    double[][] targets = UNIT.sample(30, 6);
    List<Logarithm> exact = new Calculus(SPHERE).log(sources, targets);
    List<Logarithm> learned = new Calculus(LEARNED).log(sources, targets);
    for (int i = 0; i < 30; i++) {
      assertThat(exact.get(i).velocity())
          .containsExactly(sphereLog(sources[i], targets[i]), within(1e-3));
    }
    assertThat(
            median(
                30,
                i ->
                    Vectors.distance(learned.get(i).velocity(), exact.get(i).velocity())
                        / exact.get(i).length()))
        .isLessThan(0.04);
  }

  @Test
  void anAntipodalOneHasLengthPi() {
    double[][] sources = UNIT.sample(5, 7);
    for (Logarithm log : new Calculus(SPHERE).log(sources, map(sources, p -> times(-1, p)))) {
      assertThat(log.status()).isEqualTo(Status.CONVERGED);
      assertThat(Vectors.norm(log.velocity())).isCloseTo(Math.PI, within(1e-3));
      assertThat(log.length()).isCloseTo(Math.PI, within(1e-3));
    }
  }

  @Test
  void underADivergenceItIsInvertedAndHasTheFisherRaoLength() {
    Calculus calculus = calculus(PLANE, GAUSSIAN, 32);
    Logarithm log = calculus.log(one(0, 0), one(2, 0)).get(0);
    // Between N(0, 1) and N(2, 1), the half-plane's distance is arcosh 2.
    assertThat(log.length()).isCloseTo(Math.log(2 + Math.sqrt(3)), within(1e-3));
    assertThat(calculus.shoot(one(0, 0), one(log.velocity())).get(0).end())
        .containsExactly(at(2, 0), within(1e-5));
  }

  @Test
  void aPathAroundAHoleHasNoShotAndSaysSo() {
    Logarithm log = new Calculus(BELT).log(one(0.8, 0, 0.6), one(-0.8, 0, 0.6)).get(0);
    assertThat(log.status()).isEqualTo(Status.NOT_CONVERGED);
    assertThat(log.message()).contains("bends");
    assertThat(log.length()).isGreaterThan(1.05 * 2 * Math.asin(0.8));
    assertThat(log.miss()).isGreaterThan(0.1);
  }

  @Test
  void eachOddPairGetsAStatus() {
    double[] good = at(1, 0, 0);
    List<Logarithm> logs =
        new Calculus(SPHERE)
            .log(
                new double[][] {good, good, at(0, 0, 9), good},
                new double[][] {good, at(0, 0, Double.NaN), good, at(1, 1e-5, 0)});
    assertThat(logs)
        .extracting(Logarithm::status)
        .containsExactly(Status.CONVERGED, Status.INVALID, Status.OFF_MANIFOLD, Status.CONVERGED);
    assertThat(logs.get(0).velocity()).containsExactly(at(0, 0, 0), within(1e-12));
    assertThat(logs.get(2).message()).startsWith("the source");
    assertThat(logs.get(3).velocity()).containsExactly(at(0, 1e-5, 0), within(1e-9));
  }
}
