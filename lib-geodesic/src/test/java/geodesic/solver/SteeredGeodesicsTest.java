package geodesic.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import geodesic.BadInputException;
import geodesic.internal.graph.NeighbourGraph;
import geodesic.internal.linalg.Normalisation;
import geodesic.internal.linalg.Polyline;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.AdaptiveProjection;
import geodesic.internal.model.LearnedProjection;
import geodesic.internal.model.ModelContents;
import geodesic.internal.model.TrainingSamples;
import geodesic.internal.model.Trust;
import geodesic.internal.neighbours.InvertedIndex;
import geodesic.internal.network.Activation;
import geodesic.internal.network.Floats;
import geodesic.internal.network.Layer;
import geodesic.internal.network.Network;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Paths under networks that are written by hand, so that zeta is known exactly. The usual data is a
 * slab about the plane z = 0, and the usual zeta is a point's height.
 */
class SteeredGeodesicsTest {
  private static final double SIGMA = 0.1;
  private static final Trust WIDE = new Trust(2, false, 2, 4);
  private static final double[][] SLAB = slab();
  private static final ManifoldModel MODEL = model(SLAB, 1, 0, WIDE);
  private static final double[] LEFT = {-0.9, 0.05, 0.25};
  private static final double[] RIGHT = {0.9, 0.05, 0.25};

  private static double[][] slab() {
    SplittableRandom random = new SplittableRandom(1);
    double[][] points = new double[1500][];
    Arrays.setAll(
        points,
        i ->
            new double[] {
              random.nextDouble(-1, 1), random.nextDouble(-1, 1), random.nextDouble(-0.3, 0.3)
            });
    return points;
  }

  /** A model whose zeta is (0, 0, slope * z + offset). */
  private static ManifoldModel model(double[][] points, float slope, double offset, Trust trust) {
    List<Layer> layers =
        List.of(new Layer(new float[9], new float[] {0, 0, (float) (offset / SIGMA)}));
    LearnedProjection projection =
        new LearnedProjection(
            new Network(layers, Activation.ELU), new float[] {0, 0, slope}, SIGMA);
    LearnedProjection plane =
        new LearnedProjection(
            new Network(List.of(new Layer(new float[9], new float[3])), Activation.ELU),
            new float[] {0, 0, 1},
            SIGMA);
    InvertedIndex index =
        InvertedIndex.of(Arrays.stream(points).map(Floats::of).toArray(float[][]::new));
    NeighbourGraph graph =
        NeighbourGraph.of(
            index,
            Arrays.stream(index.nearest(index.points(), NeighbourGraph.NEIGHBOURS + 1, -1))
                .flatMapToInt(found -> Arrays.stream(found.points()).skip(1))
                .toArray());
    return new ManifoldModel(
        ModelContents.survey(Normalisation.identity(3), plane, Arrays.copyOf(SLAB, 200))
            .withSamples(new TrainingSamples(graph, withOneSigma(projection), true, trust)));
  }

  private static Geodesic solve(ManifoldModel model, SolverOptions options) {
    return new GeodesicSolver(model, Metric.euclidean(), options).solve(LEFT, RIGHT);
  }

  private static double level(double pull) {
    return SIGMA * 2 * Math.pow(0.055, pull);
  }

  @Test
  void aPathDescendsToTheLevelThatThePullSets() {
    ManifoldModel unwalled = model(SLAB, 1, 0, WIDE.withWidth(8));
    double before = 0;
    for (double pull : new double[] {0, 0.25, 0.5, 1}) {
      Geodesic path = solve(unwalled, SolverOptions.defaults().withPull(pull).withTolerance(1e-9));
      assertThat(path.status()).isEqualTo(Status.CONVERGED);
      assertThat(path.at(0.5)[2]).isCloseTo(level(pull), within(0.25 * SIGMA));
      assertThat(path.at(0.5)[1]).isCloseTo(0.05, within(0.03));
      assertThat(path.length()).isGreaterThan(before).isLessThan(1.8 + 2 * 0.25);
      before = path.length();
    }
    assertThatThrownBy(() -> SolverOptions.defaults().withPull(1.5))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("from 0 to 1");
  }

  @Test
  void underSupportAndWithoutANetworkAPathStaysHigh() {
    SolverOptions support =
        SolverOptions.defaults().withConstraint(Constraint.SUPPORT).withTolerance(1e-9);
    assertThat(solve(MODEL, support).at(0.5)[2]).isBetween(0.17, 0.25);
    Geodesic free = solve(model(SLAB, 0, 0, WIDE), SolverOptions.defaults().withTolerance(1e-9));
    assertThat(free.length()).isCloseTo(1.8, within(0.005));
  }

  @Test
  void theResidualIsThatOfTheReturnedNodes() {
    double[] source = {-0.9, 0, 0};
    double[] target = {0.9, 0, 0};
    // Zeta is 1 everywhere, and no level is above four sigma and the ends' way to their samples.
    ManifoldModel damaged = model(SLAB, 0, 1, WIDE.withWidth(0.5));
    for (int segments : new int[] {5, 16, 40}) {
      Geodesic path =
          new GeodesicSolver(
                  damaged, Metric.euclidean(), SolverOptions.defaults().withSegments(segments))
              .solve(source, target);
      double[][] nodes = path.path();
      double across =
          IntStream.range(1, segments)
              .mapToObj(k -> Vectors.unit(Vectors.minus(nodes[k + 1], nodes[k - 1])))
              .mapToDouble(heading -> Math.sqrt(1 - heading[2] * heading[2]))
              .max()
              .orElseThrow();
      assertThat(path.status()).isEqualTo(Status.NOT_CONVERGED);
      assertThat(path.message()).contains("leaves the data");
      assertThat(path.residual()).isCloseTo(across - 4 * SIGMA, within(0.02));
    }
  }

  @Test
  void aNetworkThatGivesNoNumberGivesNoPath() {
    assertThat(solve(model(SLAB, 0, Double.NaN, WIDE), SolverOptions.defaults()).status())
        .isEqualTo(Status.INVALID);
  }

  @Test
  void randomPairsMeetTheirConstraintEvenlyAndAloneAsInABatch() {
    GeodesicSolver solver = new GeodesicSolver(MODEL);
    double[][] sources = Arrays.copyOf(SLAB, 100);
    double[][] targets = Arrays.copyOfRange(SLAB, 100, 200);
    List<Geodesic> paths = solver.solve(sources, targets);
    for (int i = 0; i < sources.length; i++) {
      Geodesic path = paths.get(i);
      double[][] nodes = path.path();
      var chords =
          IntStream.range(1, nodes.length)
              .mapToDouble(k -> Vectors.distance(nodes[k - 1], nodes[k]))
              .summaryStatistics();
      assertThat(path.status()).isEqualTo(Status.CONVERGED);
      assertThat(path.residual()).isBetween(0.0, 0.25 * SIGMA);
      assertThat(chords.getMax() / chords.getMin()).isLessThan(1.101);
      assertThat(path.length()).isEqualTo(solver.solve(sources[i], targets[i]).length());
    }
  }

  @Test
  void nearPointsHaveANearlyStraightPath() {
    double[] beside = Vectors.plus(LEFT, 1e-3, new double[] {0, 1, 0});
    assertThat(new GeodesicSolver(MODEL).solve(LEFT, beside).length()).isBetween(0.99e-3, 1.3e-3);
    Geodesic none = new GeodesicSolver(MODEL).solve(SLAB[7], SLAB[7]);
    assertThat(none.status()).isEqualTo(Status.CONVERGED);
    assertThat(none.length()).isCloseTo(0, within(1e-5));
  }

  /** The decoder lifts the plane onto a sphere of radius 1.5, whose geodesics are great circles. */
  @Test
  void underADecoderAPathIsThatMetricsGeodesic() {
    Metric sphere =
        Metric.pullback(
            points ->
                Arrays.stream(points)
                    .map(p -> new double[] {p[0], p[1], lift(p), p[2]})
                    .toArray(double[][]::new));
    double[] source = {-0.9, 0.7, 0};
    double[] target = {0.9, 0.7, 0};
    Geodesic path =
        new GeodesicSolver(MODEL, sphere, SolverOptions.defaults().withTolerance(1e-8))
            .solve(source, target);
    double[] a = {source[0], source[1], lift(source)};
    double[] b = {target[0], target[1], lift(target)};
    assertThat(path.status()).isEqualTo(Status.CONVERGED);
    assertThat(path.length()).isCloseTo(1.5 * Math.acos(Vectors.dot(a, b) / 2.25), within(0.004));
    assertThat(path.at(0.5)[1])
        .isCloseTo(1.5 * Vectors.unit(Vectors.plus(a, 1, b))[1], within(0.04));
  }

  private static double lift(double[] point) {
    return Math.sqrt(2.25 - point[0] * point[0] - point[1] * point[1]);
  }

  private static double[] helix(double step) {
    return new double[] {Math.cos(0.7 * step), Math.sin(0.7 * step), 0.2 * step};
  }

  /** One link joins the two ends, so the shortest route would skip the samples between. */
  @Test
  void withNoTrustAPathFollowsEverySampleOfItsStrandInASmoothCurve() {
    double[][] strand = IntStream.range(0, 60).mapToObj(i -> helix(i)).toArray(double[][]::new);
    ManifoldModel model = model(strand, 0, 0, WIDE.withWidth(0));
    Geodesic path =
        new GeodesicSolver(model, Metric.euclidean(), SolverOptions.defaults().withSegments(200))
            .solve(strand[20], strand[24]);
    assertThat(path.status()).isEqualTo(Status.CONVERGED);
    Polyline chords = Polyline.of(Arrays.copyOfRange(strand, 20, 25));
    double chordsMiss = Vectors.distance(chords.at(1.5), helix(21.5));
    for (double step = 21; step <= 23; step += 0.5) {
      double[] truth = helix(step);
      assertThat(
              Arrays.stream(path.path())
                  .mapToDouble(node -> Vectors.distance(node, truth))
                  .min()
                  .orElseThrow())
          .isLessThan(0.2 * chordsMiss);
    }
  }

  @Test
  void underDiffusionTheLengthIsTheRoutesCostWhateverThePull() {
    var router = MODEL.routers().under(Metric.diffusion());
    var ends = router.locate(new double[][] {LEFT, RIGHT});
    for (double pull : new double[] {0, 1}) {
      Geodesic path =
          new GeodesicSolver(MODEL, Metric.diffusion(), SolverOptions.defaults().withPull(pull))
              .solve(LEFT, RIGHT);
      assertThat(path.length()).isEqualTo(router.route(ends[0], ends[1]).distance());
    }
  }

  private static AdaptiveProjection withOneSigma(LearnedProjection projection) {
    float[] none = new float[projection.network().layers().get(0).outputs()];
    return new AdaptiveProjection(projection, none, projection.sigma());
  }
}
