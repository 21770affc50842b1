package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.internal.linalg.Vectors;
import geodesic.internal.solve.Endpoint;
import geodesic.internal.solve.GraphRouter;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import geodesic.spark.TestData;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Points beside a very wide column, and points of very many coordinates. */
class AwkwardAxesTest {
  private static final int COUNT = 300;

  private final SplittableRandom random = new SplittableRandom(1);

  @TempDir Path folder;

  private Outcome train(int count, IntFunction<double[]> point) throws IOException {
    double[][] points = new double[count][];
    Arrays.setAll(points, point);
    Path input = TestData.csv(folder.resolve("points.csv"), points);
    return Outcome.of(
        "train",
        "--input",
        input,
        "--model",
        folder.resolve("model"),
        "--steps",
        60,
        "--width",
        16);
  }

  private GeodesicSolver solver(Metric metric) throws IOException {
    return new GeodesicSolver(
        ManifoldModel.load(folder.resolve("model")), metric, SolverOptions.defaults());
  }

  private static double[] onCircle(double turns, double column) {
    return new double[] {Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns), column, 5};
  }

  @Test
  void circlesBesideAWideColumnKeepTheirShape() throws IOException {
    assertThat(train(COUNT, i -> onCircle((double) i / COUNT, 1e4 * (i % 3))).assertDone().out())
        .contains("--scale columns")
        .doesNotContain("float32");
    Geodesic half = solver(Metric.euclidean()).solve(onCircle(0, 2e4), onCircle(0.5, 2e4));
    assertThat(half.status()).isEqualTo(Status.CONVERGED);
    assertThat(half.length()).isCloseTo(Math.PI, withinPercentage(5));
  }

  @Test
  void pointsBesideAColumnOfMillionsKeepTheirOrder() throws IOException {
    assertThat(train(COUNT, i -> onCircle((double) i / COUNT, 1e6 * (i % 3))).assertDone().out())
        .contains("float32 blurs");
    GeodesicSolver diffusion = solver(Metric.diffusion());
    double[] start = onCircle(0, 0);
    double[] aside = start.clone();
    aside[3] += 1e-4;
    assertThat(
            Arrays.stream(
                    new double[][] {
                      start, aside, onCircle(0.02, 0), onCircle(0.1, 0), onCircle(0.4, 0)
                    })
                .map(end -> diffusion.solve(start, end).length()))
        .startsWith(0.0)
        .doesNotContain(Double.NaN)
        .doesNotHaveDuplicates()
        .isSorted();
    assertThat(diffusion.solve(start, onCircle(0, 1e6)).status()).isEqualTo(Status.UNREACHABLE);
    assertThat(diffusion.solve(start, onCircle(0, 1000)).status()).isEqualTo(Status.OFF_MANIFOLD);
  }

  @Test
  void aColumnThatDrownsAllOthersIsRefused() throws IOException {
    train(COUNT, i -> onCircle((double) i / COUNT, 1e13 * (i % 3)))
        .assertRefused("float32", "--scale columns");
  }

  @Test
  void aModelOfWidePointsMeasuresAlongAllTheirAxes() throws IOException {
    double[][] points = new double[60][];
    Arrays.setAll(points, i -> Vectors.gaussian(1100, random));
    assertThat(train(points.length, i -> points[i]).assertDone().err()).contains("1100 varying");
    GeodesicSolver solver = solver(Metric.euclidean());
    // Most of the step lies outside the axes that the points fill, and those that the network sees.
    double[] moved = Vectors.plus(points[0], 0.1, Vectors.gaussian(1100, random));
    double step = Vectors.distance(points[0], moved);
    GraphRouter router =
        ManifoldModel.load(folder.resolve("model")).routers().under(Metric.euclidean());
    Endpoint[] ends = router.locate(new double[][] {points[0], moved});
    assertThat(router.route(ends[0], ends[1]).distance()).isCloseTo(step, withinPercentage(0.01));
    Geodesic path = solver.solve(points[0], moved);
    assertThat(path.status()).isEqualTo(Status.CONVERGED);
    assertThat(path.length()).isGreaterThanOrEqualTo(step);
  }
}
