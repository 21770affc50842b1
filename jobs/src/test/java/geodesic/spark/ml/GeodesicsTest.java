package geodesic.spark.ml;

import static geodesic.spark.ml.Frames.assertRefused;
import static geodesic.spark.ml.Frames.sql;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import geodesic.model.ManifoldModel;
import geodesic.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.clustering.KMeans;
import org.apache.spark.ml.clustering.KMeansModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GeodesicsTest {
  @Test
  void pairsAreSolvedByIdOnASavedModel(@TempDir Path folder) throws IOException {
    SparkSession spark = TestSpark.session();
    String saved = folder.resolve("model").toString();
    Frames.sphere().save(spark, saved, false);
    assertRefused(() -> Frames.sphere().save(spark, saved, false), "already holds");
    assertThat(ManifoldModel.load(Path.of(saved)).manifoldDimension()).isEqualTo(2);
    Geodesics geodesics =
        Geodesics.load(spark, saved).withSettings(new GeodesicTransformer().setSegments(4));

    Dataset<Row> points = sql("select array(cos(id), sin(id), 0) z, int(id) id from range(3)");
    Dataset<Row> pairs =
        sql("select * from values ('x', '2', 0), ('y', '7', 1) as t(`a.b`, target, source)");
    List<Row> paths = geodesics.solve(points, pairs).orderBy("source").collectAsList();
    assertThat(paths.stream().map(row -> row.getAs("a.b") + " " + row.getAs("status")))
        .containsExactly("x converged", "y invalid");
    assertThat(paths.get(0).<Double>getAs("length")).isCloseTo(2, within(0.01));
    assertThat(paths.get(0).getList(paths.get(0).fieldIndex("path"))).hasSize(5);

    assertRefused(() -> geodesics.solve(points.union(points), pairs), "more than once");
    assertRefused(() -> geodesics.solve(sql("select 1d id, array(1) z"), pairs), "'id'", "double");
    assertRefused(() -> geodesics.solve(sql("select 1 id, array(1) z"), pairs), "have 3");
  }

  @Test
  void aSavedEmbeddingGivesVectorsInWhichKMeansFindsTwoRings(@TempDir Path folder)
      throws IOException {
    Dataset<Row> rings =
        sql(
            "select id % 2 ring, array((1 + id % 2) * cos(id), (1 + id % 2) * sin(id)) z from range(600)");
    String saved = folder.resolve("stage").toString();
    new GeodesicEmbedding().setSize(4).fit(rings).save(saved);
    Dataset<Row> embedded = GeodesicEmbeddingModel.load(saved).transform(rings).cache();
    assertThat(embedded.first().<Vector>getAs("embedded").size()).isEqualTo(4);
    KMeansModel clusters =
        new KMeans().setFeaturesCol("embedded").setK(2).setSeed(0).setMaxIter(5).fit(embedded);
    assertThat(clusters.transform(embedded).select("ring", "prediction").distinct().count())
        .isEqualTo(2);

    Row unknown =
        Geodesics.load(TestSpark.session(), saved + "/data/model")
            .embedding()
            .transform(sql("select cast(null as array<double>) z"))
            .first();
    assertThat(unknown.mkString(" ")).isEqualTo("null null invalid");
    assertRefused(() -> new GeodesicEmbedding().setSize(0).fit(rings), "from 1 to 256");
  }

  @Test
  void tablesAndSamplesComeAsDatasets() {
    Geodesics geodesics = Frames.sphere();
    Dataset<Row> points =
        sql("select id, array(cos(id * id / 4), sin(id * id / 4), 0) z, id > 1 late from range(4)");
    assertThat(geodesics.distances(points).collectAsList())
        .hasSize(6)
        .allSatisfy(
            row ->
                assertThat(row.getDouble(2))
                    .isCloseTo(
                        (Math.pow((double) row.getLong(1), 2)
                                - Math.pow((double) row.getLong(0), 2))
                            / 4,
                        within(0.02)));
    assertThat(geodesics.nearest(points, 1).collectAsList().stream().map(row -> row.getLong(1)))
        .containsExactly(1L, 0L, 1L, 2L);
    assertThat(geodesics.augment(points, 9, "late", 1).collectAsList())
        .hasSize(9)
        .allMatch(
            row ->
                row.getAs("late").equals(row.getLong(1) > 1)
                    && row.getAs("late").equals(row.getLong(2) > 1));
  }

  @Test
  void columnsMayHaveOtherNames() {
    Geodesics geodesics = Frames.sphere().withIdColumn("the.key").withVectorColumn("embedding");
    Dataset<Row> points =
        sql(
            "select id + 10 `the.key`, array(cos(id), sin(id), 0) embedding, 7 id, 'a' z from range(3)");
    assertThat(
            geodesics.distances(points).orderBy("source", "target").collectAsList().stream()
                .map(row -> row.get(0) + " " + row.get(1) + " " + Math.round(row.getDouble(2))))
        .containsExactly("10 11 1", "10 12 2", "11 12 1");

    Geodesics named = geodesics.withPairColumns("from", "to");
    Row path = named.solve(points, sql("select 12 `to`, 10 `from`")).first();
    assertThat(path.<Long>getAs("source")).isEqualTo(10);
    assertThat(path.<Double>getAs("length")).isCloseTo(2, within(0.01));

    assertRefused(
        () -> named.solve(points, sql("select 12 `to`, 10 `from`, 'web' source")),
        "column 'source'");
    assertRefused(() -> geodesics.augment(points, 1, "z", 0), "labels cannot be called 'z'");
    assertRefused(() -> Geodesics.train(points, "vector"), "no column 'vector'");
  }

  @Test
  void encodingReplacesOneColumnAndKeepsDistances() {
    Dataset<Row> data = sql("select id, array(3 * id, 4 * id, 1) `x.y`, 'a' label from range(3)");
    Dataset<Row> points = Geodesics.encode(data, "x.y", "pca:1");
    assertThat(points.columns()).containsExactly("id", "z", "label");
    assertThat(
            points.collectAsList().stream()
                .map(r -> Math.round(Math.abs(r.<Float>getList(1).get(0)))))
        .containsExactly(5, 0, 5);
    assertRefused(() -> Geodesics.train(points), "distinct");
  }
}
