package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import geodesic.spark.autoencoder.Autoencoder;
import geodesic.spark.internal.io.Coordinates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AutoencoderCommandTest {
  private static final int COUNT = 600;

  @TempDir Path folder;
  private Path input;
  private Path output;

  @BeforeEach
  void startSpark() {
    TestSpark.session();
    input = folder.resolve("in.csv");
    output = folder.resolve("out");
  }

  /** Writes a curve at even steps of its parameter, from 0 to 1. */
  private double[][] write(DoubleFunction<double[]> curve, String... more) throws IOException {
    double[][] rows = new double[COUNT][];
    Arrays.setAll(rows, i -> curve.apply((double) i / COUNT));
    TestData.csv(input, rows, more);
    return rows;
  }

  private static double[] spiral(double t) {
    return new double[] {900 + (1 + 2 * t) * Math.cos(3 * t), (1 + 2 * t) * Math.sin(3 * t), t * t};
  }

  private Outcome train(Object... more) {
    Stream<Object> fixed =
        Stream.of("train-autoencoder", "--input", input, "--output", output, "--width", 24);
    return Outcome.of(Stream.concat(fixed, Stream.of(more)).toArray());
  }

  private Autoencoder load(Path path) {
    return Autoencoder.load(
        TestSpark.session().sparkContext().hadoopConfiguration(), path.toString());
  }

  private static List<Row> read(Path table, String first, String... more) {
    return TestSpark.session().read().parquet(table.toString()).select(first, more).collectAsList();
  }

  @Test
  void lowBendingUnrollsASpiralToItsGivenLength() throws IOException {
    double[][] rows = write(AutoencoderCommandTest::spiral);
    List<String> lines =
        new ArrayList<>(List.of("source,target,Distance,middle", "1,2,,", "3,3,0,3"));
    for (int i = 0; i + 60 < COUNT; i++) {
      // The distances have units of their own, and do not follow the spiral's speed.
      lines.add(i + "," + (i + 60) + ",6000," + (i + 30) + ".0");
      lines.add(i + "," + (i + 25) + ",2500,");
    }
    Path pairs = Files.write(folder.resolve("near.csv"), lines);
    Outcome outcome = train("--distances", pairs, "--steps", 500, "--latent", 3).assertDone();
    assertThat(outcome.err()).contains("isometric", "with middles", "2 worker");
    assertThat(outcome.out()).contains("2 pairs were not trained on").doesNotContain("poor");

    Autoencoder model = load(output);
    double[][] codes = model.encode(rows);
    assertThat(Vectors.distance(codes[200], codes[240])).isCloseTo(4000, within(120.0));
    // No pair was this far apart, and the spiral's own chord is much shorter than its arc.
    assertThat(Vectors.distance(codes[50], codes[550])).isCloseTo(50_000, within(1500.0));
    assertThat(model.decode(codes)[300]).containsExactly(rows[300], within(0.05));
  }

  @Test
  void aVaeEncodesAndGivesTheKlMetricItsVariance() throws IOException {
    double[][] rows = write(AutoencoderCommandTest::spiral, "600,NaN,0,0");
    assertThat(train("--kind", "vae", "--steps", 400).assertDone().out())
        .contains("nats", "1 rows hold NaN")
        .doesNotContain("collapsed", "poor");
    Autoencoder model = load(output);
    Path points = folder.resolve("points");
    Outcome.of("encode", "--input", input, "--encoder", output, "--output", points).assertDone();
    List<Row> codes = read(points, "id", "z");
    assertThat(codes).hasSize(COUNT + 1);
    Row row = codes.stream().filter(r -> r.getLong(0) == 77).findFirst().orElseThrow();
    assertThat(model.decode(new double[][] {Coordinates.of(row, 1)})[0])
        .containsExactly(rows[77], within(0.1));

    Path pairs = Files.write(folder.resolve("pairs.csv"), List.of("source,target", "300,303"));
    double[][] ends = model.decodeWithSpread(model.encode(new double[][] {rows[300], rows[303]}));
    double gap = Vectors.distance(Arrays.copyOf(ends[0], 3), Arrays.copyOf(ends[1], 3));
    for (String metric : List.of("pullback", "kl")) {
      Path paths = folder.resolve(metric);
      Outcome.of(
              "solve",
              "--manifold",
              "none",
              "--points",
              points,
              "--pairs",
              pairs,
              "--output",
              paths,
              "--metric",
              metric,
              "--decoder",
              output)
          .assertDone();
      double expected = metric.equals("kl") ? gap / Math.sqrt(2 * Math.exp(ends[0][3])) : gap;
      assertThat(read(paths, "length").get(0).getDouble(0) / expected).isCloseTo(1, within(0.02));
    }

    TestData.csv(input, new double[5][4]);
    Outcome.of("encode", "--input", input, "--encoder", output, "--output", folder.resolve("x"))
        .assertRefused("autoencoder", "[3]", "[4]");
  }

  @Test
  void aHeavyPriorCollapsesThePosteriorAndIsWarnedOf() throws IOException {
    write(AutoencoderCommandTest::spiral);
    Outcome outcome = train("--kind", "vae", "--kl-weight", 100, "--steps", 300, "--workers", 1);
    assertThat(outcome.assertDone().out()).contains("collapsed", "--kl-weight");
  }

  @Test
  void runTrainsASphericalVaeAndMeasuresAnglesThroughIt() throws IOException {
    // Two directions that turn through 2 and 1 radians.
    write(t -> new double[] {Math.cos(2 * t), Math.sin(2 * t), 0, 0, Math.cos(t), Math.sin(t)});
    List<Object> run = new ArrayList<>(List.of("run", "--input", input, "--output", output));
    run.addAll(List.of("--autoencoder", "spherical-vae", "--autoencoder-width", 24));
    run.addAll(List.of("--autoencoder-steps", 400, "--steps", 400, "--pairs", "random:30"));
    run.addAll(List.of("--metric", "kl"));
    Outcome.of(run.toArray()).assertRefused("--metric kl-vmf");
    assertThat(output).doesNotExist();
    run.set(run.size() - 1, "spherical");
    assertThat(Outcome.of(run.toArray()).assertDone().err()).contains("directions");

    double[] errors =
        read(output.resolve("paths"), "source", "target", "length").stream()
            .mapToDouble(
                r -> r.getDouble(2) - Math.sqrt(5) * Math.abs(r.getLong(0) - r.getLong(1)) / COUNT)
            .map(Math::abs)
            .toArray();
    assertThat(Scalars.quantile(errors, 0.9)).isLessThan(0.06);
    assertThat(read(output.resolve("points"), "z"))
        .allSatisfy(r -> assertThat(Vectors.norm(Coordinates.of(r, 0))).isCloseTo(1, within(1e-6)));
    assertThat(load(output).spreads()).isEqualTo(2);
  }

  @Test
  void mistakesAreRefusedBeforeAnythingIsWritten() throws IOException {
    write(AutoencoderCommandTest::spiral);
    train("--kind", "gan").assertRefused("gan", "spherical-vae");
    train("--kind", "isometric").assertRefused("--distances");
    train("--kl-weight", 2).assertRefused("--kl-weight", "plain");
    train("--kind", "spherical-vae", "--latent", 1).assertRefused("--latent");
    Path pairs = folder.resolve("near.csv");
    Files.write(pairs, List.of("source,target,length", "1,2,3"));
    train("--distances", pairs).assertRefused("'distance'", "length");
    List<String> good = IntStream.range(0, 60).mapToObj(i -> i + "," + (i + 1) + ",1").toList();
    for (String[] bad : new String[][] {{"5,9999,1", "'9999'"}, {"5,6,-2", "negative"}}) {
      Files.writeString(
          pairs, "source,target,distance\n" + String.join("\n", good) + "\n" + bad[0]);
      train("--distances", pairs).assertRefused(bad[1]);
    }
    train("--distances", pairs, "--bending", 3).assertRefused("'middle'");
    Outcome.of("run", "--input", input, "--output", output, "--latent", 3)
        .assertRefused("--autoencoder");
    Outcome.of(
            "run",
            "--input",
            input,
            "--output",
            output,
            "--autoencoder",
            "vae",
            "--autoencoder-steps",
            0)
        .assertRefused("--autoencoder-steps");
    TestData.csv(input, new double[100][3]);
    train().assertRefused("distinct", "has 1");
    assertThat(output).doesNotExist();
  }
}
