package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Sphere;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import geodesic.spark.Unbroadcast;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands on points that are not broadcast, beside the same commands on points that are. */
class LargeTablesTest {
  @TempDir Path folder;

  private List<Row> table(Object[] command, Object... more) {
    Path out = folder.resolve("out");
    Outcome.of(
            Stream.of(command, more, new Object[] {"--output", out, "--overwrite"})
                .flatMap(Arrays::stream)
                .toArray())
        .assertDone();
    return TestSpark.session().read().parquet(out.toString()).collectAsList();
  }

  private List<Row> unbroadcast(Object[] command, Object... more) {
    return Unbroadcast.get(() -> table(command, more));
  }

  private void assertSameTable(String limit, Object[] command, Object... more) {
    List<String> whole = table(command, more).stream().map(Row::toString).sorted().toList();
    assertThat(
            Unbroadcast.withLimit(limit, () -> table(command, more)).stream()
                .map(Row::toString)
                .sorted()
                .toList())
        .isNotEmpty()
        .isEqualTo(whole);
  }

  private static Object[] onMoons(String command, Path points) {
    return new Object[] {command, "--model", TestData.MOONS_MODEL, "--points", points};
  }

  /**
   * Every n-th of the model's points, of which two in three are moved off it, and two that are no
   * ends.
   */
  private Path moons(String name, int step, IntFunction<String> label) throws IOException {
    List<String> all = Files.readAllLines(TestData.MOONS);
    List<String> lines =
        new ArrayList<>(List.of(all.get(0), "900,0,NaN,0,0,0,0,0", "901,,9,9,9,9,9,9"));
    for (int id = 0; id < all.size() - 1; id += step) {
      String[] cells = all.get(id + 1).split(",", 4);
      lines.add(
          id
              + ","
              + label.apply(id)
              + ","
              + (Double.parseDouble(cells[2]) + 0.01 * (id % 3))
              + ","
              + cells[3]);
    }
    return Files.write(folder.resolve(name), lines);
  }

  private static String classOf(int id) {
    return Integer.toString(id / 400);
  }

  private static List<String> sorted(List<Row> rows) {
    return rows.stream().map(Row::toString).sorted().toList();
  }

  @Test
  void nearestTargetsByBlocksAreThoseOfOneSearch() throws IOException {
    Path points = moons("points.csv", 1, LargeTablesTest::classOf);
    Object[] routes = {"--metric", "diffusion", "--top-k", 7};
    assertThat(sorted(unbroadcast(onMoons("distances", points), routes)))
        .hasSize(862 * 7)
        .isEqualTo(sorted(table(onMoons("distances", points), routes)));

    // More than a block holds, and more than the far clump has.
    Object[] many = {"--metric", "diffusion", "--bridge-gaps", "--top-k", 200, "--to", points};
    Path few = moons("few.csv", 41, id -> "a");
    assertThat(sorted(unbroadcast(onMoons("distances", few), many)))
        .isEqualTo(sorted(table(onMoons("distances", few), many)));

    // The far clump's rows are filled with targets that cannot be reached.
    assertSameTable(
        "0", onMoons("distances", few), "--metric", "diffusion", "--top-k", 70, "--to", points);

    Path sphere =
        TestData.csv(
            folder.resolve("sphere.csv"),
            new Sphere(3, 1).sample(700, 1),
            "700,NaN,0,0",
            "701,0,0,7");
    Object[] solved = {
      "distances", "--model", TestData.SPHERE_MODEL, "--points", sphere, "--top-k", 3
    };
    assertThat(sorted(unbroadcast(solved))).hasSize(702 * 3).isEqualTo(sorted(table(solved)));
  }

  @Test
  void estimatesByBlocksAreNotCheckedOnPointsAgainstThemselves() throws IOException {
    Object[] command =
        ArrayUtils.addAll(
            onMoons("distances", moons("points.csv", 1, id -> "a")),
            "--fast",
            "--top-k",
            2,
            "--output",
            folder.resolve("out"));
    String told = Unbroadcast.get(() -> Outcome.of(command)).assertDone().out();
    Matcher worst = Pattern.compile("the worst is ([\\d.]+)%").matcher(told);
    assertThat(worst.find()).as(told).isTrue();
    assertThat(Double.parseDouble(worst.group(1))).isLessThan(50);
  }

  @Test
  void aGridOfBlocksGivesEachPairOnce() throws IOException {
    Path points = moons("points.csv", 2, id -> "a");
    Path few = moons("few.csv", 41, id -> "a");
    assertSameTable("0", onMoons("distances", points), "--metric", "diffusion");
    assertSameTable("0", onMoons("distances", few), "--metric", "diffusion", "--to", points);
    // At this limit only the few are broadcast.
    assertSameTable("20k", onMoons("distances", points), "--metric", "diffusion", "--to", few);
    assertSameTable(
        "20k", onMoons("distances", points), "--metric", "diffusion", "--to", few, "--top-k", 2);
  }

  private static Map<String, Long> classCounts(List<Row> samples) {
    return samples.stream()
        .collect(Collectors.groupingBy(row -> row.get(5).toString(), Collectors.counting()));
  }

  @Test
  void poolsGiveEachClassItsSamplesFromAllItsPoints() throws IOException {
    Object[] command =
        ArrayUtils.addAll(
            onMoons("augment", moons("points.csv", 1, LargeTablesTest::classOf)),
            "--label-column",
            "label",
            "--count",
            1500);
    for (Object[] options : new Object[][] {{}, {"--balance"}}) {
      List<Row> samples = unbroadcast(command, options);
      assertThat(samples.stream().map(row -> row.getLong(0)).sorted())
          .isEqualTo(LongStream.range(0, 1500).boxed().toList());
      assertThat(samples).allMatch(row -> row.getLong(1) / 400 == row.getLong(2) / 400);
      assertThat(
              samples.stream().flatMap(row -> Stream.of(row.get(1), row.get(2))).distinct().count())
          .isGreaterThan(700);
      assertThat(classCounts(samples)).isEqualTo(classCounts(table(command, options)));
    }
    assertThat(unbroadcast(command, "--between", "classes", "--bridge-gaps"))
        .hasSize(1500)
        .allMatch(row -> !row.get(6).equals(row.get(7)));
  }

  @Test
  void poolsKeepNeighboursTogether() throws IOException {
    double[][] points = new Sphere(3, 1).sample(2000, 1);
    Object[] command = {
      "augment",
      "--model",
      TestData.SPHERE_MODEL,
      "--points",
      TestData.csv(folder.resolve("sphere.csv"), points),
      "--neighbours",
      3,
      "--count",
      400
    };
    long amongTrueNearest =
        unbroadcast(command).stream()
            .filter(
                row -> {
                  double[] own = points[(int) row.getLong(row.getDouble(3) <= 0.5 ? 1 : 2)];
                  double apart =
                      Vectors.distance(points[(int) row.getLong(1)], points[(int) row.getLong(2)]);
                  return Arrays.stream(points)
                          .filter(other -> Vectors.distance(own, other) < apart)
                          .count()
                      <= 3;
                })
            .count();
    // A random pool of 128 would hold a true neighbour for a sixteenth of them.
    assertThat(amongTrueNearest).isGreaterThan(300);
  }

  @Test
  void labelsSpreadInEveryPool() throws IOException {
    Path points = moons("points.csv", 1, id -> id % 40 == 0 ? classOf(id) : "");
    Object[] command =
        ArrayUtils.addAll(
            onMoons("augment", points),
            "--label-column",
            "label",
            "--between",
            "unlabelled",
            "--count",
            600);
    ToLongFunction<List<Row>> rightTargets =
        samples ->
            samples.stream()
                .filter(
                    row -> row.getLong(1) / 400 == row.getLong(2) / 400 && row.getLong(2) % 40 != 0)
                .map(row -> row.get(2))
                .distinct()
                .count();
    long inOnePool = rightTargets.applyAsLong(table(command));
    assertThat(inOnePool).isGreaterThan(250);
    assertThat(rightTargets.applyAsLong(unbroadcast(command)))
        .isCloseTo(inOnePool, withinPercentage(10));
  }

  @Test
  void aDryRunWritesNothingAndTellsTheSizeOfTheRealRun() throws IOException {
    Path points = moons("points.csv", 1, id -> "a");
    for (Object[] command :
        new Object[][] {
          ArrayUtils.addAll(onMoons("solve", points), "--pairs", "random:1000"),
          ArrayUtils.addAll(onMoons("augment", points), "--count", 2000),
          ArrayUtils.addAll(onMoons("distances", points), "--metric", "diffusion"),
          ArrayUtils.addAll(onMoons("distances", points), "--metric", "diffusion", "--top-k", 20)
        }) {
      Path out = folder.resolve("dry");
      String told =
          Outcome.of(ArrayUtils.addAll(command, "--output", out, "--dry-run")).assertDone().out();
      assertThat(out).doesNotExist();
      int rows = table(command).size();
      assertThat(told).contains(String.format(Locale.ROOT, "%,d ", rows), "tasks", "memory");
      assertThat(told).containsPattern("speed +[1-9]\\d* \\w+ a second on one core");
      Matcher size = Pattern.compile("output +([\\d.]+) ([kM])B").matcher(told);
      assertThat(size.find()).as(told).isTrue();
      double bytes = Double.parseDouble(size.group(1)) * (size.group(2).equals("k") ? 1e3 : 1e6);
      assertThat(bytes)
          .isCloseTo(
              (double) FileUtils.sizeOfDirectory(folder.resolve("out").toFile()),
              withinPercentage(25));
    }
    Outcome.of(
            ArrayUtils.addAll(
                onMoons("mean", points), "--output", folder.resolve("dry"), "--dry-run"))
        .assertRefused("--dry-run is not for means");
  }
}
