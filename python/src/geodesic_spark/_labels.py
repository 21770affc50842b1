"""Labels of any type cross to Java as text, and come back as they were."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray


class Labels:
    """`classes[codes[i]]` is the label of row i. None, NaN and empty text are no label, and have the code -1."""

    def __init__(self, y: ArrayLike, rows: int, *, minus_one_is_missing: bool = False) -> None:
        values = np.asarray(y)
        if values.dtype.kind == "U":
            # NumPy has turned any NaN among the words into the word "nan".
            values = np.asarray(y, dtype=object)
        if values.shape not in ((rows,), (rows, 1)):
            raise ValueError(
                f"y must have one label for each of the {rows} rows of X, but has the shape {values.shape}."
            )
        codes, classes = pd.factorize(values.ravel())
        blank = [code for code, label in enumerate(classes) if not str(label).strip()]
        codes[np.isin(codes, blank)] = -1
        if minus_one_is_missing and codes.min() >= 0:
            codes[np.isin(codes, [code for code, label in enumerate(classes) if label == -1])] = -1
        self.codes: NDArray[np.intp] = codes
        self._classes = np.asarray(classes)
        self._names = pd.Index([str(label).strip() for label in classes])
        if not self._names.is_unique:
            raise ValueError(f"y has two different labels that read {self._names[self._names.duplicated()][0]!r}.")

    def as_text(self) -> NDArray[np.str_]:
        return np.array([*self._names, ""])[self.codes]

    def from_text(self, names: ArrayLike) -> NDArray[Any]:
        codes, distinct = pd.factorize(np.asarray(names))
        return self._classes[[self._names.get_loc(name) for name in distinct]][codes]
