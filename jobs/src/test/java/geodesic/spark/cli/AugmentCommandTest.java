package geodesic.spark.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.internal.linalg.Vectors;
import geodesic.manifold.Sphere;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import geodesic.spark.encode.Pca;
import geodesic.spark.internal.io.Coordinates;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Samples on the learned unit sphere, where a geodesic is a great circle. */
class AugmentCommandTest {
  @TempDir Path folder;
  private final double[][] sphere = new Sphere(3, 1).sample(200, 6);
  private Path points;
  private Outcome outcome;

  private String label(long id) {
    return sphere[(int) id][2] > 0.6 ? "North cap" : "rest";
  }

  @BeforeEach
  void writePoints() throws IOException {
    List<String> lines =
        new ArrayList<>(List.of("id,a,b,c,kind", "200,4,4,4,rest", "201,NaN,0,0,rest"));
    for (int i = 0; i < sphere.length; i++) {
      lines.add(i + "," + sphere[i][0] + "," + sphere[i][1] + "," + sphere[i][2] + "," + label(i));
    }
    points = Files.write(folder.resolve("points.csv"), lines);
  }

  private List<Row> samples(int count, Object... options) {
    Stream<Object> start =
        Stream.of(
            "augment",
            "--model",
            TestData.SPHERE_MODEL,
            "--points",
            points,
            "--count",
            count,
            "--output",
            folder.resolve("out"),
            "--overwrite");
    outcome = Outcome.of(Stream.concat(start, Stream.of(options)).toArray()).assertDone();
    List<Row> rows = read("out");
    assertThat(rows.stream().map(row -> row.getLong(0)))
        .containsExactlyInAnyOrderElementsOf(LongStream.range(0, count).boxed().toList());
    return rows;
  }

  private List<Row> read(String name) {
    return TestSpark.session().read().parquet(folder.resolve(name).toString()).collectAsList();
  }

  private double angle(Row row) {
    return Math.acos(Vectors.dot(sphere[(int) row.getLong(1)], sphere[(int) row.getLong(2)]));
  }

  /**
   * How far a sample is from where its t puts it. Near opposite points, any great circle will do.
   */
  private double miss(Row row) {
    double angle = angle(row);
    double t = row.getDouble(3);
    double[] truth = new double[3];
    Vectors.add(truth, Math.sin((1 - t) * angle) / Math.sin(angle), sphere[(int) row.getLong(1)]);
    Vectors.add(truth, Math.sin(t * angle) / Math.sin(angle), sphere[(int) row.getLong(2)]);
    return angle > 2.5 ? 0 : Vectors.distance(truth, Coordinates.of(row, 4));
  }

  @Test
  void samplesLieOnTheGreatCircleAtTheirTAndFollowTheSeed() {
    List<Row> rows = samples(400, "--segments", 2);
    // The fixture is coarse: it is itself up to 0.013 from the sphere. A chord would be 0.3 from
    // it.
    assertThat(rows)
        .allSatisfy(
            row -> {
              double[] z = Coordinates.of(row, 4);
              double gone = Math.acos(Vectors.dot(sphere[(int) row.getLong(1)], Vectors.unit(z)));
              assertThat(Vectors.norm(z)).isCloseTo(1, within(0.015));
              assertThat(gone / angle(row)).isCloseTo(row.getDouble(3), within(0.01));
              assertThat(miss(row)).isLessThan(0.06);
            });
    assertThat(outcome.out()).contains("drawn again");
    assertThat(outcome.err()).contains("1 point(s) are not finite");
    assertThat(samples(400, "--segments", 2)).containsExactlyInAnyOrderElementsOf(rows);
    assertThat(samples(20, "--seed", 1)).doesNotContainAnyElementsOf(rows);
  }

  @Test
  void balancingLevelsTheClassesAndStaysWithinThem() {
    long north = LongStream.range(0, 200).filter(id -> !label(id).equals("rest")).count();
    List<Row> rows = samples(199, "--label-column", "kind", "--balance");
    assertThat(rows)
        .allMatch(
            row ->
                label(row.getLong(1)).equals(row.getAs("kind"))
                    && label(row.getLong(2)).equals(row.getAs("kind")));
    assertThat(north + rows.stream().filter(row -> !row.getAs("kind").equals("rest")).count())
        .isEqualTo(200);
  }

  @Test
  void mixedClassesCarryTheirWeights() {
    assertThat(samples(60, "--label-column", "kind", "--between", "classes", "--t", "beta:2"))
        .allSatisfy(
            row -> {
              double t = row.getDouble(3);
              assertThat(
                      List.of(row.<String>getAs("source_label"), row.<String>getAs("target_label")))
                  .containsExactly(label(row.getLong(1)), label(row.getLong(2)))
                  .doesNotHaveDuplicates();
              assertThat(row.<String>getAs("kind")).isEqualTo(label(row.getLong(t <= 0.5 ? 1 : 2)));
              assertThat(
                      List.of(
                          row.<Double>getAs("source_weight"), row.<Double>getAs("target_weight")))
                  .containsExactly(1 - t, t);
            });
  }

  @Test
  void extrapolatesBeyondANeighbour() {
    assertThat(samples(40, "--neighbours", 3, "--extrapolate", 2))
        .allSatisfy(
            row -> {
              double[] own = sphere[(int) row.getLong(2)];
              assertThat(
                      Arrays.stream(sphere)
                          .filter(p -> Vectors.dot(p, own) > Math.cos(angle(row)) + 1e-9))
                  .hasSizeLessThanOrEqualTo(3);
              assertThat(row.getDouble(3)).isBetween(1.0, 3.0);
              assertThat(miss(row)).isLessThan(0.02);
            });
  }

  @Test
  void refusesPointsOfAnotherModelAndOptionsThatNeedLabels() throws IOException {
    Path far = TestData.csv(folder.resolve("far.csv"), new Sphere(3, 9).sample(5, 1));
    List<Object> start =
        List.of(
            "augment",
            "--model",
            TestData.SPHERE_MODEL,
            "--count",
            3,
            "--output",
            folder.resolve("out"),
            "--points",
            far);
    Outcome failed = Outcome.of(start.toArray());
    assertThat(failed.code()).isEqualTo(2);
    assertThat(failed.err()).contains("from the data", "belong to this model");
    assertThat(folder.resolve("out")).doesNotExist();
    Outcome.of(Stream.concat(start.stream(), Stream.of("--balance")).toArray())
        .assertRefused("--label-column");
  }

  /** The decoder is a PCA of images whose brightness is linear in a point of the sphere. */
  @Test
  void decodesSamplesAndPathsToDataAndImages() throws IOException {
    double[][] pixels = new double[60][64];
    for (int i = 0; i < pixels.length; i++) {
      double[] z = sphere[i];
      Arrays.setAll(pixels[i], p -> 0.5 + 0.3 * z[p % 3]);
    }
    Path pca = folder.resolve("pca");
    Outcome.of(
            "encode",
            "--input",
            TestData.csv(folder.resolve("pixels.csv"), pixels),
            "--encoder",
            "pca:3",
            "--output",
            pca)
        .assertDone();
    Pca saved = Pca.load(new Configuration(), pca.toString());

    for (Row row :
        samples(6, "--label-column", "kind", "--balance", "--decoder", pca, "--images")) {
      double[] x = Coordinates.of(row, row.fieldIndex("x"));
      assertThat(x).containsExactly(saved.decode(Coordinates.of(row, 4)), within(1e-6));
      assertThat(row.<String>getAs("image")).matches("_images/North-cap\\.\\w+/\\d\\.png");
      BufferedImage image =
          ImageIO.read(folder.resolve("out").resolve(row.<String>getAs("image")).toFile());
      assertThat(image.getRaster().getSample(3, 1, 0) / 255.0).isCloseTo(x[11], within(0.003));
    }

    Path pairs = Files.writeString(folder.resolve("pairs.csv"), "source,target\n1,2\n1,200\n");
    Outcome.of(
            "solve",
            "--model",
            TestData.SPHERE_MODEL,
            "--points",
            points,
            "--pairs",
            pairs,
            "--segments",
            12,
            "--output",
            folder.resolve("paths"))
        .assertDone();
    Outcome.of(
            "decode",
            "--paths",
            folder.resolve("paths"),
            "--decoder",
            pca,
            "--images",
            "--output",
            folder.resolve("frames"))
        .assertDone();
    List<Row> frames = read("frames");
    assertThat(
            frames.stream()
                .map(
                    row ->
                        row.getAs("status").equals("off_manifold")
                            + " "
                            + row.getAs("t")
                            + " "
                            + row.getAs("image")))
        .hasSize(14)
        .contains(
            "true null null", "false 0.25 _images/1/2/03.png", "false 1.0 _images/1/2/12.png");
    Row last =
        frames.stream()
            .filter(row -> Objects.equals(row.getAs("node"), 12))
            .findAny()
            .orElseThrow();
    assertThat(Coordinates.of(last, last.fieldIndex("x")))
        .containsExactly(saved.decode(sphere[2]), within(1e-6));

    Outcome.of("decode", "--input", points, "--decoder", pca, "--output", folder.resolve("data"))
        .assertDone();
    assertThat(read("data")).hasSize(202).filteredOn(row -> row.getAs("x") == null).hasSize(1);
  }
}
