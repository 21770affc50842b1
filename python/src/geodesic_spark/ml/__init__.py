"""The MLlib stages and the Dataset API of `geodesic.spark.ml`, on your own Spark session."""

import sys

from geodesic_spark.ml._datasets import Geodesics
from geodesic_spark.ml._settings import spark_settings
from geodesic_spark.ml._stages import (
    GeodesicEmbedding,
    GeodesicEmbeddingModel,
    GeodesicTransformer,
    LatentEncoder,
    LatentEncoderModel,
    ProjectionEstimator,
    ProjectionModel,
)

__all__ = [
    "GeodesicEmbedding",
    "GeodesicEmbeddingModel",
    "GeodesicTransformer",
    "Geodesics",
    "LatentEncoder",
    "LatentEncoderModel",
    "ProjectionEstimator",
    "ProjectionModel",
    "spark_settings",
]

# PySpark finds the class of a saved stage by importing the name of its Java package. Only this full name is taken, so
# another project's package `geodesic` still imports.
sys.modules["geodesic.spark.ml"] = sys.modules[__name__]
