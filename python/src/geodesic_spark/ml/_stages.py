"""The MLlib stages. Their parameters, with the defaults and the help, are read from the Java classes."""

import json
import warnings
from collections.abc import Callable
from typing import Any, Literal, Self, TypedDict, Unpack

from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable, MLReader
from pyspark.ml.wrapper import JavaEstimator, JavaModel, JavaParams, JavaTransformer
from pyspark.sql import DataFrame
from pyspark.sql.utils import is_remote

from geodesic_spark.ml import _connect
from geodesic_spark.ml._session import java_class, mistakes_as_value_errors

_CONVERTERS: dict[str, Callable[[Any], Any]] = {
    "Param": TypeConverters.toString,
    "BooleanParam": TypeConverters.toBoolean,
    "IntParam": TypeConverters.toInt,
    "LongParam": TypeConverters.toInt,
    "DoubleParam": TypeConverters.toFloat,
    "StringArrayParam": TypeConverters.toListString,
    "IntArrayParam": TypeConverters.toListInt,
    "DoubleArrayParam": TypeConverters.toListFloat,
}


class _ColumnParams(TypedDict, total=False):
    inputCol: str
    inputCols: list[str]
    outputCol: str
    outputCols: list[str]


class _EncoderParams(_ColumnParams, total=False):
    encoder: str
    encoderOutput: str
    prompt: str
    pooling: str
    maxTokens: int
    encoderShape: list[int]


class _TrainingParams(_ColumnParams, total=False):
    quality: Literal["fast", "default", "high"]
    recipe: Literal["default", "paper"]
    scale: Literal["none", "unit", "columns"]
    sigma: float
    width: int
    depth: int
    activation: Literal["elu", "leaky_relu"]
    steps: int
    batch: int
    learningRate: float
    workers: int
    modelPoints: int
    seed: int


class _EmbeddingParams(_ColumnParams, total=False):
    size: int
    scale: Literal["none", "unit", "columns"]
    seed: int


class _SolverParams(TypedDict, total=False):
    sourceCol: str
    targetCol: str
    outputPrefix: str
    quality: Literal["fast", "default", "high"]
    solver: Literal["default", "paper"]
    penalties: list[float]
    segments: int
    constraint: Literal["ridge", "support"]
    pull: float
    bridgeGaps: bool
    tolerance: float
    maxIterations: int
    metric: str
    decoder: str
    decoderOutput: str
    decoderShape: list[int]
    components: int
    mesh: str
    thickness: float
    variance: float
    concentration: float
    spreadOutput: str
    spreadForm: str


class _Reader(JavaMLReader[Any]):
    @classmethod
    def _load_java_obj(cls, clazz: Any) -> Any:
        return clazz._java_class()

    def load(self, path: str) -> Any:
        with mistakes_as_value_errors():
            return super().load(path)


class _RemoteReader(MLReader[Any]):
    def __init__(self, stage: type) -> None:
        super().__init__()
        self._stage = stage

    def load(self, path: str) -> Any:
        with mistakes_as_value_errors():
            return _connect.load(self._stage, str(path))


class _Stage(JavaParams, JavaMLReadable[Any], JavaMLWritable):
    """Gives each parameter of the Java stage an attribute, a setter and a getter, as in `setSigma` and `getSigma`."""

    _java_obj: Any

    @classmethod
    def _ours(cls) -> type:
        """The class of this module that a user's subclass extends."""
        return next(base for base in cls.__mro__ if base.__module__ == __name__)

    @classmethod
    def _java_class(cls) -> Any:
        return java_class(f"ml.{cls._ours().__name__}")

    @classmethod
    def read(cls) -> Any:
        return _RemoteReader(cls._ours()) if is_remote() else _Reader(cls)

    def _create(self, params: Any) -> None:
        if is_remote():
            self._java_obj = f"{_connect.PACKAGE}.{self._ours().__name__}"
            self._create_params_from_server()
        else:
            self._java_obj = self._java_class()(self.uid)
            self._create_params_from_java()
            self._transfer_params_from_java()
        self.setParams(**params)

    def _create_params_from_server(self) -> None:
        for name, kind, doc, default in _connect.parameters(self._ours().__name__):
            setattr(self, name, Param(self, name, doc, _CONVERTERS[kind]))
            if default is not None:
                self._defaultParamMap[getattr(self, name)] = default
        self._params = None

    def _create_params_from_java(self) -> None:
        for param in self._java_obj.params():
            converter = _CONVERTERS[param.getClass().getSimpleName()]
            setattr(self, param.name(), Param(self, param.name(), param.doc(), converter))
        self._params = None

    def _transfer_params_from_java(self) -> None:
        for param in self.params:
            twin = self._java_obj.getParam(param.name)
            sources = [
                (self._defaultParamMap, self._java_obj.getDefault(twin)),
                (self._paramMap, self._java_obj.get(twin)),
            ]
            for values, option in sources:
                if option.isDefined():
                    is_list = param.typeConverter.__name__.startswith("toList")
                    values[param] = list(option.get()) if is_list else option.get()

    def setParams(self, **params: Any) -> Self:
        """Sets parameters by name. None gives one its default again."""
        for name, value in params.items():
            if name in ("inputCol", "outputCol"):
                name, value = name + "s", None if value is None else [value]
            if not self.hasParam(name):
                raise TypeError(f"{type(self).__name__} has no parameter {name!r}.")
            if value is None:
                self.clear(self.getParam(name))
            else:
                self._set(**{name: value})
        return self

    def __getattr__(self, attribute: str) -> Any:
        verb, name = attribute[:3], attribute[3:4].lower() + attribute[4:]
        if verb == "set" and (name in vars(self) or name + "s" in vars(self) and name.endswith("Col")):
            return lambda value: self.setParams(**{name: value})
        if verb == "get" and name in vars(self):
            return lambda: self.getOrDefault(name) if self.isDefined(name) else None
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {attribute!r}")


class _Transformer(_Stage, JavaTransformer):
    def _transform(self, dataset: DataFrame) -> DataFrame:
        with mistakes_as_value_errors():
            result = super()._transform(dataset)
            # Spark Connect would not look at the stage until the result is used.
            _ = result.schema
            return result


class _Model(_Transformer, JavaModel):
    def __init__(self, java_model: Any = None) -> None:
        super().__init__(java_model)
        if is_remote():
            self._create_params_from_server()


class _Estimator(_Stage):
    def _fit(self, dataset: DataFrame) -> Any:
        with mistakes_as_value_errors():
            return super()._fit(dataset)  # type: ignore[misc]


class LatentEncoderModel(_Model):
    """A fitted `LatentEncoder`, which holds all its files."""


class LatentEncoder(_Estimator, JavaEstimator[LatentEncoderModel]):
    """Turns vectors, texts or image files into latent vectors, as `geodesic encode` does."""

    def __init__(self, **params: Unpack[_EncoderParams]) -> None:
        super().__init__()
        self._create(params)

    def _create_model(self, java_model: Any) -> LatentEncoderModel:
        return LatentEncoderModel(java_model)


class ProjectionModel(_Model):
    """A learned manifold. It adds each vector's nearest place on it, and later stages solve on it."""

    def warnings(self) -> list[str]:
        """Why the model may not deserve trust. Empty if nothing is wrong."""
        _, _, listed = self._call_java("toString").partition(", warnings: ")
        return json.loads(listed or "[]")


class ProjectionEstimator(_Estimator, JavaEstimator[ProjectionModel]):
    """Learns the manifold that vectors lie on, as `geodesic train` does."""

    def __init__(self, **params: Unpack[_TrainingParams]) -> None:
        super().__init__()
        self._create(params)

    def _create_model(self, java_model: Any) -> ProjectionModel:
        model = ProjectionModel(java_model)
        # The server's log is out of a client's sight.
        for warning in model.warnings() if is_remote() else []:
            warnings.warn(warning, stacklevel=2)
        return model


class GeodesicEmbeddingModel(_Model):
    """A fitted `GeodesicEmbedding`. It adds each point's vector, as `geodesic embed` does."""


class GeodesicEmbedding(_Estimator, JavaEstimator[GeodesicEmbeddingModel]):
    """Learns vectors whose straight-line distances rank as the diffusion metric does. It trains no network."""

    def __init__(self, **params: Unpack[_EmbeddingParams]) -> None:
        super().__init__()
        self._create(params)

    def _create_model(self, java_model: Any) -> GeodesicEmbeddingModel:
        return GeodesicEmbeddingModel(java_model)


class GeodesicTransformer(_Transformer):
    """Solves the geodesic between two vectors of each row, and adds the columns of `geodesic solve`."""

    _remote_model: ProjectionModel | None = None

    def __init__(self, **params: Unpack[_SolverParams]) -> None:
        super().__init__()
        self._create(params)

    def setModel(self, model: ProjectionModel) -> Self:
        """Solves on this model, in place of the one that the data has passed through, and saves it with the stage."""
        if is_remote():
            self._remote_model = model
        else:
            self._java_obj.setModel(model._to_java())
        return self

    def _transform(self, dataset: DataFrame) -> DataFrame:
        if self._remote_model is None:
            return super()._transform(dataset)
        return super()._transform(_connect.with_model(dataset, self._remote_model)).drop(_connect.CHOSEN_MODEL)

    def write(self) -> Any:
        if self._remote_model is not None:
            raise RuntimeError(
                "Spark Connect cannot save a GeodesicTransformer with the model of setModel, so save the model apart"
                " or put it before the transformer in a pipeline."
            )
        return super().write()
