"""The commands as functions of Spark's DataFrames."""

from typing import Any, Literal, Self

from pyspark.sql import DataFrame, SparkSession

from geodesic_spark.ml._session import java_class, mistakes_as_value_errors
from geodesic_spark.ml._stages import GeodesicEmbeddingModel, GeodesicTransformer, ProjectionModel


class Geodesics:
    """A learned manifold, with the commands as functions of DataFrames. It is immutable.

    Points have a unique `id` and a vector `z`. Pairs have the ids `source` and `target`. Keywords such as `idColumn`
    name others. An input is read several times, so cache one that is costly or random. Get an instance from `train`,
    `of` or `load`.
    """

    def __init__(self, java_object: Any) -> None:
        self._java = java_object

    @classmethod
    @mistakes_as_value_errors()
    def train(cls, points: DataFrame, *, vectorColumn: str = "z") -> Self:
        """Learns the manifold of a column, with every option chosen from the data. The methods then read it too."""
        return cls(java_class("ml.Geodesics").train(points._jdf, vectorColumn))

    @classmethod
    def of(cls, model: ProjectionModel) -> Self:
        """Wraps a model that a `ProjectionEstimator` fitted with your own options."""
        return cls(java_class("ml.Geodesics").of(model._to_java()))

    @classmethod
    @mistakes_as_value_errors()
    def load(cls, spark: SparkSession, path: str) -> Self:
        """Opens a folder that `geodesic train` or a `save` wrote."""
        return cls(java_class("ml.Geodesics").load(spark._jsparkSession, str(path)))

    @staticmethod
    @mistakes_as_value_errors()
    def encode(data: DataFrame, column: str, encoder: str) -> DataFrame:
        """Replaces a column of vectors, texts or image files by their codes `z`."""
        return DataFrame(java_class("ml.Geodesics").encode(data._jdf, column, str(encoder)), data.sparkSession)

    @mistakes_as_value_errors()
    def save(self, spark: SparkSession, path: str, overwrite: bool = False) -> None:
        """Writes a folder that the commands take as --model."""
        self._java.save(spark._jsparkSession, str(path), overwrite)

    def model(self) -> ProjectionModel:
        """The model, with its warnings, and as a stage for a pipeline."""
        return ProjectionModel._from_java(self._java.model())

    def embedding(self) -> GeodesicEmbeddingModel:
        """The model as a stage that gives each point a vector."""
        return GeodesicEmbeddingModel._from_java(self._java.embedding())

    def withSettings(self, transformer: GeodesicTransformer) -> Self:
        """The same manifold, with the metric and solver parameters that a transformer has now."""
        return type(self)(self._java.withSettings(transformer._to_java()))

    def withMissingLabels(self, labels: list[str | int]) -> Self:
        """The same, where just these labels mark a row without one. Otherwise marks such as -1 and NA are detected."""
        return type(self)(self._java.withMissingLabels([str(label) for label in labels]))

    @mistakes_as_value_errors()
    def solve(
        self,
        points: DataFrame,
        pairs: DataFrame,
        *,
        idColumn: str | None = None,
        vectorColumn: str | None = None,
        sourceColumn: str = "source",
        targetColumn: str = "target",
    ) -> DataFrame:
        """The table of paths: one row for each pair, in no set order."""
        named = self._named(idColumn, vectorColumn).withPairColumns(sourceColumn, targetColumn)
        return DataFrame(named.solve(points._jdf, pairs._jdf), points.sparkSession)

    def distances(
        self,
        points: DataFrame,
        targets: DataFrame | None = None,
        *,
        fast: bool = False,
        seed: int = 0,
        idColumn: str | None = None,
        vectorColumn: str | None = None,
    ) -> DataFrame:
        """The distance from each point to each target, or without targets of each unordered pair."""
        return self._table(self._named(idColumn, vectorColumn), points, targets, None, None, fast, seed)

    def nearest(
        self,
        points: DataFrame,
        count: int,
        targets: DataFrame | None = None,
        *,
        maxCandidates: int | None = None,
        fast: bool = False,
        seed: int = 0,
        idColumn: str | None = None,
        vectorColumn: str | None = None,
    ) -> DataFrame:
        """Each point's nearest targets, or without targets its nearest others, with their `rank`."""
        return self._table(self._named(idColumn, vectorColumn), points, targets, count, maxCandidates, fast, seed)

    @mistakes_as_value_errors()
    def augment(
        self,
        points: DataFrame,
        count: int,
        labelColumn: str | None = None,
        seed: int = 0,
        *,
        between: Literal["class", "neighbours", "classes", "unlabelled", "any"] | None = None,
        neighbours: int | None = None,
        t: str | float | None = None,
        extrapolate: float = 0,
        balance: bool = False,
        idColumn: str | None = None,
        vectorColumn: str | None = None,
    ) -> DataFrame:
        """New samples along geodesics, within classes if there is a column of labels."""
        shares = None if t is None else str(t)
        options = java_class("internal.python.PySpark").augmentOptions(
            count, labelColumn, between, neighbours, shares, float(extrapolate), balance, seed
        )
        return DataFrame(self._named(idColumn, vectorColumn).augment(points._jdf, options), points.sparkSession)

    @mistakes_as_value_errors()
    def evaluate(
        self,
        points: DataFrame,
        labelColumn: str = "label",
        seed: int = 0,
        *,
        idColumn: str | None = None,
        vectorColumn: str | None = None,
    ) -> DataFrame:
        """Scores straight lines and geodesics on the labels: a row for each task and method."""
        scores = self._named(idColumn, vectorColumn).evaluate(points._jdf, labelColumn, seed)
        return DataFrame(scores, points.sparkSession)

    def _named(self, id_column: str | None, vector_column: str | None) -> Any:
        named = self._java if id_column is None else self._java.withIdColumn(id_column)
        return named if vector_column is None else named.withVectorColumn(vector_column)

    @staticmethod
    @mistakes_as_value_errors()
    def _table(named: Any, points: DataFrame, targets: DataFrame | None, *options: object) -> DataFrame:
        chosen = java_class("internal.jobs.distances.DistanceOptions")(*options)
        table = named.distances(points._jdf, None if targets is None else targets._jdf, chosen)
        return DataFrame(table, points.sparkSession)
