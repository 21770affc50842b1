"""Oversampling for imbalanced-learn's pipelines and ensembles."""

from typing import Any, Self

import numpy as np
from imblearn.over_sampling.base import BaseOverSampler
from imblearn.utils import check_sampling_strategy, check_target_type
from numpy.typing import ArrayLike, NDArray
from sklearn.base import clone
from sklearn.metrics import pairwise_distances_argmin
from sklearn.utils.validation import validate_data

from geodesic_spark import _containers
from geodesic_spark._geodesics import Geodesics
from geodesic_spark._labels import Labels
from geodesic_spark._raw import Raw


class GeodesicOversampler(BaseOverSampler):
    """Fills up the smaller classes with points on geodesics within each class.

    Args:
        geodesics: The parameters to train and solve with. A copy is fitted, and kept as `geodesics_`.
        count: How many points to add, to the smallest classes first. None follows `sampling_strategy`.
        sampling_strategy: The classes to fill up and their sizes, as in imbalanced-learn.
        random_state: The seed, in place of that of `geodesics`.
    """

    def __init__(
        self,
        geodesics: Geodesics | None = None,
        *,
        count: int | None = None,
        sampling_strategy: Any = "auto",
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        super().__init__(sampling_strategy=sampling_strategy)
        self.geodesics = geodesics
        self.count = count
        self.random_state = random_state

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Release 0.2.0 pickled neither of these.
        super().__setstate__({"sampling_strategy": "auto", "random_state": None} | state)

    def fit(self, X: Any, y: ArrayLike) -> Self:
        """Checks the data and sets `sampling_strategy_`. As in imbalanced-learn, `fit_resample` does the work."""
        self._check(X, y)
        return self

    def fit_resample(self, X: Any, y: ArrayLike) -> tuple[Any, Any]:
        """The rows of X and y, and then the new ones. A table stays a table, and a sparse matrix stays sparse."""
        return self._fit_resample(X, y)

    def _fit_resample(self, X: Any, y: ArrayLike) -> tuple[Any, Any]:
        classes, labels, is_one_hot = self._check(X, y)
        sizes = labels.sizes()
        wanted = {label: self.sampling_strategy_.get(label, 0) for label in sizes}
        # One call fills all classes up to the largest target, and each then keeps what it was to get.
        level = max((sizes[label] + more for label, more in wanted.items() if more), default=0)
        count = sum(max(0, level - size) for size in sizes.values()) if self.count is None else self.count
        if count == 0:
            return X, y
        geodesics = clone(self.geodesics or Geodesics()).set_params(missing_labels=labels.marks)
        if self.random_state is not None:
            geodesics.set_params(random_state=self.random_state)
        self.geodesics_: Geodesics = geodesics.fit(X)
        points, made = self.geodesics_.augment(None, classes, count, balance=True)
        if self.count is None:
            kept = np.sort(np.concatenate([np.flatnonzero(made == label)[:more] for label, more in wanted.items()]))
            points, made = points[kept], made[kept]
        if geodesics.encoder is None:
            rows = _containers.with_points(X, _containers.like(X, points))
        else:
            rows = self._with_raw_rows(X, points, made, labels)
        if is_one_hot:
            made = np.eye(np.shape(y)[1], dtype=int)[made]
        return rows, _containers.with_labels(y, made)

    def _with_raw_rows(self, X: Any, points: NDArray[Any], made: NDArray[Any], labels: Labels) -> Any:
        """Decodes the samples, or repeats for each the row of its class whose code is nearest."""
        raw = Raw.of(X)
        if raw.kind == "numbers" and self.geodesics_._can_decode():
            return raw.plus(X, self.geodesics_.decode(points))
        nearest, given = np.empty(len(points), dtype=int), labels.as_text()
        for label in labels.sizes():
            members = np.flatnonzero(given == str(label).strip())
            if (own := made == label).any():
                nearest[own] = members[pairwise_distances_argmin(points[own], self.geodesics_.points_[members])]
        return raw.plus(X, raw.rows[nearest], is_decoded=False)

    def _check(self, X: Any, y: Any) -> tuple[NDArray[Any], Labels, bool]:
        """The classes of the rows, the same as `Labels`, and whether y gave them as one-hot rows."""
        if self.count is not None and self.sampling_strategy != "auto":
            raise ValueError("Give count or sampling_strategy, and not both.")
        if y is None:
            raise ValueError("GeodesicOversampler requires y to be passed, but the target y is None.")
        is_raw = self.geodesics is not None and self.geodesics.encoder is not None
        rows = len(Raw.of(X).rows if is_raw else validate_data(self, _containers.plain(X)))
        is_one_hot = np.ndim(y) == 2 and np.shape(y)[1] > 1
        classes = check_target_type(np.asarray(y)) if is_one_hot else y
        labels = Labels(classes, rows, (self.geodesics or Geodesics()).missing_labels)
        sizes = labels.sizes()
        if len(sizes) < 2:
            raise ValueError(f"Oversampling needs two classes, and y has {len(sizes)} class(es).")
        for label, size in sizes.items():
            if size < 2:
                raise ValueError(f"The class {str(label)!r} has only one point, and a path needs two.")
        self.sampling_strategy_ = self._strategy(sizes)
        return classes, labels, is_one_hot

    def _strategy(self, sizes: dict[Any, int]) -> dict[Any, int]:
        """How many points each class gets. imbalanced-learn sorts labels, so it is given their numbers."""
        names = list(sizes)
        strategy = self.sampling_strategy
        if callable(strategy):
            strategy = strategy(np.repeat(names, list(sizes.values())))
        if isinstance(strategy, dict):
            if unknown := [label for label in strategy if label not in sizes]:
                raise ValueError(f"sampling_strategy names the classes {unknown}, which y does not have.")
            strategy = {names.index(label): size for label, size in strategy.items()}
        numbers = np.repeat(np.arange(len(names)), list(sizes.values()))
        added = check_sampling_strategy(strategy, numbers, "over-sampling")
        return {names[number]: int(more) for number, more in added.items()}
