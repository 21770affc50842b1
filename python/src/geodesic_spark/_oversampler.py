"""Oversampling for imbalanced-learn's pipelines."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, clone

from geodesic_spark._geodesics import Geodesics
from geodesic_spark._labels import Labels


class GeodesicOversampler(BaseEstimator):
    """Fills up the smaller classes with points on geodesics within each class.

    Args:
        geodesics: The parameters to train and solve with. A copy is fitted, and kept as `geodesics_`.
        count: How many points to add, to the smallest classes first. None makes all as large as the largest.
    """

    def __init__(self, geodesics: Geodesics | None = None, *, count: int | None = None) -> None:
        self.geodesics = geodesics
        self.count = count

    def fit_resample(self, X: Any, y: ArrayLike) -> tuple[Any, Any]:
        """The rows of X and y, and then the new ones. A DataFrame stays a DataFrame, and a Series of labels a Series."""
        geodesics = clone(self.geodesics or Geodesics())
        labels = Labels(y, len(X) if isinstance(X, list) else X.shape[0], geodesics.missing_labels)
        names, sizes = np.unique(labels.as_text()[labels.codes >= 0], return_counts=True)
        if len(sizes) < 2:
            raise ValueError(f"Oversampling needs two classes, and y has {len(sizes)}.")
        if sizes.min() < 2:
            raise ValueError(f"The class {str(names[sizes.argmin()])!r} has only one point, and a path needs two.")
        count = int((sizes.max() - sizes).sum()) if self.count is None else self.count
        if count == 0:
            return X, y
        self.geodesics_: Geodesics = geodesics.set_params(missing_labels=labels.marks).fit(X)
        points, classes = self.geodesics_.augment(X, y, count, balance=True)
        if isinstance(X, pd.DataFrame):
            all_points = pd.concat([X, points], ignore_index=True)
        else:
            all_points = np.concatenate([X.tolist() if isinstance(X, pd.Series) else X, points])
        if isinstance(y, pd.Series):
            return all_points, pd.concat([y, pd.Series(classes, dtype=y.dtype, name=y.name)], ignore_index=True)
        given = np.ravel(y)
        return all_points, np.concatenate([given, classes.astype(given.dtype)])
