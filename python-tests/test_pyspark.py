"""The stages and the Dataset API, on an executor in a process of its own. `.ci/run` repeats this on PySpark 3.5."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args, get_type_hints

import pytest
from manual import RESOURCES, SPHERE_MODEL, snippet
from pyspark.ml import Pipeline, PipelineModel
from pyspark.sql import SparkSession
from pytest import approx

from geodesic_spark.ml import (
    Geodesics,
    GeodesicTransformer,
    LatentEncoder,
    LatentEncoderModel,
    ProjectionEstimator,
)

PAGE = "docs/library.md"

SHARED_CLUSTER = """
spark.serializer org.apache.spark.serializer.KryoSerializer
spark.driver.maxResultSize = 2m
spark.sql.caseSensitive: true
spark.sql.ansi.enabled false
spark.driver.defaultJavaOptions -Dsite=driver
# spark.executor.defaultJavaOptions -Dsite=comment
spark.executor.defaultJavaOptions -Dother=1 \\
    -Dsite=executor
"""


@pytest.fixture(scope="module")
def spark(tmp_path_factory: pytest.TempPathFactory) -> Iterator[SparkSession]:
    with pytest.MonkeyPatch.context() as patch:
        folder = tmp_path_factory.mktemp("conf")
        (folder / "spark-defaults.conf").write_text(SHARED_CLUSTER)
        patch.setenv("SPARK_CONF_DIR", str(folder))
        settings = "--conf spark.ui.enabled=false --conf spark.sql.shuffle.partitions=2"
        patch.setenv("PYSPARK_SUBMIT_ARGS", f"--master local-cluster[1,2,1024] {settings} pyspark-shell")
        session = snippet(PAGE, "builder.config")["spark"]
    assert session.sparkContext.master.startswith("local-cluster")
    yield session
    session.stop()


def test_the_java_options_of_the_cluster_are_kept(spark: SparkSession) -> None:
    assert spark._jvm.System.getProperty("site") == "driver"
    assert spark.range(1).selectExpr("reflect('java.lang.System', 'getProperty', 'site')").first()[0] == "executor"
    options = spark.conf.get("spark.executor.defaultJavaOptions")
    assert options == "-Dother=1 -Dsite=executor --add-modules=jdk.incubator.vector"


def test_a_pipeline_finds_arcs_and_crosses_to_java_and_back(spark: SparkSession) -> None:
    found = snippet(PAGE, "Pipeline(", spark=spark)
    rows = found["paths"].collect()
    assert len(rows) == 600 and {(row.status, len(row.path)) for row in rows} == {("converged", 9)}
    assert [row.length for row in rows] == approx([1] * 600, abs=0.02)

    in_java = spark._jvm.org.apache.spark.ml.PipelineModel.load("pipeline")
    in_java.stages()[2].setSegments(4)
    in_java.save("from-java")
    loaded = PipelineModel.load("from-java")
    assert loaded.stages[0].getInputCols() == ["before", "after"] and loaded.stages[1].warnings() == []
    row = loaded.transform(found["pairs"].limit(1)).first()
    assert (len(row.path), row.length) == (5, approx(1, abs=0.02))

    found["pipeline"].save("unfitted")
    assert Pipeline.load("unfitted").getStages()[1].getQuality() == "fast"


def test_tables_and_samples_come_as_data_frames(spark: SparkSession) -> None:
    found = snippet(PAGE, "nearest", spark=spark, ProjectionEstimator=ProjectionEstimator)
    rows = found["nearest"].collect()
    arcs = [abs(math.remainder(row.source - row.target, math.tau)) for row in rows]
    assert len(rows) == 1500 and max(arcs) < 0.1 and [row.distance for row in rows] == approx(arcs, abs=2e-3)
    samples = found["samples"].collect()
    assert len(samples) == 100 and all(row.label == (math.sin(row.source) > 0) for row in samples)
    scores = found["geodesics"].evaluate(found["points"]).where("task = 'all_labels'").collect()
    assert min(row.score for row in scores) > 95 and sum(row.recommended for row in scores) == 1


def test_a_stored_model_solves_pairs_by_id(spark: SparkSession) -> None:
    Geodesics.load(spark, str(SPHERE_MODEL)).save(spark, "model")
    sphere = Geodesics.load(spark, "model").withSettings(GeodesicTransformer(segments=2))
    points = spark.sql("select id, array(cos(id), sin(id), 0) z from range(3)")
    row = sphere.solve(points, spark.sql("select 0 source, 2 target")).first()
    assert (len(row.path), row.length) == (3, approx(2, abs=0.01))
    table = sphere.distances(points, points.where("id = 2")).orderBy("source").collect()
    assert [row.distance for row in table] == approx([2, 1, 0], abs=0.01)
    renamed = points.toDF("key", "embedding")
    names = {"idColumn": "key", "vectorColumn": "embedding"}
    row = sphere.solve(renamed, spark.sql("select 1 a, 2 b"), sourceColumn="a", targetColumn="b", **names).first()
    assert (row.source, row.length) == (1, approx(1, abs=0.01))
    assert sphere.nearest(renamed, 1, **names).where("source = 0").first().target == 1
    ends = spark.sql("select array(1, 0, 0) source, array(0, 1, 0) target")
    assert GeodesicTransformer().setModel(sphere.model()).transform(ends).first().length == approx(
        math.pi / 2, abs=0.01
    )


def test_a_pretrained_model_encodes_a_column_of_text(spark: SparkSession) -> None:
    texts = spark.sql("select 'The cat sat' question")
    LatentEncoder(encoder=str(RESOURCES / "pretrained/text")).setInputCol("question").fit(texts).save("encoder")
    expected = json.loads(Path(RESOURCES, "pretrained/codes.json").read_text())["text"][0]["codes"][0]
    assert list(LatentEncoderModel.load("encoder").transform(texts).first().z) == approx(expected, abs=1e-5)


@pytest.mark.parametrize("stage", [LatentEncoder, ProjectionEstimator, GeodesicTransformer])
def test_the_hints_name_the_parameters_of_java_and_each_crosses(spark: SparkSession, stage: Any) -> None:
    (keywords,) = get_args(get_type_hints(stage.__init__)["params"])
    examples = {str: "a", int: 3, float: 1, bool: True, list[str]: ["a", "b"], list[int]: [1, 2], list[float]: [2, 3]}
    values = {
        name: examples.get(hint, "a")
        for name, hint in get_type_hints(keywords).items()
        if name not in ("inputCol", "outputCol")
    }
    original = stage(**values).copy()
    copy = stage._from_java(original._to_java())
    assert {param.name: value for param, value in copy.extractParamMap().items()} == values
    assert {param.name for param in copy.params} == set(values)


def test_a_mistake_is_a_value_error(spark: SparkSession) -> None:
    points = spark.sql("select id, array_repeat(1, int(3 + id)) z from range(2)")
    sphere = Geodesics.load(spark, str(SPHERE_MODEL))
    mistakes = {
        "^quality must be fast or default or high, not 'best'.$": lambda: ProjectionEstimator(quality="best").fit(
            points
        ),
        "no column 'source'": lambda: GeodesicTransformer().transform(points),
        "^The column 'z' has a vector of 4 values": lambda: sphere.distances(points),
        "between must be": lambda: sphere.augment(points, 1, between="all"),
        "no saved stage": lambda: LatentEncoderModel.load("absent"),
    }
    for message, call in mistakes.items():
        with pytest.raises(ValueError, match=message):
            call()
    with pytest.raises(TypeError, match="no parameter 'sigmas'"):
        ProjectionEstimator(sigmas=1)
