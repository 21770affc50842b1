package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.internal.graph.KeyIndex;
import geodesic.internal.graph.LinkTable;
import geodesic.internal.graph.PointGraph;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import geodesic.spark.input.InputOptions;
import geodesic.spark.input.PointTable;
import geodesic.spark.internal.io.Coordinates;
import geodesic.spark.internal.jobs.graph.GraphMemory;
import geodesic.spark.internal.models.ModelFolder;
import geodesic.spark.internal.training.Sample;
import geodesic.spark.ml.Geodesics;
import geodesic.spark.ml.ProjectionModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A model that has no network, and keeps 150 of the 860 points of two half circles and a clump. */
class AllPointsTest {
  private static final String ODD_ROWS = "901,0,NaN,0,0,0,0,0\n902,0,9,9,9,9,9,9\n";

  @TempDir static Path folder;
  private static Path model;
  private static final Map<Long, double[]> POINTS = new TreeMap<>();
  private Outcome outcome;

  @BeforeAll
  static void train() {
    model = folder.resolve("model");
    Outcome trained = train(TestData.MOONS, model, "--graph-only", "--model-points", 150);
    assertThat(trained.assertDone().err()).contains("Linked all 860", "coordinates of 150");
    PointTable.read(TestSpark.session(), TestData.MOONS.toString(), InputOptions.defaults())
        .rows()
        .collectAsList()
        .forEach(row -> POINTS.put(row.getLong(0), Coordinates.of(row, 1)));
  }

  private static Outcome train(Path input, Path into, Object... options) {
    return Outcome.of(
        Stream.concat(Stream.of("train", "--input", input, "--model", into), Stream.of(options))
            .toArray());
  }

  private Outcome distances(Path from, Path points, Object... options) {
    Stream<Object> start =
        Stream.of(
            "distances",
            "--model",
            from,
            "--points",
            points,
            "--metric",
            "diffusion",
            "--overwrite",
            "--output",
            folder.resolve("table"));
    return Outcome.of(Stream.concat(start, Stream.of(options)).toArray());
  }

  private List<Row> table(Path from, Path points, Object... options) {
    outcome = distances(from, points, options).assertDone();
    return TestSpark.session().read().parquet(folder.resolve("table").toString()).collectAsList();
  }

  private static Map<Long, List<Row>> bySource(List<Row> rows) {
    return rows.stream()
        .sorted(Comparator.comparingInt(row -> row.<Integer>getAs("rank")))
        .collect(Collectors.groupingBy(row -> row.getLong(0)));
  }

  /** The rows of the points' file whose ids leave a remainder, and some more. */
  private static Path some(String name, int every, int remainder, String more) throws IOException {
    List<String> all = Files.readAllLines(TestData.MOONS);
    List<String> lines = new ArrayList<>(all.subList(0, 1));
    for (int id = remainder; id < POINTS.size(); id += every) {
      lines.add(all.get(id + 1));
    }
    return Files.writeString(folder.resolve(name), String.join("\n", lines) + "\n" + more);
  }

  /** The routes from a point over a model's stored links, by Bellman and Ford. */
  private static Map<Long, Double> routes(Path from, long source) {
    ModelFolder.Opened opened = ModelFolder.read(new Configuration(), from.toString());
    PointGraph graph = opened.graph().read();
    LinkTable links = graph.points().links();
    KeyIndex vertices = KeyIndex.of(graph.points().keys());
    long seed = opened.contents().samples().part().seed();
    double[] routes = new double[links.size()];
    Arrays.fill(routes, Double.POSITIVE_INFINITY);
    routes[vertices.find(Sample.key(POINTS.get(source), seed))] = 0;
    for (int round = 0; round < 200; round++) {
      for (int i = 0; i < routes.length; i++) {
        for (int link = links.graph().starts()[i]; link < links.graph().starts()[i + 1]; link++) {
          routes[i] =
              Math.min(routes[i], routes[links.graph().targets()[link]] + graph.costs()[link]);
        }
      }
    }
    Map<Long, Double> byId = new TreeMap<>();
    POINTS.forEach((id, point) -> byId.put(id, routes[vertices.find(Sample.key(point, seed))]));
    return byId;
  }

  @Test
  void everyFormOfATableHasTheShortestRoutesOverTheLinksOfAllPoints() throws IOException {
    Map<Long, Double> routes = routes(model, 40);
    Map<Long, List<Row>> nearest = bySource(table(model, TestData.MOONS, "--top-k", 7));
    assertThat(nearest).hasSize(860);
    assertThat(nearest.get(40L).stream().map(row -> row.getDouble(2)))
        .isEqualTo(routes.values().stream().sorted().skip(1).limit(7).toList());

    Path few = some("few.csv", 40, 0, ODD_ROWS);
    List<Row> across = table(model, TestData.MOONS, "--to", few, "--bridge-gaps");
    List<Row> within = table(model, few, "--bridge-gaps");
    assertThat(across).hasSize(860 * 24);
    assertThat(within).hasSize(24 * 23 / 2).allMatch(row -> row.getLong(0) < row.getLong(1));
    assertThat(outcome.err()).doesNotContain("no links");
    for (Row row : Stream.concat(across.stream(), within.stream()).toList()) {
      long source = row.getLong(0);
      long target = row.getLong(1);
      if (source > 900 || target > 900) {
        assertThat(row.getString(3))
            .isEqualTo(source == 901 || target == 901 ? "invalid" : "off_manifold");
      } else if (source == 40 || target == 40) {
        long other = source + target - 40;
        assertThat(row.getDouble(2)).isCloseTo(routes.get(other), withinPercentage(1e-9));
        assertThat(row.getString(3).equals("converged"))
            .isEqualTo(other < 800 && isJoined(other, routes));
      }
    }
  }

  /** A bridge costs more than twice any route within a piece, so the costs show the pieces. */
  private static boolean isJoined(long id, Map<Long, Double> routes) {
    double[] sorted = routes.values().stream().mapToDouble(route -> route).sorted().toArray();
    return routes.get(id) <= 2 * sorted[399];
  }

  @Test
  void pointsThatTrainingNeverSawAreLinkedToAllOthers() throws IOException {
    Path half = folder.resolve("half");
    train(some("even.csv", 2, 0, ""), half, "--graph-only", "--model-points", 100).assertDone();
    Map<Long, List<Row>> nearest =
        bySource(table(half, some("all.csv", 1, 0, ODD_ROWS), "--top-k", 10));
    assertThat(outcome.err()).containsPattern("4[23]\\d points have no links");
    assertThat(nearest.get(901L)).hasSize(10).allMatch(row -> row.getString(3).equals("invalid"));
    assertThat(nearest.get(902L))
        .hasSize(10)
        .allMatch(
            row -> row.getString(3).equals(row.getLong(1) == 901 ? "invalid" : "off_manifold"));
    // The metric reorders the nearest, and does so alike for the even ids, which training saw.
    Map<Long, Long> withTheirNearest =
        POINTS.keySet().stream()
            .filter(
                id -> {
                  long first = straight(id).get(0);
                  return nearest.get(id).stream().anyMatch(row -> row.getLong(1) == first);
                })
            .collect(Collectors.groupingBy(id -> id % 2, Collectors.counting()));
    assertThat(withTheirNearest.get(1L))
        .isGreaterThan(430 * 3 / 4)
        .isCloseTo(withTheirNearest.get(0L), withinPercentage(10));
  }

  private static List<Long> straight(long source) {
    return POINTS.keySet().stream()
        .filter(id -> id != source)
        .sorted(
            Comparator.comparingDouble(id -> Vectors.distance(POINTS.get(id), POINTS.get(source))))
        .toList();
  }

  private static <T> T withRoomFor(int points, Supplier<T> work) {
    TestSpark.session().conf().set(GraphMemory.SETTING, points);
    try {
      return work.get();
    } finally {
      TestSpark.session().conf().unset(GraphMemory.SETTING);
    }
  }

  @Test
  void beyondTheClustersMemoryATableRanksByStraightLinesAndSaysSo() throws IOException {
    Path bare = folder.resolve("bare");
    Path all = some("all.csv", 1, 0, "901,0,NaN,0,0,0,0,0\n");
    assertThat(
            withRoomFor(500, () -> train(all, bare, "--graph-only", "--model-points", 150)).out())
        .contains("Warning: The model has the links of only its own 150 points");
    Map<Long, List<Row>> nearest = bySource(withRoomFor(500, () -> table(bare, all, "--top-k", 4)));
    assertThat(outcome.err()).contains("Warning: this table ranks by straight lines");
    assertThat(nearest.get(901L)).hasSize(4).allMatch(row -> row.getString(3).equals("invalid"));
    for (long id : POINTS.keySet()) {
      assertThat(nearest.get(id).stream().map(row -> row.getLong(1)))
          .isEqualTo(straight(id).subList(0, 4));
      assertThat(nearest.get(id)).allMatch(row -> row.<Boolean>getAs("estimate"));
    }
    // With room for them, the table links its points itself.
    assertThat(table(bare, all, "--top-k", 4)).noneMatch(row -> row.<Boolean>getAs("estimate"));
    assertThat(outcome.err()).contains("860 points have no links");
  }

  @Test
  void aCommandThatNeedsTheNetworkSaysHowToAddItAndThatKeepsTheGraph() throws IOException {
    Path whole = folder.resolve("whole");
    Object[] solve = {
      "solve",
      "--points",
      TestData.MOONS,
      "--pairs",
      "random:5",
      "--output",
      folder.resolve("paths"),
      "--model",
      model
    };
    Outcome refused = Outcome.of(solve);
    assertThat(refused.code()).isEqualTo(2);
    assertThat(refused.err())
        .contains("--graph-only", "geodesic train --input POINTS --graph MODEL");
    assertThat(train(some("odd.csv", 2, 1, ""), whole, "--graph", model).err())
        .contains("not built from these points");

    train(TestData.MOONS, whole, "--graph", model, "--steps", 100, "--width", 16).assertDone();
    solve[solve.length - 1] = whole;
    Outcome.of(solve).assertDone();
    assertThat(table(whole, TestData.MOONS, "--top-k", 3))
        .containsExactlyInAnyOrderElementsOf(table(model, TestData.MOONS, "--top-k", 3));
  }

  @Test
  void aSavedStageAndASavedFolderKeepTheGraph() throws IOException {
    String stage = folder.resolve("stage").toString();
    Geodesics.load(TestSpark.session(), model.toString()).model().write().save(stage);
    Path copy = folder.resolve("copy");
    Geodesics.of(ProjectionModel.load(stage)).save(TestSpark.session(), copy.toString(), false);
    assertThat(routes(copy, 3)).isEqualTo(routes(model, 3));
  }

  @Test
  void evaluateScoresTheRoutesOverAllPoints() {
    Path scores = folder.resolve("scores");
    Outcome scored =
        Outcome.of("evaluate", "--model", model, "--points", TestData.MOONS, "--output", scores);
    assertThat(scored.assertDone().out() + scored.err())
        .contains("over the links of all the training points", "no network");
  }

  @Test
  void aGraphOfFormat1GivesTheTableThatItGave() throws IOException {
    Path stored = TestData.MOONS_MODEL.resolveSibling("v3-graph");
    List<String> rows =
        table(stored, some("fifth.csv", 5, 0, ""), "--top-k", 1).stream()
            .sorted(Comparator.comparingLong(row -> row.getLong(0)))
            .map(row -> row.getLong(0) + "," + row.getLong(1) + "," + row.getDouble(2))
            .toList();
    assertThat(outcome.err()).doesNotContain("no links");
    List<String> expected = Files.readAllLines(stored.resolveSibling("v3-graph-nearest.csv"));
    assertThat(rows).hasSameSizeAs(expected);
    for (int n = 0; n < rows.size(); n++) {
      assertThat(numbers(rows.get(n))).containsExactly(numbers(expected.get(n)));
    }
  }

  private static double[] numbers(String line) {
    return Arrays.stream(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
  }

  @Test
  void aDamagedGraphIsRefusedByName() throws IOException {
    Path damaged = folder.resolve("damaged");
    FileUtils.copyDirectory(model.toFile(), damaged.toFile());
    Path file = damaged.resolve("graph/part-00000.safetensors");
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 5000));
    assertThat(distances(damaged, TestData.MOONS, "--top-k", 3).err())
        .contains("damaged: graph/part-00000.safetensors");
  }
}
