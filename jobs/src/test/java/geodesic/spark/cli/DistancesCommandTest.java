package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonParser;
import geodesic.internal.linalg.Scalars;
import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Manifold;
import geodesic.manifold.Sphere;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tables on the learned unit sphere, where a distance is an angle. */
class DistancesCommandTest {
  @TempDir Path folder;
  private final double[][] sphere = new Sphere(3, 1).sample(300, 4);
  private Outcome outcome;

  private Path points(int count, String... more) throws IOException {
    return TestData.csv(folder.resolve(count + ".csv"), Arrays.copyOf(sphere, count), more);
  }

  private List<Row> table(Object... options) {
    Path out = folder.resolve("table");
    Stream<Object> start =
        Stream.of("distances", "--model", TestData.SPHERE_MODEL, "--output", out, "--overwrite");
    outcome = Outcome.of(Stream.concat(start, Stream.of(options)).toArray()).assertDone();
    return TestSpark.session().read().parquet(out.toString()).collectAsList();
  }

  private double angle(long source, long target) {
    return Math.acos(Math.min(1, Vectors.dot(sphere[(int) source], sphere[(int) target])));
  }

  private double[] errors(List<Row> rows) {
    return rows.stream()
        .mapToDouble(row -> Math.abs(row.getDouble(2) / angle(row.getLong(0), row.getLong(1)) - 1))
        .toArray();
  }

  @Test
  void hasEachUnorderedPairOnceAndSaysWhichCannotBeMeasured() throws IOException {
    List<Row> rows = table("--points", points(30, "30,NaN,0,0", "31,5,5,5"));

    assertThat(outcome.err()).contains("496 rows");
    assertThat(rows)
        .hasSize(496)
        .allMatch(row -> row.getLong(0) < row.getLong(1) && !row.getBoolean(4));
    assertThat(rows.stream().map(row -> row.get(0) + " " + row.get(1))).doesNotHaveDuplicates();
    assertThat(
            rows.stream()
                .collect(Collectors.groupingBy(row -> row.getString(3), Collectors.counting())))
        .isEqualTo(Map.of("converged", 435L, "invalid", 31L, "off_manifold", 30L));
    double[] errors = errors(rows.stream().filter(row -> !row.isNullAt(2)).toList());
    assertThat(errors).hasSize(435);
    assertThat(Scalars.quantile(errors, 0.99)).isLessThan(0.01);
  }

  @Test
  void oneSetAgainstAnotherKeepsTheIdsOfEach() throws IOException {
    Path poles =
        Files.writeString(folder.resolve("poles.csv"), "id,x,y,z\nnorth,0,0,1\neast,1,0,0\n");
    assertThat(table("--points", points(9), "--to", poles))
        .hasSize(18)
        .allSatisfy(
            row ->
                assertThat(row.getDouble(2))
                    .isCloseTo(
                        Math.acos(sphere[(int) row.getLong(0)][row.get(1).equals("north") ? 2 : 0]),
                        within(0.02)));
  }

  @Test
  void topKFindsTheTrueNeighboursAndGivesEverySourceItsRows() throws IOException {
    Map<Long, List<Row>> bySource =
        table("--points", points(300, "300,NaN,0,0", "301,5,5,5"), "--top-k", 4).stream()
            .collect(Collectors.groupingBy(row -> row.getLong(0)));

    assertThat(bySource).hasSize(302);
    bySource.forEach(
        (source, rows) -> {
          assertThat(rows.stream().map(row -> row.<Integer>getAs("rank")))
              .containsExactly(1, 2, 3, 4);
          assertThat(rows.stream().map(row -> row.getLong(1)))
              .doesNotHaveDuplicates()
              .doesNotContain(source);
          if (source >= 300) {
            assertThat(rows).allMatch(row -> row.isNullAt(2));
            return;
          }
          double[] nearest =
              IntStream.range(0, 300)
                  .mapToDouble(target -> angle(source, target))
                  .sorted()
                  .skip(1)
                  .limit(4)
                  .toArray();
          assertThat(rows.stream().mapToDouble(row -> angle(source, row.getLong(1))).toArray())
              .containsExactly(nearest, within(0.002));
        });
  }

  /** On a ring with a gap, the points across the gap are the nearest only by straight lines. */
  @Test
  void topKLooksPastPointsThatOnlySeemNear() throws IOException {
    double[][] ring =
        IntStream.range(0, 24)
            .mapToObj(n -> new double[] {Math.cos(n * 0.25), Math.sin(n * 0.25)})
            .toArray(double[][]::new);
    double[][] dense =
        IntStream.range(0, 576)
            .mapToObj(n -> new double[] {Math.cos(n * 0.01), Math.sin(n * 0.01)})
            .toArray(double[][]::new);
    List<Object> command =
        List.of(
            "distances",
            "--manifold",
            Circle.class.getName(),
            "--samples",
            TestData.csv(folder.resolve("dense.csv"), dense),
            "--points",
            TestData.csv(folder.resolve("ring.csv"), ring),
            "--top-k",
            4,
            "--overwrite",
            "--output",
            folder.resolve("near"));
    Outcome.of(command.toArray()).assertDone();
    List<Row> first =
        TestSpark.session()
            .read()
            .parquet(folder.resolve("near").toString())
            .where("source = 0")
            .collectAsList();
    assertThat(first.stream().map(row -> row.getLong(1))).containsExactly(1L, 2L, 3L, 4L);

    Outcome hasty =
        Outcome.of(Stream.concat(command.stream(), Stream.of("--max-candidates", 4)).toArray());
    assertThat(hasty.assertDone().out()).contains("a nearer point may exist");
  }

  /** The unit circle. */
  public static final class Circle implements Manifold {
    @Override
    public int dimension() {
      return 2;
    }

    @Override
    public double resolution() {
      return 0.03;
    }

    @Override
    public void residuals(double[][] points, double[][] residuals) {
      new Sphere(2, 1).residuals(points, residuals);
    }
  }

  @Test
  void topKUnderAnotherMetricAndWithTooFewPoints() throws IOException {
    Path few = points(4);
    List<Row> rows =
        table(
            "--points",
            few,
            "--to",
            few,
            "--top-k",
            9,
            "--metric",
            "spherical",
            "--decoder",
            "identity");
    assertThat(outcome.err()).contains("each source gets 3");
    assertThat(rows).hasSize(12).noneMatch(row -> row.get(0).equals(row.get(1)));
    assertThat(Scalars.quantile(errors(rows), 1)).isLessThan(0.01);
  }

  @Test
  void fastRowsAreMarkedAndAsWrongAsIsReported() throws IOException {
    List<Row> rows = table("--points", points(150, "150,5,5,5"), "--fast");

    assertThat(rows).hasSize(151 * 75).allMatch(row -> row.getBoolean(4));
    assertThat(rows.stream().filter(row -> row.isNullAt(2)))
        .hasSize(150)
        .allMatch(row -> row.getString(5).startsWith("the target is about"));
    double median =
        Scalars.quantile(errors(rows.stream().filter(row -> !row.isNullAt(2)).toList()), 0.5);
    double reported =
        JsonParser.parseString(Files.readString(folder.resolve("table/_geodesic.json")))
            .getAsJsonObject()
            .getAsJsonObject("figures")
            .get("median_error")
            .getAsDouble();
    assertThat(median).isLessThan(0.005).isCloseTo(reported, within(0.002));
    assertThat(outcome.out()).contains("are estimates", "median error");
  }

  @Test
  void refusesWhatMakesNoTable() throws IOException {
    Object model = TestData.SPHERE_MODEL;
    Path out = folder.resolve("out");
    Outcome.of("distances", "--model", model, "--points", points(1), "--output", out)
        .assertRefused("only one point");
    Outcome.of("distances", "--model", model, "--points", points(3), "--top-k", 0, "--output", out)
        .assertRefused("--top-k");
    Outcome.of("distances", "--manifold", "none", "--points", points(3), "--fast", "--output", out)
        .assertRefused("needs landmarks");
    assertThat(out).doesNotExist();
  }
}
