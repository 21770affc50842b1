"""Takes points out of the containers that users have, and puts new rows into the same kind."""

from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

# A sparse matrix is made dense. The first is TrainJob.HIGHEST_DIMENSION, and the second is 2 GiB of float64.
_MOST_COORDINATES = 8192
_MOST_VALUES = 2**28


def _is_polars(X: Any) -> bool:
    return type(X).__module__.partition(".")[0] == "polars"


def _vectors(X: Any) -> list[Any] | None:
    """The cells of a Series, or of a table's only column if those are vectors. None for anything else."""
    if not (isinstance(X, pd.Series | pd.DataFrame) or _is_polars(X)):
        return None
    if len(X.shape) == 1:
        return list(X.to_list())
    if X.shape[1] != 1 or len(X) == 0:
        return None
    cells = list(X[X.columns[0]].to_list())
    return cells if np.ndim(cells[0]) > 0 else None


def plain(X: Any) -> Any:
    """X in a form that scikit-learn reads as a dense matrix. A table of numbers keeps the names of its columns."""
    if scipy.sparse.issparse(X):
        if X.shape[-1] > _MOST_COORDINATES or np.prod(X.shape, dtype=float) > _MOST_VALUES:
            raise ValueError(
                f"A sparse matrix is made dense, and may have {_MOST_COORDINATES:,} columns and {_MOST_VALUES:,}"
                f" values. This one has the shape {X.shape}. Reduce it first, as with TruncatedSVD."
            )
        return X.toarray()
    vectors = _vectors(X)
    if vectors is None and isinstance(X, pd.DataFrame) and any(isinstance(t, pd.SparseDtype) for t in X.dtypes):
        return X.astype(float).apply(np.asarray)
    return X if vectors is None else vectors


def like(X: Any, points: NDArray[Any]) -> Any:
    """The points as a table with the columns of X if that is a table of numbers, and otherwise as they are."""
    if _vectors(X) is None and isinstance(X, pd.DataFrame):
        return pd.DataFrame(points, columns=X.columns)
    if _vectors(X) is None and _is_polars(X):
        return type(X)(points, schema=X.columns, orient="row")
    return points


def with_points(X: Any, points: Any) -> Any:
    """The rows of X, and then the points that `like` gave. A sparse X stays sparse."""
    if scipy.sparse.issparse(X):
        return type(X)(scipy.sparse.vstack([X, scipy.sparse.csr_array(points)]))
    if isinstance(points, pd.DataFrame):
        sparse = {name: pd.SparseDtype(float, 0) for name, t in X.dtypes.items() if isinstance(t, pd.SparseDtype)}
        return pd.concat([X, points.astype(sparse)], ignore_index=True)
    if _is_polars(points):
        return X.cast(dict(points.schema)).vstack(points)
    return np.concatenate([plain(X), points])


def with_labels(y: Any, labels: NDArray[Any]) -> Any:
    """The rows of y, and then the labels. pandas and polars keep their type."""
    if isinstance(y, pd.Series):
        return pd.concat([y, pd.Series(labels, dtype=y.dtype, name=y.name)], ignore_index=True)
    if isinstance(y, pd.DataFrame):
        return pd.concat([y, pd.DataFrame(labels, columns=y.columns).astype(y.dtypes)], ignore_index=True)
    if _is_polars(y) and len(y.shape) == 1:
        return y.clone().append(type(y)(y.name, labels.tolist()).cast(y.dtype))
    given = np.ravel(y) if labels.ndim == 1 else np.asarray(y)
    return np.concatenate([given, labels.astype(given.dtype)])
