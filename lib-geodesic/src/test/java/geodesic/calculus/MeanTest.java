package geodesic.calculus;

import static geodesic.calculus.Shapes.BELT;
import static geodesic.calculus.Shapes.LEARNED;
import static geodesic.calculus.Shapes.PLANE;
import static geodesic.calculus.Shapes.SPHERE;
import static geodesic.calculus.Shapes.STEREOGRAPHIC;
import static geodesic.calculus.Shapes.UNIT;
import static geodesic.calculus.Shapes.at;
import static geodesic.calculus.Shapes.calculus;
import static geodesic.calculus.Shapes.lifted;
import static geodesic.calculus.Shapes.map;
import static geodesic.calculus.Shapes.one;
import static geodesic.calculus.Shapes.sphereExp;
import static geodesic.calculus.Shapes.sphereLog;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.internal.linalg.Vectors;
import geodesic.model.ManifoldModel;
import geodesic.solver.Status;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MeanTest {
  private static final Calculus ON_SPHERE = new Calculus(SPHERE);

  private static double[][] cap(long seed, int count) {
    return Arrays.stream(UNIT.sample(10 * count, seed))
        .filter(p -> p[0] + p[1] > 0.3)
        .limit(count)
        .toArray(double[][]::new);
  }

  private static double[] sphereMean(double[][] members) {
    double[] mean = members[0];
    for (int round = 0; round < 200; round++) {
      double[] step = new double[3];
      for (double[] member : members) {
        Vectors.add(step, 1.0 / members.length, sphereLog(mean, member));
      }
      mean = Vectors.unit(sphereExp(mean, step));
    }
    return mean;
  }

  @Property(tries = 10, seed = "1")
  void onASphereItMatchesTheClosedFormIteration(@ForAll long seed) {
    double[][] members = cap(seed, 8);
    double[] exact = sphereMean(members);
    Mean mean = ON_SPHERE.mean(List.<double[][]>of(members)).get(0);
    assertThat(mean.status()).isEqualTo(Status.CONVERGED);
    assertThat(mean.point()).containsExactly(exact, within(3e-3));
    double variance =
        Arrays.stream(members)
            .mapToDouble(p -> Math.pow(Vectors.norm(sphereLog(exact, p)), 2))
            .average()
            .orElseThrow();
    assertThat(mean.variance()).isCloseTo(variance, withinPercentage(0.1));
  }

  @Test
  void onALearnedSphereToo() {
    double[][] members = cap(3, 40);
    Mean mean = new Calculus(LEARNED).mean(List.<double[][]>of(members)).get(0);
    assertThat(mean.status()).isEqualTo(Status.CONVERGED);
    assertThat(mean.point()).containsExactly(sphereMean(members), within(0.01));
  }

  @Test
  void itFollowsTheMetric() {
    double[][] members = {{1.2, 0}, {-0.3, 0.4}, {0, -0.6}};
    Mean mean = calculus(PLANE, STEREOGRAPHIC, 16).mean(List.<double[][]>of(members)).get(0);
    assertThat(lifted(mean.point()))
        .containsExactly(sphereMean(map(members, Shapes::lifted)), within(5e-3));
  }

  @Test
  void itStaysOutOfAHole() {
    double[][] members = {{0.8, 0, 0.6}, Vectors.unit(at(-0.8, 0.1, 0.6))};
    double[] mean = new Calculus(BELT).mean(List.<double[][]>of(members)).get(0).point();
    assertThat(mean).containsExactly(at(0.03, Math.sin(0.5), Math.cos(0.5)), within(0.05));
  }

  @Test
  void membersThatAreLeftOutAreCounted() {
    double[] nan = at(Double.NaN, 0, 0);
    double[] far = at(0, 0, 5);
    List<Mean> means =
        ON_SPHERE.mean(
            List.of(
                new double[][] {{1, 0, 0}, nan, far, {0, 1, 0}},
                one(0, 0, 1),
                one(nan),
                one(far),
                new double[0][]));
    assertThat(means)
        .extracting(Mean::status)
        .containsExactly(
            Status.CONVERGED,
            Status.CONVERGED,
            Status.INVALID,
            Status.OFF_MANIFOLD,
            Status.INVALID);
    assertThat(means.get(0).point()).containsExactly(Vectors.unit(at(1, 1, 0)), within(1e-3));
    assertThat(means.get(0).used()).isEqualTo(2);
    assertThat(means.get(0).message()).contains("left out 2");
    assertThat(means.get(1).point()).containsExactly(at(0, 0, 1), within(1e-9));
  }

  @Test
  void aGroupInSeparatePiecesSaysSo() {
    double[][] poles =
        Arrays.stream(UNIT.sample(6000, 1))
            .filter(p -> Math.abs(p[2]) > 0.8)
            .toArray(double[][]::new);
    double[] south = at(0, 0, -1);
    double[] east = Vectors.unit(at(0.2, 0, 1));
    double[] west = Vectors.unit(at(-0.2, 0, 1));
    List<Mean> means =
        new Calculus(ManifoldModel.of(UNIT, poles))
            .mean(List.of(new double[][] {south, east}, new double[][] {south, east, west}));
    assertThat(means)
        .extracting(Mean::status)
        .containsExactly(Status.UNREACHABLE, Status.NOT_CONVERGED);
    assertThat(means.get(1).point()).containsExactly(at(0, 0, 1), within(1e-3));
  }
}
