"""The MLlib stages. Their parameters, with the defaults and the help, are read from the Java classes."""

from collections.abc import Callable
from typing import Any, Literal, Self, TypedDict, Unpack

from pyspark.ml.param import Param, TypeConverters
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable
from pyspark.ml.wrapper import JavaEstimator, JavaModel, JavaParams, JavaTransformer
from pyspark.sql import DataFrame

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
    sigma: float
    width: int
    depth: int
    activation: Literal["elu", "leaky_relu"]
    steps: int
    batch: int
    learningRate: float
    workers: int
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


class _Stage(JavaParams, JavaMLReadable[Any], JavaMLWritable):
    """Gives each parameter of the Java stage an attribute, a setter and a getter, as in `setSigma` and `getSigma`."""

    _java_obj: Any

    @classmethod
    def _java_class(cls) -> Any:
        ours = next(base for base in cls.__mro__ if base.__module__ == __name__)
        return java_class(f"ml.{ours.__name__}")

    @classmethod
    def read(cls) -> JavaMLReader[Self]:
        return _Reader(cls)

    def _create(self, params: Any) -> None:
        self._java_obj = self._java_class()(self.uid)
        self._create_params_from_java()
        self._transfer_params_from_java()
        self.setParams(**params)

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
            return super()._transform(dataset)


class _Estimator(_Stage):
    def _fit_java(self, dataset: DataFrame) -> Any:
        with mistakes_as_value_errors():
            return self._to_java().fit(dataset._jdf)


class LatentEncoderModel(_Transformer, JavaModel):
    """A fitted `LatentEncoder`, which holds all its files."""


class LatentEncoder(_Estimator, JavaEstimator[LatentEncoderModel]):
    """Turns vectors, texts or image files into latent vectors, as `geodesic encode` does."""

    def __init__(self, **params: Unpack[_EncoderParams]) -> None:
        super().__init__()
        self._create(params)

    def _create_model(self, java_model: Any) -> LatentEncoderModel:
        return LatentEncoderModel(java_model)


class ProjectionModel(_Transformer, JavaModel):
    """A learned manifold. It adds each vector's nearest place on it, and later stages solve on it."""

    def warnings(self) -> list[str]:
        """Why the model may not deserve trust. Empty if nothing is wrong."""
        return list(java_class("internal.python.PySpark").warnings(self._java_obj))


class ProjectionEstimator(_Estimator, JavaEstimator[ProjectionModel]):
    """Learns the manifold that vectors lie on, as `geodesic train` does."""

    def __init__(self, **params: Unpack[_TrainingParams]) -> None:
        super().__init__()
        self._create(params)

    def _create_model(self, java_model: Any) -> ProjectionModel:
        return ProjectionModel(java_model)


class GeodesicTransformer(_Transformer):
    """Solves the geodesic between two vectors of each row, and adds the columns of `geodesic solve`."""

    def __init__(self, **params: Unpack[_SolverParams]) -> None:
        super().__init__()
        self._create(params)

    def setModel(self, model: ProjectionModel) -> Self:
        """Solves on this model, in place of the one that the data has passed through, and saves it with the stage."""
        self._java_obj.setModel(model._to_java())
        return self
