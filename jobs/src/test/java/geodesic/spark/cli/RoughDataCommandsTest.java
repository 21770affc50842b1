package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.embedding.DiffusionEmbedding;
import geodesic.internal.linalg.Scalars;
import geodesic.model.ManifoldModel;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import geodesic.spark.ml.GeodesicTransformer;
import geodesic.spark.ml.Geodesics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands on two thick half circles and a far clump. */
class RoughDataCommandsTest {
  @TempDir Path folder;
  private Outcome outcome;

  private List<Row> table(String command, Path points, Object... options) {
    Path out = folder.resolve(command);
    Stream<Object> start =
        Stream.of(
            command,
            "--model",
            TestData.MOONS_MODEL,
            "--points",
            points,
            "--output",
            out,
            "--overwrite");
    outcome = Outcome.of(Stream.concat(start, Stream.of(options)).toArray()).assertDone();
    return TestSpark.session().read().parquet(out.toString()).collectAsList();
  }

  /** The points with other labels by their ids. Null leaves a point out. */
  private Path relabelled(IntFunction<String> label, String... more) throws IOException {
    List<String> all = Files.readAllLines(TestData.MOONS);
    List<String> lines = new ArrayList<>(all.subList(0, 1));
    for (int id = 0; id < all.size() - 1; id++) {
      if (label.apply(id) != null) {
        lines.add(id + "," + label.apply(id) + "," + all.get(id + 1).split(",", 3)[2]);
      }
    }
    lines.addAll(List.of(more));
    return Files.write(folder.resolve("points.csv"), lines);
  }

  private static List<Object> pair(Row row) {
    return List.of(row.getAs("source"), row.getAs("target"));
  }

  @Test
  void everyFormOfADiffusionTableHasTheLengthsOfSolve() throws IOException {
    Path points =
        relabelled(
            id -> id % 20 == 0 ? "a" : null,
            "900,a,0,1,0,0,0,0",
            "901,a,NaN,0,0,0,0,0",
            "902,a,9,9,9,9,9,9");
    Map<List<Object>, Row> entries = new HashMap<>();
    for (Row row : table("distances", points, "--metric", "diffusion", "--bridge-gaps")) {
      entries.put(pair(row), row);
      entries.put(List.of(row.get(1), row.get(0)), row);
    }
    assertThat(entries).hasSize(46 * 45);
    assertThat(entries.values()).noneMatch(row -> row.<Boolean>getAs("estimate"));
    assertThat(
            table(
                "solve", points, "--metric", "diffusion", "--bridge-gaps", "--pairs", "random:300"))
        .filteredOn(row -> entries.containsKey(pair(row)))
        .hasSizeGreaterThan(280)
        .allSatisfy(
            row -> {
              assertThat(row.<Double>getAs("length")).isEqualTo(entries.get(pair(row)).get(2));
              assertThat(row.<String>getAs("status")).isEqualTo(entries.get(pair(row)).get(3));
            });
    Map<Long, List<Row>> nearest =
        table("distances", points, "--metric", "diffusion", "--bridge-gaps", "--top-k", 5).stream()
            .collect(Collectors.groupingBy(row -> row.getLong(0)));
    assertThat(nearest).hasSize(46);
    nearest.forEach(
        (source, rows) ->
            assertThat(
                    rows.stream()
                        .filter(row -> !row.isNullAt(2))
                        .map(row -> row.getDouble(2))
                        .toList())
                .isEqualTo(
                    entries.entrySet().stream()
                        .filter(
                            entry ->
                                entry.getKey().get(0).equals(source)
                                    && !entry.getValue().isNullAt(2))
                        .map(entry -> entry.getValue().getDouble(2))
                        .sorted()
                        .limit(5)
                        .toList()));
  }

  @Test
  void estimatesAreNearTheSolvedTableWhichPointsToDiffusion() throws IOException {
    Path points = relabelled(id -> id % 25 == 0 ? "a" : null);
    Map<List<Object>, Row> solved =
        table("distances", points).stream()
            .collect(Collectors.toMap(RoughDataCommandsTest::pair, row -> row));
    assertThat(outcome.err()).contains("--metric diffusion");
    List<Row> estimates = table("distances", points, "--fast");
    assertThat(estimates)
        .hasSize(solved.size())
        .allMatch(row -> row.getBoolean(4) && row.get(3).equals(solved.get(pair(row)).get(3)));
    double[] errors =
        estimates.stream()
            .filter(row -> !row.isNullAt(2))
            .mapToDouble(row -> Math.abs(row.getDouble(2) / solved.get(pair(row)).getDouble(2) - 1))
            .toArray();
    assertThat(Scalars.quantile(errors, 0.5)).isLessThan(0.05);
  }

  @Test
  void embedWritesTheLibrarysVectorsAsATableOfPoints() throws IOException {
    Path points =
        relabelled(
            id -> id % 10 == 0 ? "moon" + id / 400 : null,
            "901,a,NaN,0,0,0,0,0",
            "902,a,9,9,9,9,9,9");
    Map<Long, Row> rows =
        table("embed", points, "--size", 8).stream()
            .collect(Collectors.toMap(row -> row.getLong(0), row -> row));
    assertThat(rows).hasSize(88);
    assertThat(rows.get(0L).schema().fieldNames())
        .containsExactly("id", "z", "status", "message", "label");
    assertThat(rows.get(901L).mkString(" "))
        .isEqualTo("901 null invalid the point is not finite a");
    assertThat(rows.get(902L).getString(2)).isEqualTo("off_manifold");
    assertThat(outcome.out()).contains("1% of the vectors are of points far from the training");

    String[] cells = Files.readAllLines(TestData.MOONS).get(411).split(",", -1);
    double[] point = Stream.of(cells).skip(2).mapToDouble(Double::parseDouble).toArray();
    DiffusionEmbedding library =
        new DiffusionEmbedding(ManifoldModel.load(TestData.MOONS_MODEL), 8);
    assertThat(rows.get(410L).<Float>getList(1))
        .containsExactly(
            ArrayUtils.toObject(library.embed(new double[][] {point}).get(0).vector()));

    table("embed", relabelled(id -> id % 10 == 0 ? "a" : null), "--size", 8);
    PointTable again =
        PointTable.read(
            TestSpark.session(), folder.resolve("embed").toString(), InputOptions.defaults());
    assertThat(again.dimension()).isEqualTo(8);
    Outcome.of(
            "embed",
            "--model",
            TestData.MOONS_MODEL,
            "--points",
            points,
            "--size",
            0,
            "--output",
            folder.resolve("none"))
        .assertRefused("from 1 to 256, not 0");
  }

  @Test
  void labelsSpreadToTheirOwnHalfCircle() throws IOException {
    Path points = relabelled(id -> id % 400 < 4 && id < 800 ? "moon" + id / 400 : "");
    List<Row> rows =
        table(
            "augment",
            points,
            "--label-column",
            "label",
            "--between",
            "unlabelled",
            "--count",
            300);
    assertThat(rows)
        .hasSize(300)
        .allSatisfy(
            row -> {
              assertThat(row.<Long>getAs("source") % 400).isLessThan(4);
              assertThat(row.<Long>getAs("target")).isLessThan(800);
              assertThat(row.<Double>getAs("confidence")).isBetween(0.0, 1.0);
              assertThat(row.<Boolean>getAs("straight")).isFalse();
            });
    assertThat(rows.stream().map(row -> row.getList(4))).doesNotHaveDuplicates();
    assertThat(
            rows.stream()
                .filter(row -> row.getAs("label").equals("moon" + row.<Long>getAs("target") / 400))
                .count())
        .isGreaterThan(290);
    assertThat(rows.stream().map(row -> row.getLong(2)).distinct().count()).isGreaterThan(280);
  }

  @Test
  void labelsThatDoNotFollowTheDataAreNotSpread() throws IOException {
    Path points = relabelled(id -> id < 800 && id % 10 == 0 ? "class" + id / 10 % 4 : "");
    List<Row> rows =
        table(
            "augment",
            points,
            "--label-column",
            "label",
            "--between",
            "unlabelled",
            "--count",
            200);
    assertThat(outcome.err())
        .contains("Warning: Left out in turn", "straight lines within classes");
    assertThat(rows)
        .filteredOn(row -> row.<Boolean>getAs("straight"))
        .hasSizeGreaterThanOrEqualTo(100)
        .allMatch(
            row -> row.getLong(1) / 10 % 4 == row.getLong(2) / 10 % 4 && row.getLong(2) % 10 == 0);
    Outcome.of(
            "augment",
            "--model",
            TestData.MOONS_MODEL,
            "--points",
            TestData.MOONS,
            "--label-column",
            "label",
            "--between",
            "unlabelled",
            "--count",
            5,
            "--output",
            folder.resolve("none"))
        .assertRefused("empty label");
  }

  @Test
  void balancingFillsAClassEvenAcrossAGap() throws IOException {
    Path points = relabelled(id -> id == 400 || id == 820 ? "rare" : id < 400 ? "common" : null);
    assertThat(table("augment", points, "--label-column", "label", "--balance", "--count", 50))
        .hasSize(50)
        .allMatch(row -> row.getAs("label").equals("rare") && row.<Boolean>getAs("straight"));
  }

  private List<String> choices(Path points) {
    Path out = folder.resolve("evaluation");
    outcome =
        Outcome.of("evaluate", "--model", TestData.MOONS_MODEL, "--points", points, "--output", out)
            .assertDone();
    return Evaluation.read(new Configuration(), new org.apache.hadoop.fs.Path(out.toUri()))
        .comparisons()
        .stream()
        .map(Evaluation.Comparison::choice)
        .toList();
  }

  @Test
  void evaluateChoosesDiffusionForTheHalfCircles() {
    // Label spreading is as good as our samples here, so it is the choice for few labels.
    assertThat(choices(TestData.MOONS))
        .containsExactly(
            "--metric diffusion",
            "--metric diffusion",
            "label spreading",
            "no augmentation",
            "no augmentation",
            "no augmentation");
    assertThat(outcome.out())
        .contains(
            "860 labelled points of 3 classes",
            "embed and logistic regression",
            "SMOTE",
            "Use --metric diffusion");
  }

  @Test
  void evaluateChoosesStraightLinesForClassesThatCutAcrossThem() throws IOException {
    List<String> lines = Files.readAllLines(TestData.MOONS);
    Path points =
        relabelled(
            id ->
                id >= 800
                    ? null
                    : Double.parseDouble(lines.get(id + 1).split(",", -1)[2]) < 0.5
                        ? "left"
                        : "right");
    assertThat(choices(points)).startsWith("straight lines", "logistic regression");
    Outcome.of("evaluate", "--model", TestData.MOONS_MODEL, "--points", relabelled(id -> "one"))
        .assertRefused("two classes");
  }

  @Test
  void aModelWithoutANetworkIsEvaluatedOnItsDistances() {
    Path model = folder.resolve("graph");
    Outcome.of("train", "--input", TestData.MOONS, "--graph-only", "--model", model).assertDone();
    assertThat(
            Outcome.of("evaluate", "--model", model, "--points", TestData.MOONS).assertDone().out())
        .contains("Use --metric diffusion", "embed", "augmentation is not scored")
        .doesNotContain("Augmenting");
  }

  @Test
  void theFirstFormatOfAnEvaluationOpens() {
    Evaluation stored =
        Evaluation.read(
            new Configuration(),
            new org.apache.hadoop.fs.Path("src/test/resources/geodesic/spark/evaluation/v1"));
    assertThat(stored.points()).isEqualTo(860);
    assertThat(stored.comparisons().get(0).scores().get(0).score()).isCloseTo(80.8, within(0.1));
  }

  @Test
  void runTrainsOnRoughDataAndReportsOnItsLabels() throws IOException {
    Path out = folder.resolve("run");
    Outcome run =
        Outcome.of(
                "run",
                "--input",
                TestData.MOONS,
                "--metric",
                "diffusion",
                "--steps",
                200,
                "--width",
                32,
                "--pairs",
                "random:50",
                "--output",
                out)
            .assertDone();
    assertThat(run.out()).contains("Use --metric diffusion");
    assertThat(Files.readString(out.resolve("report.html")))
        .contains("\"task\":\"retrieval\"", "\"labels\":[\"0\",", "\"embedded\":true")
        .doesNotContain("\"dimension\":", "Raise --segments", "evaluate measures that");
  }

  @Test
  void theTransformerTakesDiffusionToo() {
    double[] lengths =
        new GeodesicTransformer()
                .setModel(
                    Geodesics.load(TestSpark.session(), TestData.MOONS_MODEL.toString()).model())
                .setMetric("diffusion")
                .transform(
                    TestSpark.session()
                        .sql(
                            "select array(1d, 0.1, 0, 0, 0, 0) source, array(x, y, 0, 0, 0, 0) target from values (-1d, 0.1d), (1d, -0.5d) t(x, y)"))
                .select("length")
                .collectAsList()
                .stream()
                .mapToDouble(row -> row.getDouble(0))
                .toArray();
    // The far end of its own half circle is nearer than the other one beside it.
    assertThat(lengths).hasSize(2).isSorted();
  }
}
