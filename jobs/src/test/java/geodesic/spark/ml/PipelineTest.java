package geodesic.spark.ml;

import static geodesic.spark.ml.Frames.RESOURCES;
import static geodesic.spark.ml.Frames.assertRefused;
import static geodesic.spark.ml.Frames.sql;
import static geodesic.spark.ml.Frames.text;
import static org.apache.spark.sql.functions.col;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import geodesic.solver.Algorithm;
import geodesic.solver.SolverOptions;
import geodesic.spark.TestData;
import geodesic.spark.TestSpark;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.functions;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PipelineTest {
  private static final String ENDS = "select array(1d, 0, 0) source, array(0, 0.6f, 0.8f) target";

  @TempDir Path folder;

  /** Pairs on a unit circle that lies askew in four dimensions, up to 2.5 radians apart. */
  private static Dataset<Row> circle(int count) {
    Dataset<Row> pairs =
        sql(
            """
            select arc, array(cos(a) * 0.6, sin(a), cos(a) * 0.8, 7) `from.x`,
              array(cos(a + arc) * 0.6, sin(a + arc), cos(a + arc) * 0.8, 7) y
            from (select id * 2.4d a, 0.5d + id % 5 / 2 arc from range(0, COUNT, 1, 2))"""
                .replace("COUNT", "" + count));
    return pairs.withColumn("y", functions.array_to_vector(col("y")));
  }

  /** Applies a saved pipeline to the circle, and writes the rows to a file. */
  public static void main(String[] args) throws IOException {
    Dataset<Row> pairs = circle(20);
    Files.write(Path.of(args[1]), text(PipelineModel.load(args[0]).transform(pairs)));
    TestSpark.session().stop();
  }

  @Test
  void aFittedPipelineFindsArcsAndGivesTheSameRowsInANewJvm() throws Exception {
    Pipeline pipeline =
        new Pipeline()
            .setStages(
                new PipelineStage[] {
                  new LatentEncoder()
                      .setEncoder("pca:2")
                      .setInputCols("from.x", "y")
                      .setOutputCols("source", "target"),
                  new ProjectionEstimator().setInputCol("source").setSteps(400).setSeed(1L << 40),
                  new GeodesicTransformer().setSegments(8)
                });
    Dataset<Row> training = circle(600);
    pipeline.save(folder.resolve("unfitted").toString());
    PipelineModel model = Pipeline.load(folder.resolve("unfitted").toString()).fit(training);
    Dataset<Row> result = model.transform(circle(20));
    assertThat(result.schema()).isEqualTo(model.transformSchema(training.schema()));
    assertThat(result.columns())
        .isEqualTo(pipeline.transformSchema(training.schema()).fieldNames());
    assertThat(result.select("status", "length", "arc", "path").collectAsList())
        .hasSize(20)
        .allSatisfy(
            row -> {
              assertThat(row.getString(0)).isEqualTo("converged");
              assertThat(row.getDouble(1) / row.getDouble(2)).isCloseTo(1, within(0.02));
              assertThat(row.getList(3)).hasSize(9);
            });

    Path saved = folder.resolve("a pipeline");
    model.save(saved.toString());
    Path rows = folder.resolve("rows.jsonl");
    List<String> command = new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java"));
    // The same flags choose the same kernel, whose rounding is part of the rows.
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(flag -> flag.startsWith("--add-") || flag.startsWith("-XX:"))
        .forEach(command::add);
    String classes = System.getProperty("java.class.path");
    command.addAll(List.of("-cp", classes, getClass().getName(), saved + "", rows + ""));
    Path log = folder.resolve("log");
    ProcessBuilder jvm = new ProcessBuilder(command).redirectErrorStream(true);
    assertThat(jvm.redirectOutput(log.toFile()).start().waitFor())
        .as(Files.readString(log))
        .isZero();
    assertThat(Files.readAllLines(rows)).isEqualTo(text(result));
  }

  @Test
  void everyRowStaysWithItsOwnColumnsAndAStatus() {
    Dataset<Row> rows =
        sql(
            """
            select * from values ('a', array(1.02d, 0, 0), array(0, 1, 0)), ('b', null, array(0, 1, 0)),
              ('c', array(9d, 9, 9), array(0, 1, 0)) as t(status, `c1```, z)""");
    ProjectionModel projection = Frames.sphere().model().setInputCol("c1`").setOutputCol("p");
    GeodesicTransformer geodesics = new GeodesicTransformer().setSourceCol("c1`").setTargetCol("Z");
    assertRefused(() -> geodesics.transformSchema(rows.schema()), "already", "'status'");
    geodesics.setOutputPrefix("g.");
    assertRefused(() -> geodesics.transform(rows), "setModel");
    Dataset<Row> projected = projection.copy(ParamMap.empty()).transform(rows);
    System.gc();
    List<Row> result = geodesics.transform(projected).collectAsList();
    for (String column : List.of("g.status", "p_status")) {
      assertThat(result.stream().map(row -> row.getAs("status") + " " + row.getAs(column)))
          .containsExactly("a converged", "b invalid", "c off_manifold");
    }
    assertThat(result.get(0).<Vector>getAs("p").toArray())
        .containsExactly(new double[] {1, 0, 0}, within(0.01));
    assertThat(result.get(0).<Double>getAs("p_distance")).isCloseTo(0.02, within(0.01));
    assertThat(result.get(0).<Double>getAs("g.length")).isCloseTo(Math.PI / 2, within(0.03));
  }

  @Test
  void savedStagesNeedNoneOfTheFilesThatTheyWereMadeFrom() throws IOException {
    Path encoder = Files.copy(Path.of(RESOURCES, "models/flat.onnx"), folder.resolve("e [1].onnx"));
    Path decoder = Files.copy(Path.of(RESOURCES, "decoders/image.onnx"), folder.resolve("d.onnx"));
    Dataset<Row> data = sql("select array_repeat(2, 12) features");
    String first = folder.resolve("encoder").toString();
    String second = folder.resolve("geodesics").toString();
    new LatentEncoder().setEncoder(encoder.toString()).fit(data).save(first);
    new GeodesicTransformer()
        .setModel(Frames.sphere().model())
        .setMetric("pullback")
        .setDecoder(decoder.toString())
        .save(second);
    Files.delete(encoder);
    Files.delete(decoder);
    GeodesicTransformer.load(second).write().overwrite().save(second);

    // The encoder gives the sum, and the sum weighted by position.
    assertThat(LatentEncoderModel.load(first).transform(data).first().<Vector>getAs("z").toArray())
        .containsExactly(24, 156);
    // The decoder shears the ends to (2, 0, 0.3) and (0.6, 0.6, 0.56), and keeps their directions.
    double angle = Math.acos((1.2 + 0.168) / Math.sqrt(4.09 * 1.0336));
    assertThat(
            GeodesicTransformer.load(second).transform(sql(ENDS)).first().<Double>getAs("length"))
        .isCloseTo(angle, within(0.01));
  }

  @Test
  void aPretrainedModelIsSavedWithItsStageAndKeepsTheRowsInOrder() throws IOException {
    Path models = Path.of(RESOURCES, "pretrained");
    JsonNode expected = new ObjectMapper().readTree(models.resolve("codes.json").toFile());
    Map<String, Dataset<Row>> inputs =
        Map.of(
            "text", sql("select * from values ('The cat sat'), ('a dog'), (null) as t(raw)"),
            "image",
                TestSpark.session()
                    .read()
                    .format("binaryFile")
                    .load(models + "/images")
                    .orderBy("path")
                    .limit(2)
                    .selectExpr("content raw")
                    .union(sql("select binary(null) raw")));
    for (String kind : inputs.keySet()) {
      File copy = folder.resolve(kind).toFile();
      FileUtils.copyDirectory(models.resolve(kind).toFile(), copy);
      String stage = folder.resolve(kind + "-stage").toString();
      new LatentEncoder()
          .setEncoder(copy.toString())
          .setInputCol("raw")
          .fit(inputs.get(kind))
          .save(stage);
      FileUtils.deleteDirectory(copy);
      LatentEncoderModel loaded = LatentEncoderModel.load(stage);
      List<Row> rows = loaded.transform(inputs.get(kind)).collectAsList();
      for (int i = 0; i < 2; i++) {
        double[] code =
            new ObjectMapper()
                .convertValue(expected.at("/" + kind + "/0/codes/" + i), double[].class);
        assertThat(rows.get(i).<Vector>getAs("z").toArray()).containsExactly(code, within(5e-3));
      }
      assertThat(rows.get(2).<Vector>getAs("z").apply(0)).isNaN();
      assertRefused(
          () -> loaded.transform(sql("select array(1) raw")), "vectors", "fitted to " + kind);
    }
    assertRefused(
        () -> Geodesics.encode(inputs.get("text"), "raw", "pca:1"), "pretrained", "pca:1");
    assertRefused(
        () -> Geodesics.encode(inputs.get("image"), "raw", models + "/text"), "no images");
  }

  @Test
  void qualityAndThePapersSolverAreParameters() {
    assertThat(new GeodesicTransformer().setQuality("high").solverOptions())
        .usingRecursiveComparison()
        .isEqualTo(SolverOptions.defaults().withTolerance(2e-5).withFineness(2));
    GeodesicTransformer paper = new GeodesicTransformer().setSolver("paper").setPenalties(50, 500);
    assertThat(paper.solverOptions().algorithm()).isEqualTo(Algorithm.PAPER);
    assertRefused(() -> paper.setBridgeGaps(true).solverOptions(), "bridgeGaps");
    assertRefused(() -> new GeodesicTransformer().setPenalties(1).solverOptions(), "two numbers");
    assertRefused(
        () -> new ProjectionEstimator().setQuality("best").fit(circle(1)), "fast", "'best'");
  }

  @Test
  void aSavedStageKeepsItsMesh() throws IOException {
    Path mesh = Files.writeString(folder.resolve("m.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    String stage = folder.resolve("shells").toString();
    new GeodesicTransformer()
        .setModel(Frames.sphere().model())
        .setMetric("shells")
        .setMesh(mesh.toString())
        .save(stage);
    Files.delete(mesh);
    GeodesicTransformer.load(stage).write().overwrite().save(stage);
    assertRefused(
        () -> GeodesicTransformer.load(stage).transform(sql(ENDS)), "3 vertices", "a point has 3");
  }

  @Test
  void theOtherStagesOfFormatOneStillLoad() throws IOException {
    ProjectionEstimator estimator = ProjectionEstimator.load(RESOURCES + "stages/v1/estimator");
    assertThat(estimator.getOrDefault(estimator.sigma())).isEqualTo(0.05);
    assertThat(estimator.getInputCols()).containsExactly("x");
    LatentEncoder encoder = LatentEncoder.load(RESOURCES + "stages/v1/unfitted-encoder");
    assertThat(encoder.getOrDefault(encoder.encoder())).isEqualTo("pca:1");
    Path stage = folder.resolve("projection");
    FileUtils.copyDirectory(new File(RESOURCES + "stages/v1/projection"), stage.toFile());
    FileUtils.copyDirectory(TestData.SPHERE_MODEL.toFile(), stage.resolve("data/model").toFile());
    Row projected =
        ProjectionModel.load(stage.toString()).transform(sql("select array(0, 0, 1.05) x")).first();
    assertThat(projected.<Vector>getAs("projected").toArray())
        .containsExactly(new double[] {0, 0, 1}, within(0.02));
  }

  @Test
  void formatOneStillLoadsAndANewerOrAlteredStageDoesNot() throws IOException {
    Dataset<Row> ends = sql(ENDS);
    Path stage = folder.resolve("stage");
    FileUtils.copyDirectory(new File(RESOURCES + "stages/v1/geodesics"), stage.toFile());
    FileUtils.copyDirectory(TestData.SPHERE_MODEL.toFile(), stage.resolve("data/model").toFile());
    Row solved = GeodesicTransformer.load(stage.toString()).transform(ends).first();
    assertThat(solved.<Double>getAs("g_length")).isCloseTo(Math.PI / 2, within(0.01));
    assertThat(solved.getList(solved.fieldIndex("g_path"))).hasSize(9);
    // This PCA was fitted to (0, 0) and (6, 8).
    Row encoded =
        LatentEncoderModel.load(RESOURCES + "stages/v1/encoder")
            .transform(sql("select array(9, 12) x"))
            .first();
    assertThat(Math.abs(encoded.<Vector>getAs("z").apply(0))).isCloseTo(10, within(1e-5));

    assertRefused(() -> ProjectionModel.load(stage.toString()), "holds a", "GeodesicTransformer");
    Files.writeString(stage.resolve("data/model/weights.safetensors"), "cut");
    assertRefused(() -> GeodesicTransformer.load(stage.toString()), "damaged", "weights");
    Path metadata = stage.resolve("metadata/part-00000");
    Files.writeString(metadata, Files.readString(metadata).replace("version\":1", "version\":2"));
    assertRefused(() -> GeodesicTransformer.load(stage.toString()), "format 2", "Upgrade");
  }

  @Test
  void mistakesAreNamed() {
    Dataset<Row> rows = sql("select 'a' word, array(1, 2) z, array(1, 2) features");
    assertRefused(() -> new LatentEncoder().fit(rows), "setEncoder");
    assertRefused(
        () -> new LatentEncoder().setEncoder("pca:3").setOutputCol("o").fit(rows), "2 values");
    assertRefused(
        () -> new ProjectionEstimator().setInputCol("word").fit(rows), "'word'", "string");
    assertRefused(() -> new ProjectionEstimator().setInputCols("z", "z").fit(rows), "outputCols");
    assertRefused(() -> new ProjectionEstimator().setSigma(-1).fit(rows), "sigma", "-1");
    assertRefused(() -> new GeodesicTransformer().transform(rows), "no column 'source'");
    assertRefused(() -> new GeodesicTransformer().setConstraint("x").transform(rows), "ridge");
    assertRefused(() -> Frames.sphere().model().transform(rows).collect(), "2 values", "have 3");
    assertThat(new GeodesicTransformer().explainParams()).contains("metric: ", "(default: ridge)");
  }
}
