"""The job jar in a user's Spark session."""

import contextlib
from collections.abc import Iterator
from typing import Any

from py4j.java_gateway import JavaClass
from pyspark import SparkContext

from geodesic_spark import _launcher

_VECTOR_FLAG = "--add-modules=jdk.incubator.vector"


def spark_settings() -> dict[str, Any]:
    """The job jar and the settings that it needs, for `SparkSession.builder.config(map=spark_settings())`."""
    lines = (_launcher.HOME / "conf/spark-common.conf").read_text().splitlines()
    # The other settings there are for the commands' progress and their use of S3.
    needed = ("spark.executorEnv.", "spark.sql.artifact.")
    return {line.split()[0]: line.split()[1] for line in lines if line.startswith(needed)} | {
        "spark.jars": _launcher.JAR.as_uri(),
        "spark.driver.defaultJavaOptions": _VECTOR_FLAG,
        "spark.executor.defaultJavaOptions": _VECTOR_FLAG,
    }


def java_class(name: str) -> Any:
    """A class of `geodesic.spark`, such as "ml.Geodesics"."""
    context = SparkContext._active_spark_context
    if context is None:
        raise RuntimeError("geodesic_spark.ml needs a running Spark session. Spark Connect will not do.")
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
        origin = getattr(failure, "java_exception", None) or getattr(failure, "_origin", None)
        message = origin and java_class("internal.python.PySpark").mistake(origin)
        if message:
            raise ValueError(message) from None
        raise
