"""The stages through Spark Connect. The server and its mode last for the process, so this file needs its own."""

import functools
import socket
from collections.abc import Iterator
from unittest import mock

import pytest
from manual import snippet
from pyspark.ml import Pipeline, PipelineModel
from pyspark.sql import SparkSession
from pytest import approx

from geodesic_spark.ml import GeodesicEmbedding, Geodesics, GeodesicTransformer, LatentEncoderModel, ProjectionEstimator

PAGE = "docs/library.md"


@pytest.fixture(scope="module")
def spark() -> Iterator[SparkSession]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings = [
        "spark.ui.enabled=false",
        "spark.sql.shuffle.partitions=2",
        "spark.serializer=org.apache.spark.serializer.KryoSerializer",
        "spark.connect.grpc.binding.address=127.0.0.1",
        f"spark.connect.grpc.binding.port={port}",
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYSPARK_SUBMIT_ARGS", "".join(f"--conf {setting} " for setting in settings) + "pyspark-shell")
        patch.setattr("pyspark.sql.connect.client.DefaultChannelBuilder.default_port", staticmethod(lambda: port))
        session = snippet(PAGE, "remote(")["spark"]
    assert "connect" in type(session).__module__
    yield session
    session.stop()


@pytest.fixture(scope="module")
def pipeline(spark: SparkSession) -> dict:
    """The manual's pipeline, with a shorter training."""
    brief = functools.partial(ProjectionEstimator, steps=300, width=32, sigma=0.1)
    with mock.patch("geodesic_spark.ml.ProjectionEstimator", brief):
        return snippet(PAGE, "Pipeline(", spark=spark)


def test_a_pipeline_is_fitted_saved_and_loaded(pipeline: dict) -> None:
    rows = pipeline["paths"].collect()
    assert len(rows) == 600 and {(row.status, len(row.path)) for row in rows} == {("converged", 9)}
    assert [row.length for row in rows] == approx([1] * 600, abs=0.02)

    pipeline["pipeline"].save("unfitted")
    encoder, estimator, transformer = Pipeline.load("unfitted").getStages()
    assert (encoder.getInputCols(), estimator.getQuality(), estimator.getSeed()) == (["before", "after"], "fast", 0)
    assert (transformer.getSegments(), transformer.getTolerance()) == (8, None)


def test_a_chosen_model_wins_over_the_one_upstream(spark: SparkSession, pipeline: dict) -> None:
    encoder, circle, _ = PipelineModel.load("pipeline").stages
    assert circle.warnings() == []
    few = spark.range(60).selectExpr("array(9 + cos(id), sin(id)) z")
    with pytest.warns(UserWarning) as warned:
        other = ProjectionEstimator(steps=4, width=8).fit(few)
    assert other.warnings() == [str(warning.message) for warning in warned]

    ends = other.setInputCol("source").transform(encoder.transform(pipeline["pairs"].limit(1)))
    transformer = GeodesicTransformer().setModel(circle)
    paths = transformer.transform(ends)
    assert paths.columns[: len(ends.columns) + 1] == [*ends.columns, "status"]
    assert paths.first().length == approx(1, abs=0.02)
    with pytest.raises(RuntimeError, match="^Spark Connect cannot save"):
        transformer.save("with-model")


def test_an_embedding_is_fitted_and_adds_vectors(spark: SparkSession) -> None:
    points = spark.range(100).selectExpr("array(cos(id), sin(id)) z")
    row = GeodesicEmbedding(size=3).fit(points).setSize(2).transform(points).first()
    assert (len(row.embedded), row.embedded_status) == (2, "converged")


def test_mistakes_and_limits_are_told_in_a_sentence(spark: SparkSession, pipeline: dict) -> None:
    points = spark.sql("select id, array_repeat(1, int(3 + id)) z from range(2)")
    mistakes = {
        "^quality must be fast or default or high, not 'best'.$": ProjectionEstimator(quality="best").fit,
        "^The column 'z' has a vector of 4 values": ProjectionEstimator().fit,
        "no column 'source'": GeodesicTransformer().transform,
        "no saved stage": lambda _: LatentEncoderModel.load("absent"),
    }
    for message, call in mistakes.items():
        with pytest.raises(ValueError, match=message):
            call(points)
    with pytest.raises(RuntimeError, match="^The class Geodesics needs a classic Spark session"):
        Geodesics.train(points)
