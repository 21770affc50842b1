"""What the stages do differently through Spark Connect, where Python cannot touch their Java objects."""

import json
import weakref
from typing import Any

import pyspark
from pyspark.ml.util import DefaultParamsReader
from pyspark.ml.wrapper import JavaTransformer
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import lit

from geodesic_spark import _launcher

PACKAGE = "geodesic.spark.ml"

# The server's GeodesicTransformer solves on the model that made a column of this name.
CHOSEN_MODEL = "_geodesic_chosen_model"

_PARAMETERS: weakref.WeakKeyDictionary[Any, list[Any]] = weakref.WeakKeyDictionary()


def parameters(stage: str) -> list[tuple[str, str, str, Any]]:
    """The name, Java class, help and default of each parameter of a stage. The server is asked once."""
    if pyspark.__version__.startswith("3."):
        raise RuntimeError("Through Spark Connect the stages need Spark 4, so upgrade or use a classic session.")
    session = SparkSession.active()
    if session not in _PARAMETERS:
        lister: Any = JavaTransformer
        try:
            rows = lister("geodesic.spark.internal.python.StageParameters").transform(session.range(0)).collect()
        except pyspark.errors.PySparkException as failure:
            if "Unsupported ML operator" not in str(failure):
                raise
            raise RuntimeError(
                f"This Spark Connect server lacks the job jar, so start it with --jars {_launcher.JAR}, or start a"
                " local one with .config(map=spark_settings())."
            ) from None
        _PARAMETERS[session] = rows
    return [
        (row.name, row.kind, row.doc, None if row.preset is None else json.loads(row.preset))
        for row in _PARAMETERS[session]
        if row.stage == stage
    ]


def load(stage: type, path: str) -> Any:
    """Has the server open a saved stage."""
    from pyspark.ml.connect.readwrite import RemoteMLReader

    session: Any = SparkSession.active()
    # PySpark takes the Java class from the Python module's name.
    loaded: Any = RemoteMLReader.loadInstance(type(stage.__name__, (stage,), {"__module__": PACKAGE}), path, session)
    is_transformer = stage.__name__ == "GeodesicTransformer"
    if is_transformer and DefaultParamsReader.loadMetadata(path, session)["geodesic"]["sha256"]:
        raise RuntimeError(
            f"Spark Connect loads only the parameters of a GeodesicTransformer, and {path} also holds a model,"
            " a decoder or a mesh, so make a new transformer or use a classic session."
        )
    return loaded


def with_model(data: DataFrame, model: Any) -> DataFrame:
    """The data with a column of nulls that has passed through the model. Spark optimises the join away."""
    nothing = data.sparkSession.range(0).selectExpr("array(0d) z")
    carrier = model.copy().setParams(inputCol="z", outputCol=CHOSEN_MODEL).transform(nothing)
    return data.join(carrier.select(CHOSEN_MODEL).limit(0), lit(False), "left")
