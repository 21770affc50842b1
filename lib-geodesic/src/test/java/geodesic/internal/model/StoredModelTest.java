package geodesic.internal.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import geodesic.BadInputException;
import geodesic.Moons;
import geodesic.internal.linalg.Vectors;
import geodesic.internal.model.ModelFormat.Stored;
import geodesic.manifold.Sphere;
import geodesic.metric.Metric;
import geodesic.model.ManifoldModel;
import geodesic.solver.Constraint;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.solver.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The fixture is a projection onto the unit sphere, in format 1. It must never be regenerated. */
class StoredModelTest {
  private static final Path FIXTURE = Path.of("src/test/resources/geodesic/model/v1");
  private static final double[][] POINTS = new Sphere(3, 1).sample(400, 5);

  private static Stored files() throws IOException {
    return new Stored(
        Files.readAllBytes(FIXTURE.resolve(ModelFormat.DESCRIPTION)),
        Files.readAllBytes(FIXTURE.resolve(ModelFormat.WEIGHTS)));
  }

  private static Stored edited(String from, String to) throws IOException {
    String text = new String(files().description(), UTF_8);
    assertThat(text).contains(from);
    return new Stored(text.replace(from, to).getBytes(UTF_8), files().weights());
  }

  @Test
  void formatOneOpensAndGivesGreatCircles() throws IOException {
    ManifoldModel model = ManifoldModel.load(FIXTURE);
    assertThat(model.manifoldDimension()).isEqualTo(2);
    GeodesicSolver solver = new GeodesicSolver(model);
    for (int i = 0; i < 40; i++) {
      Geodesic path = solver.solve(POINTS[i], POINTS[40 + i]);
      assertThat(path.status()).isEqualTo(Status.CONVERGED);
      assertThat(path.length() / Math.acos(Vectors.dot(POINTS[i], POINTS[40 + i])))
          .isCloseTo(1, within(0.01));
    }
  }

  @Test
  void writingWhatWasReadGivesTheSameWeights() throws IOException {
    Stored again = ModelFormat.write(ModelFormat.read(files(), "m"), new JsonObject());
    assertThat(again.weights()).isEqualTo(files().weights());
    assertThat(ModelFormat.read(again, "m").segments()).isEqualTo(16);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void laterFormatsAreWrittenAgainAsTheyWereRead(int version) throws IOException {
    Path folder = FIXTURE.resolveSibling("v" + version);
    Stored stored =
        new Stored(
            Files.readAllBytes(folder.resolve(ModelFormat.DESCRIPTION)),
            Files.readAllBytes(folder.resolve(ModelFormat.WEIGHTS)));
    ModelContents contents = ModelFormat.read(stored, "m");
    assertThat(contents.samples().graph().points().length).isEqualTo(Moons.POINTS.length);
    assertThat(contents.samples().trust() != null).isEqualTo(version == 3);
    Stored again = ModelFormat.write(contents, new JsonObject());
    assertThat(again.weights()).isEqualTo(stored.weights());
    assertThat(new String(again.description(), UTF_8)).contains("\"version\": " + version);
    assertThat(ModelFormat.read(again, "m").samples().trust())
        .isEqualTo(contents.samples().trust());
  }

  /** Release 0.2.0 solved these pairs. The margin allows for another processor's rounding. */
  @Test
  void formatTwoGivesTheLengthsThatItGave() throws IOException {
    ManifoldModel model = ManifoldModel.load(Moons.MODEL);
    SolverOptions usual = SolverOptions.defaults();
    List<GeodesicSolver> solvers =
        List.of(
            new GeodesicSolver(model),
            new GeodesicSolver(model, Metric.euclidean(), usual.withConstraint(Constraint.SUPPORT)),
            new GeodesicSolver(model, Metric.diffusion(), usual));
    List<String> lines = Files.readAllLines(Moons.MODEL.resolveSibling("v2-lengths.csv"));
    assertThat(lines).hasSize(13);
    for (String line : lines.subList(1, lines.size())) {
      String[] cells = line.split(",", -1);
      double[] source = Moons.POINTS[Integer.parseInt(cells[0])];
      double[] target = Moons.POINTS[Integer.parseInt(cells[1])];
      for (int n = 0; n < solvers.size(); n++) {
        assertThat(solvers.get(n).solve(source, target).length() / Double.parseDouble(cells[2 + n]))
            .isCloseTo(1, within(1e-3));
      }
    }
  }

  @Test
  void damageAndNewerFormatsAreRefusedByName() throws IOException {
    Stored whole = files();
    refused(
        new Stored(whole.description(), Arrays.copyOf(whole.weights(), 5000)),
        "weights.safetensors is cut short");
    refused(
        new Stored(Arrays.copyOf(whole.description(), 100), whole.weights()),
        "model.json is cut short");
    refused(edited("\"segments\": 16", "\"segments\": 17"), "model.json is cut short or altered");
    refused(edited("\"version\": 1", "\"version\": 4"), "format version 4");
    refused(edited("geodesic-model", "other"), "is not a model");
  }

  private static void refused(Stored files, String words) {
    assertThatThrownBy(() -> ModelFormat.read(files, "m"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(words);
  }

  @Test
  void theProjectionsDerivativeMatchesItsDifferences() throws IOException {
    var projection = ModelFormat.read(files(), "m").manifold();
    double[] direction = Vectors.unit(new double[] {1, -2, 0.5});
    for (double[] point : Arrays.copyOf(POINTS, 20)) {
      double[][][] derivative = new double[1][1][3];
      projection.linearize(
          new double[][] {point}, new double[][][] {{direction}}, new double[1][3], derivative);
      double[][] values = new double[2][3];
      projection.residuals(
          new double[][] {
            Vectors.plus(point, 2e-3, direction), Vectors.plus(point, -2e-3, direction)
          },
          values);
      double[] slope = Vectors.minus(values[0], values[1]);
      Vectors.scale(slope, 1 / 4e-3);
      assertThat(derivative[0][0]).containsExactly(slope, within(5e-3));
    }
  }

  @Test
  void debiasingMovesTheManifoldOntoItsSamples() throws IOException {
    ModelContents contents = ModelFormat.read(files(), "m");
    LearnedProjection projection = (LearnedProjection) contents.manifold();
    double[][] larger =
        Arrays.stream(new Sphere(3, 1.02).sample(3000, 6))
            .map(contents.normalisation()::normalise)
            .toArray(double[][]::new);
    assertThat(meanRadialResidual(projection, larger)).isCloseTo(0.02, within(0.003));
    assertThat(meanRadialResidual(Debiasing.apply(projection, larger), larger))
        .isCloseTo(0, within(0.002));
  }

  private static double meanRadialResidual(LearnedProjection projection, double[][] points) {
    double[][] residuals = new double[points.length][3];
    projection.residuals(points, residuals);
    return IntStream.range(0, points.length)
        .mapToDouble(i -> Vectors.dot(residuals[i], Vectors.unit(points[i])))
        .average()
        .orElseThrow();
  }
}
