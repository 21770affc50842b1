"""Labels of any type cross to Java as text, and come back as they were."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from geodesic_spark._call import warn

# These rules are those of MissingLabels.java. The oversampler needs its classes before any command runs.
_MARKS = frozenset(r"NA N/A n/a #N/A #NA <NA> nan NaN NAN -nan NaT NULL null None \N ?".split())
_DOUBTFUL = re.compile("none|na|nil|unknown|unlabell?ed|missing", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?([eE][-+]?\d+)?", re.ASCII)


def _number(name: str) -> float:
    return float(name) if _NUMBER.fullmatch(name) else math.nan


def _stated(names: list[str], marks: Sequence[object]) -> list[str]:
    spelt = {str(mark).strip() for mark in marks}
    whole = {value for value in map(_number, spelt) if value.is_integer() and abs(value) < 2**53}
    return [name for name in names if name in spelt or _number(name) in whole]


def _detected(names: list[str], *, has_empty: bool, needs_some: bool) -> list[str]:
    """The names that mean no label. A warning gives those, and another the doubtful ones that stay classes."""
    marks = [name for name in names if name in _MARKS]
    doubtful = [name for name in names if name not in _MARKS and _DOUBTFUL.fullmatch(name)]
    minus_one = [name for name in names if _number(name) == -1]
    values = [_number(name) for name in set(names).difference(marks, doubtful, minus_one)]
    has_scale = any(value < 0 or not value.is_integer() for value in values if not math.isnan(value))
    has_further_class = any(math.isnan(value) or value > 1 for value in values)
    if (has_further_class and not has_scale) or (needs_some and not has_empty and not marks):
        marks += minus_one
    elif not has_scale:
        doubtful += minus_one
    if marks:
        warn(f"{', '.join(marks)} in y is taken for no label. If it is a class, give missing_labels=[].")
    if doubtful:
        warn(
            f"{', '.join(doubtful)} in y is taken for a class. If it means no label, give"
            f" missing_labels={marks + doubtful}. missing_labels=[] says that all are classes."
        )
    return marks


class Labels:
    """`classes[codes[i]]` is the label of row i. A row without one has the code -1.

    None, NaN and empty text are no label. Nor are the `missing` ones, which are detected if that is None.
    """

    def __init__(
        self, y: ArrayLike, rows: int, missing: Sequence[object] | None = None, *, needs_unlabelled: bool = False
    ) -> None:
        values = np.asarray(y)
        if values.dtype.kind == "U":
            # NumPy has turned any NaN among the words into the word "nan".
            values = np.asarray(y, dtype=object)
        if values.shape not in ((rows,), (rows, 1)):
            raise ValueError(
                f"y must have one label for each of the {rows} rows of X, but has the shape {values.shape}."
            )
        if missing is not None and np.ndim(np.asarray(missing, dtype=object)) != 1:
            raise ValueError(f"missing_labels must be a list, such as [-1], not {missing!r}.")
        codes, classes = pd.factorize(values.ravel())
        self._classes = np.asarray(classes)
        self._names = pd.Index([str(label).strip() for label in classes])
        if not self._names.is_unique:
            raise ValueError(f"y has two different labels that read {self._names[self._names.duplicated()][0]!r}.")
        names = [name for name in self._names if name]
        has_empty = len(names) < len(classes) or bool((codes < 0).any())
        self.marks: list[str] = (
            _detected(names, has_empty=has_empty, needs_some=needs_unlabelled)
            if missing is None
            else _stated(names, missing)
        )
        codes[np.isin(codes, np.flatnonzero(self._names.isin(["", *self.marks])))] = -1
        self.codes: NDArray[np.intp] = codes

    def sizes(self) -> dict[Any, int]:
        """The number of rows of each class."""
        counts = np.bincount(self.codes[self.codes >= 0], minlength=len(self._classes))
        return {label: int(count) for label, count in zip(self._classes.tolist(), counts, strict=True) if count}

    def as_text(self) -> NDArray[np.str_]:
        return np.array([*self._names, ""])[self.codes]

    def from_text(self, names: ArrayLike) -> NDArray[Any]:
        codes, distinct = pd.factorize(np.asarray(names))
        return self._classes[[self._names.get_loc(name) for name in distinct]][codes]
