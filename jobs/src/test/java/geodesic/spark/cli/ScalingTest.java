package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.calculus.Calculus;
import geodesic.calculus.Logarithm;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Sphere;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.ml.Geodesics;
import geodesic.spark.ml.ProjectionEstimator;
import geodesic.spark.ml.ProjectionModel;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Models that scale their points, on data that the scaling turns into a sphere. */
class ScalingTest {
  private static final double[][] DIRECTIONS = new Sphere(3, 1).sample(3000, 1);

  /** Each coordinate of the unit sphere has a standard deviation of one over this. */
  private static final double RADIUS = Math.sqrt(3);

  @TempDir Path folder;

  /** A direction in mixed units, beside a constant column. */
  private static double[] mixed(double[] direction) {
    return new double[] {5000 + 1000 * direction[0], direction[1], 0.001 * direction[2], 7};
  }

  private static double[] unmixed(double[] point) {
    return new double[] {(point[0] - 5000) / 1000, point[1], point[2] / 0.001};
  }

  private static double angle(double[] a, double[] b) {
    return Math.acos(Math.min(1, Vectors.dot(Vectors.unit(a), Vectors.unit(b))));
  }

  private List<Row> table(String command, Path points, Object... options) {
    Path out = folder.resolve(command);
    Stream<Object> start =
        Stream.of(command, "--model", folder.resolve("model"), "--points", points, "--output", out);
    Outcome.of(Stream.concat(start, Stream.of(options)).toArray()).assertDone();
    return TestSpark.session().read().parquet(out.toString()).collectAsList();
  }

  private static double[] z(Row row) {
    return Coordinates.of(row, row.fieldIndex("z"));
  }

  @Test
  void columnsGiveLengthsInDeviationsAndPointsInTheirOwnUnits() throws IOException {
    double[][] points = Arrays.stream(DIRECTIONS).map(ScalingTest::mixed).toArray(double[][]::new);
    Path input = TestData.csv(folder.resolve("train.csv"), points, "3000,5000,1e9,0,7");
    Outcome trained =
        Outcome.of(
            "train",
            "--input",
            input,
            "--model",
            folder.resolve("model"),
            "--scale",
            "columns",
            "--steps",
            600);
    assertThat(trained.assertDone().out()).contains("1 of 3001 sampled points");
    ManifoldModel model = ManifoldModel.load(folder.resolve("model"));

    double[] from = mixed(new double[] {1, 0, 0});
    double[] to = mixed(new double[] {0, 0, 1});
    double[] middle = {Math.sqrt(0.5), 0, Math.sqrt(0.5)};
    Geodesic path = new GeodesicSolver(model).solve(from, to);
    assertThat(path.length()).isCloseTo(RADIUS * Math.PI / 2, withinPercentage(3));
    assertThat(path.path()[0]).isEqualTo(from);
    assertThat(unmixed(path.at(0.5))).containsExactly(middle, within(0.1));

    // A decoder that undoes the units has the unit sphere as its image.
    Metric decoded =
        Metric.pullback(
            some -> Arrays.stream(some).map(ScalingTest::unmixed).toArray(double[][]::new));
    assertThat(
            new GeodesicSolver(model, decoded, SolverOptions.defaults()).solve(from, to).length())
        .isCloseTo(Math.PI / 2, withinPercentage(2));

    Calculus calculus = new Calculus(model);
    double[][] quarterTurn = {{0, 0, 0.001 * Math.PI / 2, 0}};
    assertThat(unmixed(calculus.shoot(new double[][] {from}, quarterTurn).get(0).end()))
        .containsExactly(unmixed(to), within(0.15));

    Path few = TestData.csv(folder.resolve("few.csv"), Arrays.copyOf(points, 200));
    List<Row> nearest = table("distances", few, "--top-k", 1);
    assertThat(nearest).hasSize(200);
    for (Row row : nearest) {
      double[] source = DIRECTIONS[(int) row.getLong(0)];
      double least =
          Arrays.stream(DIRECTIONS, 0, 200)
              .filter(other -> !Arrays.equals(other, source))
              .mapToDouble(other -> angle(source, other))
              .min()
              .orElseThrow();
      assertThat(row.getDouble(2)).isCloseTo(RADIUS * least, withinPercentage(5));
    }
    assertThat(table("augment", few, "--count", 20))
        .hasSize(20)
        .allSatisfy(row -> assertThat(Vectors.norm(unmixed(z(row)))).isCloseTo(1, within(0.05)));
    Path ends = TestData.csv(folder.resolve("ends.csv"), new double[][] {from, to});
    assertThat(unmixed(z(table("mean", ends).get(0)))).containsExactly(middle, within(0.1));
  }

  @Test
  void unitMeasuresAnglesAndNamesWhatItCannotScale() throws IOException {
    SplittableRandom random = new SplittableRandom(2);
    double[][] points =
        Arrays.stream(DIRECTIONS)
            .map(
                direction ->
                    Vectors.plus(new double[3], Math.exp(random.nextDouble(-5, 5)), direction))
            .toArray(double[][]::new);
    Path input = TestData.csv(folder.resolve("train.csv"), points, "3000,0,0,0");
    ProjectionModel fitted =
        new ProjectionEstimator()
            .setScale("unit")
            .setSteps(600)
            .fit(
                PointTable.read(TestSpark.session(), input.toString(), InputOptions.defaults())
                    .rows());
    assertThat(fitted.warnings()).singleElement().asString().contains("1 rows", "zero vectors");
    Geodesics.of(fitted).save(TestSpark.session(), folder.resolve("model").toString(), false);
    ManifoldModel model = ManifoldModel.load(folder.resolve("model"));

    double[][] from = {{10, 0, 0}};
    double[][] to = {{0, 1e-200, 0}};
    GeodesicSolver solver = new GeodesicSolver(model);
    Geodesic path = solver.solve(from[0], to[0]);
    assertThat(path.length()).isCloseTo(Math.PI / 2, withinPercentage(2));
    assertThat(Arrays.stream(path.path()).map(Vectors::norm))
        .hasSizeGreaterThan(2)
        .allSatisfy(length -> assertThat(length).isCloseTo(1, within(1e-12)));
    assertThat(solver.solve(from[0], new double[3]).message()).contains("target", "zero vector");

    Calculus calculus = new Calculus(model);
    Logarithm log = calculus.log(from, to).get(0);
    assertThat(log.velocity()).containsExactly(new double[] {0, 5 * Math.PI, 0}, within(1.5));
    assertThat(calculus.shoot(from, new double[][] {log.velocity()}).get(0).end())
        .containsExactly(new double[] {0, 1, 0}, within(0.05));
    assertThat(calculus.shoot(new double[1][3], from).get(0).message()).contains("zero vector");
    assertThatThrownBy(
            () ->
                new GeodesicSolver(model, Metric.pullback(some -> some), SolverOptions.defaults()))
        .hasMessageContaining("--scale unit drops the points' lengths");

    Path few = TestData.csv(folder.resolve("few.csv"), Arrays.copyOf(points, 6), "6,0,0,0");
    List<Row> pairs = table("distances", few);
    assertThat(pairs).hasSize(21);
    for (Row row : pairs) {
      if (row.getLong(1) == 6) {
        assertThat(row.getString(3)).isEqualTo(Status.INVALID.label());
        assertThat(row.getString(5)).contains("zero vector");
      } else {
        assertThat(row.getDouble(2))
            .isCloseTo(
                angle(points[(int) row.getLong(0)], points[(int) row.getLong(1)]),
                withinPercentage(3));
      }
    }
  }
}
