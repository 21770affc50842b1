"""The job jar in a user's Spark session."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any

from py4j.java_gateway import JavaClass
from pyspark import SparkContext
from pyspark.errors import IllegalArgumentException
from pyspark.sql.utils import is_remote

from geodesic_spark import _launcher


def java_class(name: str) -> Any:
    """A class of `geodesic.spark`, such as "ml.Geodesics"."""
    if is_remote():
        raise RuntimeError(
            "The class Geodesics needs a classic Spark session, so through Spark Connect use the stages"
            " LatentEncoder, ProjectionEstimator and GeodesicTransformer."
        )
    context = SparkContext._active_spark_context
    if context is None:
        raise RuntimeError("geodesic_spark.ml needs a running Spark session.")
    found = getattr(context._jvm, f"geodesic.spark.{name}")
    if not isinstance(found, JavaClass):
        raise RuntimeError(
            "This Spark session lacks the job jar. Build the first session of the process with"
            f" .config(map=spark_settings()), or start Spark with --jars {_launcher.JAR}."
        )
    return found


@contextlib.contextmanager
def mistakes_as_value_errors() -> Iterator[None]:
    """Raises a BadInputException, of the driver or of a task, as a ValueError with its message."""
    try:
        yield
    except Exception as failure:
        message = _remote_mistake(failure) if is_remote() else _mistake(failure)
        if message:
            raise ValueError(message) from None
        raise


def _mistake(failure: Exception) -> str | None:
    origin = getattr(failure, "java_exception", None) or getattr(failure, "_origin", None)
    return origin and java_class("internal.python.PySpark").mistake(origin)


def _remote_mistake(failure: Exception) -> str | None:
    """Spark Connect gives the driver's exception the nearest class that it knows, and a task's only as text."""
    if isinstance(failure, IllegalArgumentException):
        return str(failure).split("\n\nJVM stacktrace:")[0]
    text = f"{failure}\n{getattr(failure, '_stacktrace', '')}"
    quoted = re.search(r"geodesic\.BadInputException: (.*)", text)
    return quoted[1] if quoted else None
