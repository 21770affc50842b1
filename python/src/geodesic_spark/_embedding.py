"""The command `embed` as a transformer of scikit-learn."""

import numbers
import os
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import Tags

from geodesic_spark._call import Call
from geodesic_spark._estimator import PointEstimator
from geodesic_spark._fitted import MOST_VALUES

# This is SampleVectors.LARGEST_SIZE. `fit` refuses a larger one, and does not leave that to `transform`.
_LARGEST_SIZE = 256


@dataclass(kw_only=True, repr=False, eq=False)
class GeodesicEmbedding(PointEstimator):
    """Gives each point a vector, such that straight lines between the vectors rank as the diffusion metric does.

    It takes the same points as `Geodesics`, and trains no network. `transform` also serves points that `fit` never saw.

    Attributes:
        n_components: The number of values in a vector, from 1 to 256. The first ones vary most.
        encoder: Turns raw texts, images or rows of numbers into points, as in `Geodesics`.
        encoder_params: The encoder's further options.
        scale: "unit" for embeddings that are meant for the cosine, or "columns" for columns in mixed units.
        random_state: The seed of every random choice. `fit` draws one from a RandomState.
        verbose: 0 shows nothing, 1 shows progress, and 2 also shows all that the commands print.
    """

    n_components: int = 64
    encoder: str | os.PathLike[str] | None = None
    encoder_params: dict[str, Any] | None = None
    scale: Literal["none", "unit", "columns"] | None = None
    random_state: int | np.random.RandomState | np.random.Generator | None = 0
    verbose: int = 1

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Links each row of X to its nearest. `y` is not used."""
        self._size()
        self._fit(X, ("scale",))
        return self

    def transform(self, X: ArrayLike) -> NDArray[np.float32]:
        """The vector of each row. A row that is far from the fitted points gets one too, with a warning."""
        return self._vectors(self._rows(X))

    def fit_transform(self, X: ArrayLike, y: object = None) -> NDArray[np.float32]:
        """`fit` and then `transform`, with raw rows encoded only once."""
        return self._vectors(self.fit(X)._model.points)

    def _vectors(self, points: Any) -> NDArray[np.float32]:
        size = self._size()
        step = MOST_VALUES // max(size, points.shape[1])
        with Call(self.verbose) as call:
            starts = range(0, len(points), step)
            parts = [self._model.ask(call, "embed", points[n : n + step], size=size) for n in starts]
        return np.concatenate([np.frombuffer(part.arrays[0], "<f4") for part in parts]).reshape(-1, size)

    def _size(self) -> int:
        size = self.n_components
        if not isinstance(size, numbers.Integral) or not 1 <= size <= _LARGEST_SIZE:
            raise ValueError(f"n_components must be a whole number from 1 to {_LARGEST_SIZE}, not {size!r}.")
        return int(size)

    @property
    def _n_features_out(self) -> int:
        return self._size()

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float32"]
        return tags
