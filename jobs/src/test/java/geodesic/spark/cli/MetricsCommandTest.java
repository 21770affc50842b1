package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Sphere;
import geodesic.metric.Metric;
import geodesic.solver.Geodesic;
import geodesic.solver.GeodesicSolver;
import geodesic.solver.SolverOptions;
import geodesic.spark.TestSpark;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.models.Geometry;
import geodesic.spark.internal.models.GeometryFiles;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class MetricsCommandTest {
  private static final String MODEL = "../lib-geodesic/src/test/resources/geodesic/model/v1";
  private static final String NETWORKS = "src/test/resources/geodesic/spark/decoders/";
  private static final double[][] ENDS = {{1, 0, 0}, {0, 0.6, 0.8}};
  private static final double SHEARED_ANGLE =
      angle(new double[] {2, 0, 0.3}, new double[] {0.6, 0.6, 0.56});

  @TempDir Path folder;

  @BeforeEach
  void startSpark() {
    TestSpark.session();
  }

  private static double angle(double[] a, double[] b) {
    return Math.acos(Vectors.dot(Vectors.unit(a), Vectors.unit(b)));
  }

  /** MODEL stands for a learned unit sphere, and @ for the folder of the networks. */
  private static List<String> words(String line, Object... more) {
    List<String> words = new ArrayList<>();
    for (String word : line.split(" ", -1)) {
      words.add(word.replace("MODEL", MODEL).replace("@", NETWORKS));
    }
    Arrays.stream(more).map(Object::toString).forEach(words::add);
    return words;
  }

  private Path table(String name, double[]... points) throws IOException {
    return Files.writeString(
        folder.resolve(name),
        Arrays.stream(points)
            .map(point -> Arrays.toString(point).replaceAll("[\\[\\] ]", ""))
            .collect(Collectors.joining("\n", "", "\n")));
  }

  /** The geometry of some options, as an executor in another JVM gets it. */
  private Geometry received(double[][] points, String options, Object... more) throws IOException {
    GeometryFlags flags = new GeometryFlags();
    new CommandLine(flags).parseArgs(words(options, more).toArray(String[]::new));
    InputOptions input = InputOptions.defaults();
    PointTable table =
        PointTable.read(TestSpark.session(), table("points.csv", points).toString(), input);
    return SerializationUtils.clone(
        new GeometryFiles(new Configuration(), flags.manifold(), flags.metric()).fit(table, input));
  }

  private double length(double[][] ends, String options, Object... more) throws IOException {
    Geometry geometry = received(ends, options, more);
    Geodesic result =
        new GeodesicSolver(geometry.model(), geometry.metric(), SolverOptions.defaults())
            .solve(ends[0], ends[1]);
    assertThat(result.message()).isNull();
    return result.length();
  }

  private Outcome solve(double[][] points, String options, Object... more) throws IOException {
    List<String> words = words("solve " + options, more);
    Path pairs = Files.writeString(folder.resolve("pairs.csv"), "source,target\n0,1\n0,2\n");
    words.addAll(words("--points", table("points.csv", points), "--pairs", pairs));
    words.addAll(words("--overwrite --output", folder.resolve("paths")));
    return Outcome.of(words.toArray());
  }

  private List<Row> paths() {
    return TestSpark.session()
        .read()
        .parquet(folder.resolve("paths").toString())
        .orderBy("target")
        .select("status", "length", "message")
        .collectAsList();
  }

  @ParameterizedTest
  @CsvSource({
    "pullback --decoder @image.onnx, 1",
    "pullback --decoder @image.pt, 1",
    "pullback --decoder @image-batch-1.onnx, 1",
    "pullback --decoder @directional.onnx, 1",
    "spherical --decoder @image.onnx, 4",
    "kl --decoder @image.onnx, 0.5",
    "kl --decoder @image.onnx --variance 0.25, 2",
    "kl-vmf --decoder @directional.onnx, 499.5",
    "kl-vmf --decoder @image.onnx --concentration 101, 200"
  })
  void everyFormOfTheDecoderGivesTheKnownLength(String metric, double factor) throws IOException {
    assertThat(length(ENDS, "--model MODEL --metric " + metric))
        .isCloseTo(Math.sqrt(factor) * SHEARED_ANGLE, withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource({
    "@normal.onnx",
    "@normal.pt",
    "@normal.onnx --decoder-output 1 --spread-output sigma --spread-form std",
    "identity --spread-output second-half"
  })
  void everyFormOfTheSpreadGivesTheFisherRaoDistance(String decoder) throws IOException {
    // Both have a standard deviation of 2.
    double[][] ends = {{-4, Math.log(4)}, {4, Math.log(4)}};
    double fisherRao = Math.sqrt(2) * Math.log(5 + Math.sqrt(24));
    assertThat(length(ends, "--manifold none --metric kl --decoder " + decoder))
        .isCloseTo(fisherRao / Math.sqrt(2), withinPercentage(0.05));
  }

  @ParameterizedTest
  @CsvSource({
    "--distance-function @pose-distance.onnx, 1",
    "--projection @pose-projection.pt, 1",
    "--projection @pose-projection.pt --metric rotations --components 4 --decoder identity, 2"
  })
  void twoPosesAreEnoughForAManifoldOfOnesOwn(String options, double factor) throws IOException {
    double[][] ends = new double[2][84];
    double sum = 0;
    for (int joint = 0; joint < 21; joint++) {
      double angle = 0.07 * joint;
      ends[0][4 * joint] = 1;
      ends[1][4 * joint] = Math.cos(angle);
      ends[1][4 * joint + 1 + joint % 3] = Math.sin(angle);
      sum += angle * angle;
    }
    assertThat(length(ends, options)).isCloseTo(factor * Math.sqrt(sum), withinPercentage(0.01));
  }

  @Test
  void aSavedPcaDecodes() throws IOException {
    double[][] rows = {{3, 0, 1}, {0, 3, 1}, {1, 1, 1}};
    Path codes = folder.resolve("codes");
    Outcome.of("encode", "--input", table("x.csv", rows), "--encoder", "pca:2", "--output", codes)
        .assertDone();
    double[][] ends =
        TestSpark.session().read().parquet(codes.toString()).orderBy("id").takeAsList(2).stream()
            .map(row -> row.<Float>getList(1).stream().mapToDouble(Float::doubleValue).toArray())
            .toArray(double[][]::new);
    assertThat(length(ends, "--manifold none --metric pullback --decoder", codes))
        .isCloseTo(Math.sqrt(18), withinPercentage(0.001));
    assertThat(length(ends, "--manifold none --metric spherical --decoder", codes))
        .isCloseTo(angle(rows[0], rows[1]), withinPercentage(0.01));
    solve(ENDS, "--model MODEL --metric pullback --decoder", codes)
        .assertRefused("2 components", "3 coordinates");
  }

  @Test
  void classesComeFromAJarAndTheirFailuresBecomeStatuses() throws IOException {
    Path jar =
        jar(
            """
            package my;
            public class Own {
              public static class Doubled implements geodesic.metric.Metric {
                public double squaredDistance(double[] a, double[] b) {
                  if (a[2] < -0.9 || b[2] < -0.9) throw new IllegalStateException("too far south");
                  return 4 * geodesic.metric.Metric.euclidean().squaredDistance(a, b);
                }
              }
              public static class Globe implements geodesic.manifold.Manifold {
                public int dimension() { return 3; }
                public double resolution() { return 0.05; }
                public void residuals(double[][] points, double[][] residuals) {
                  new geodesic.manifold.Sphere(3, 1).residuals(points, residuals);
                }
              }
            }
            """);
    double[][] points = {ENDS[0], ENDS[1], {0, 0, -1}};
    Outcome outcome = solve(points, "--manifold my.Own$Globe --metric my.Own$Doubled --jars", jar);
    assertThat(outcome.assertDone().out()).contains("converged 1, invalid 1", "Warning");
    List<Row> paths = paths();
    assertThat(paths.get(0).getDouble(1)).isCloseTo(Math.PI, withinPercentage(0.01));
    assertThat(paths.get(1).getString(2)).contains("target", "too far south");

    Path samples = table("samples.csv", new Sphere(3, 1).sample(1500, 1));
    String options = "--manifold my.Own$Globe --metric my.Own$Doubled --decoder @directional.onnx";
    assertThat(length(ENDS, options, "--jars", jar, "--samples", samples))
        .isCloseTo(2 * SHEARED_ANGLE, withinPercentage(0.01));
    solve(ENDS, "--manifold my.Own$Doubled --jars", jar).assertRefused("must implement");
  }

  private Path jar(String source) throws IOException {
    String classes = folder.resolve("classes").toString();
    String file = Files.writeString(folder.resolve("Own.java"), source).toString();
    String library = Metric.class.getProtectionDomain().getCodeSource().getLocation().toString();
    Path jar = folder.resolve("my own.jar");
    tool("javac", "-cp", Path.of(URI.create(library)).toString(), "-d", classes, file);
    tool("jar", "cf", jar.toString(), "-C", classes, ".");
    return jar;
  }

  private static void tool(String name, String... args) {
    assertThat(ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, args))
        .isZero();
  }

  @Test
  void thePapersRecipeAndSolverWorkTogether() throws IOException {
    Path model = folder.resolve("model");
    Path circle = table("circle.csv", new Sphere(2, 1).sample(400, 1));
    String train = "train --recipe paper --sigma 0.15 --width 32 --depth 3 --steps 4000 --input";
    Outcome.of(words(train, circle, "--model", model).toArray()).assertDone();
    assertThat(model.resolve("model.json")).content().contains("\"paper\"", "0.001");
    double[][] points = {{1, 0}, {Math.cos(1), Math.sin(1)}, {Math.cos(0.5), -Math.sin(0.5)}};
    solve(points, "--solver paper --model", model).assertDone();
    assertThat(paths().get(0).getDouble(1)).isCloseTo(1, withinPercentage(3));
    assertThat(length(new double[][] {{1, 0}, {Math.cos(3), Math.sin(3)}}, "--model", model))
        .isCloseTo(3, withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--segments 4 | Give --model",
        "--model MODEL --manifold none | only one of",
        "--model MODEL --resolution 1 | own resolution",
        "--manifold none --samples x | --samples is for",
        "--model MODEL --metric pulback | diffusion, pullback",
        "--model MODEL --metric pullback | needs --decoder",
        "--model MODEL --decoder @image.onnx | Add --metric",
        "--model MODEL --metric pullback --decoder @missing.onnx | no decoder",
        "--model MODEL --metric pullback --decoder @make_decoders.py | neither",
        "--model MODEL --metric pullback --decoder @normal.onnx | does not take",
        "--model MODEL --metric pullback --decoder @sample.onnx | call to call",
        "--model MODEL --metric pullback --decoder @image.onnx --decoder-output y | no output 'y'",
        "--model MODEL --metric pullback --decoder @image.onnx --variance 2 | for --metric kl",
        "--model MODEL --metric spherical --decoder @image.onnx --components 5 | 12 values",
        "--model MODEL --metric rotations --decoder @image.onnx | needs --components",
        "--model MODEL --metric rotations --decoder @image.onnx --components 2 | not 2",
        "--model MODEL --metric kl --decoder @directional.onnx | --metric kl-vmf",
        "--model MODEL --metric kl --decoder @image.onnx --variance 0 | above 0",
        "--model MODEL --metric kl --decoder @image.onnx --spread-form std | only one output",
        "--model MODEL --jars @image.onnx | not a jar",
        "--model MODEL --penalties 10,100 | --solver paper",
        "--model MODEL --solver paper --bridge-gaps | --solver paper has no",
        "--distance-function @image.onnx | gives 12",
        "--projection @pose-projection.pt | does not take"
      })
  void refusesAMistakeBeforeItWrites(String options, String message) throws IOException {
    solve(ENDS, options).assertRefused(message);
    assertThat(folder.resolve("paths")).doesNotExist();
  }

  @Test
  void runRefusesADecoderBeforeItTrains() throws IOException {
    Path output = folder.resolve("run");
    String run = "run --metric pullback --decoder @normal.onnx --encoder pca:3 --input";
    Path input = table("x.csv", new Sphere(5, 1).sample(300, 1));
    Outcome.of(words(run, input, "--output", output).toArray()).assertRefused("does not take");
    assertThat(output).doesNotExist();
  }
}
