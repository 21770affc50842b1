package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import geodesic.internal.linalg.Vectors;
import geodesic.spark.TestSpark;
import geodesic.spark.internal.jobs.evaluate.Evaluation;
import geodesic.spark.internal.jobs.table.BroadcastLimit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands on tables whose labels, columns or copies once gave a wrong result in silence. */
class LabelsAndColumnsTest {
  private static final int POINTS = 300;

  @TempDir static Path folder;

  /** Normal in five columns of different spreads. The sixth is 0 or 1. */
  private static final double[][] ROWS = new double[POINTS][];

  private static Path model;

  @BeforeAll
  static void train() throws IOException {
    TestSpark.session();
    Random random = new Random(1);
    Arrays.setAll(
        ROWS,
        i ->
            IntStream.range(0, 6)
                .mapToDouble(c -> c == 5 ? random.nextInt(2) : (c + 4) * random.nextGaussian())
                .toArray());
    model = folder.resolve("model");
    Outcome.of(
            "train",
            "--input",
            table("train", 1, 0, i -> ""),
            "--columns",
            "a..smoker",
            "--steps",
            50,
            "--model",
            model)
        .assertDone();
  }

  /**
   * Each row so many times with noise, and with the columns in the reverse order unless it is for
   * training.
   */
  private static Path table(String name, int times, double noise, IntFunction<String> label)
      throws IOException {
    Random random = new Random(2);
    List<String> lines = new ArrayList<>();
    for (int n = -1; n < POINTS * times; n++) {
      List<String> cells = new ArrayList<>(List.of("a", "b", "c", "d", "e", "smoker"));
      for (int c = 0; c < 6 && n >= 0; c++) {
        cells.set(c, Double.toString(ROWS[n / times][c] + noise * random.nextGaussian()));
      }
      if (!name.equals("train")) {
        Collections.reverse(cells);
      }
      lines.add(String.join(",", cells) + "," + (n < 0 ? "label" : label.apply(n / times)));
    }
    return Files.write(folder.resolve(name + ".csv"), lines);
  }

  private static Outcome augment(Path points, String output, Object... more) {
    Object[] words = {
      "augment",
      "--model",
      model,
      "--points",
      points,
      "--label-column",
      "label",
      "--count",
      40,
      "--output",
      folder.resolve(output)
    };
    return Outcome.of(Stream.concat(Stream.of(words), Stream.of(more)).toArray()).assertDone();
  }

  private static List<Row> rows(String table) {
    return TestSpark.session()
        .read()
        .parquet(folder.resolve(table).toString())
        .orderBy("id")
        .collectAsList();
  }

  @Test
  void minusOneGetsNoSamplesUnlessItIsSaidToBeAClass() throws IOException {
    Path points = table("marked", 1, 0, i -> Integer.toString(i % 4 - 1));

    assertThat(augment(points, "detected").err())
        .contains(
            "'-1' in the column label is taken for no label, in 75 rows",
            "only 0 and 1 in smoker",
            "Coordinates: a, b, c, d, e, smoker");
    assertThat(rows("detected"))
        .extracting(row -> row.<Long>getAs("label"))
        .containsOnly(0L, 1L, 2L);
    assertThat(augment(points, "stated", "--missing-labels", "").err())
        .doesNotContain("--missing-labels");
    assertThat(rows("stated")).extracting(row -> row.<Long>getAs("label")).contains(-1L);
  }

  @Test
  void aSavedPcaTakesItsColumnsByName() throws IOException {
    Path pca = folder.resolve("pca");
    Outcome.of(
            "encode",
            "--input",
            folder.resolve("train.csv"),
            "--columns",
            "a..smoker",
            "--encoder",
            "pca:2",
            "--output",
            pca)
        .assertDone();
    Outcome.of(
            "encode",
            "--input",
            table("reversed", 1, 0, i -> ""),
            "--encoder",
            pca,
            "--output",
            folder.resolve("again"))
        .assertDone();

    assertThat(rows("again")).isEqualTo(rows("pca"));
  }

  @Test
  void randomLabelsScoreAsChanceHoweverOftenARowIsThere() throws IOException {
    int[] labels = new Random(3).ints(POINTS, 0, 4).toArray();
    Path points = table("thrice", 3, 0.01, i -> i < 40 ? "NA" : "c" + labels[i]);
    Path output = folder.resolve("evaluation");
    Outcome.of("evaluate", "--model", model, "--points", points, "--output", output).assertDone();

    Evaluation found =
        Evaluation.read(new Configuration(), new org.apache.hadoop.fs.Path(output.toString()));
    assertThat(found.points()).isBetween(250, 260);
    assertThat(found.classes()).isEqualTo(4);
    assertThat(found.comparisons())
        .flatExtracting(Evaluation.Comparison::scores)
        .allMatch(one -> one.score() < 35);
  }

  @Test
  void theCheckOfSpreadingLeavesARowOutWithItsCopy() throws IOException {
    Path points = table("twice", 2, 0.01, i -> i < 40 ? "c" + i % 4 : "");

    assertThat(augment(points, "spread", "--between", "unlabelled").err())
        .containsPattern("Warning: Left out in turn, 1?\\d of (39|40) labelled");
  }

  private static List<Row> nearest(Path points, String output, Object... more) {
    Object[] words = {
      "distances",
      "--model",
      model,
      "--points",
      points,
      "--metric",
      "diffusion",
      "--bridge-gaps",
      "--top-k",
      5,
      "--output",
      folder.resolve(output)
    };
    Outcome.of(Stream.concat(Stream.of(words), Stream.of(more)).toArray()).assertDone();
    return TestSpark.session()
        .read()
        .parquet(folder.resolve(output).toString())
        .orderBy("source", "rank")
        .collectAsList();
  }

  @Test
  void distancesCarryColumnsOfBothEndsAndTheReportShowsTheSameNeighbours() throws IOException {
    Path points = table("named", 1, 0, i -> "row " + i);
    List<Row> rows = nearest(points, "carried", "--carry", "label");
    assertThat(rows)
        .hasSize(5 * POINTS)
        .allSatisfy(
            row -> {
              assertThat(row.<String>getAs("source_label")).isEqualTo("row " + row.get(0));
              assertThat(row.<String>getAs("target_label")).isEqualTo("row " + row.get(1));
            });
    TestSpark.session().conf().set(BroadcastLimit.SETTING, "1000");
    try {
      assertThat(nearest(points, "shuffled", "--carry", "label")).isEqualTo(rows);
    } finally {
      TestSpark.session().conf().unset(BroadcastLimit.SETTING);
    }
    Outcome.of(
            "distances",
            "--model",
            model,
            "--points",
            points,
            "--carry",
            "txt",
            "--output",
            folder.resolve("no"))
        .assertRefused("--carry", "'txt'", "label");

    Outcome.of(
            "solve",
            "--model",
            model,
            "--points",
            points,
            "--pairs",
            "random:5",
            "--metric",
            "diffusion",
            "--output",
            folder.resolve("paths"))
        .assertDone();
    Path page = folder.resolve("page.html");
    Outcome.of(
            "report",
            "--model",
            model,
            "--paths",
            folder.resolve("paths"),
            "--points",
            points,
            "--output",
            page)
        .assertDone();
    JsonNode strips =
        new ObjectMapper()
            .readTree(
                StringUtils.substringBetween(
                    Files.readString(page), "application/json\">", "</script"))
            .path("neighbours");
    assertThat(strips).hasSize(4);
    for (JsonNode strip : strips) {
      int query =
          Integer.parseInt(
              StringUtils.substringBetween(strip.path("caption").asText(), "Point ", ","));
      Stream<Object> along = rows.subList(5 * query, 5 * query + 5).stream().map(row -> row.get(1));
      Stream<Integer> straight =
          IntStream.range(0, POINTS)
              .boxed()
              .sorted(Comparator.comparingDouble(i -> Vectors.distance(ROWS[i], ROWS[query])))
              .limit(6);
      assertThat(strip.at("/rows/0/texts"))
          .extracting(JsonNode::asText)
          .isEqualTo(shown(Stream.concat(Stream.of(query), along)));
      assertThat(strip.at("/rows/1/texts")).extracting(JsonNode::asText).isEqualTo(shown(straight));
    }
  }

  private static List<String> shown(Stream<?> ids) {
    return ids.map(id -> "Point " + id + " [row " + id + "]").toList();
  }
}
