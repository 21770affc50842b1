"""The raw rows that an encoder reads: texts, image files or numbers."""

import io
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray
from sklearn.utils.validation import check_array

from geodesic_spark import _containers
from geodesic_spark._call import Call


def _file(image: Any) -> bytes:
    """The bytes of an image that is given as those, as a path or as an image of Pillow."""
    if isinstance(image, bytes):
        return image
    if isinstance(image, os.PathLike):
        return Path(image).read_bytes()
    if not hasattr(image, "save"):
        raise ValueError(f"X holds images, but also {image!r:.60}.")
    file = io.BytesIO()
    image.convert("RGB").save(file, format="PNG", compress_level=1)
    return file.getvalue()


def objects(items: list[Any]) -> NDArray[np.object_]:
    """An array with one entry for each item, even of items that NumPy could take for arrays."""
    array = np.empty(len(items), dtype=object)
    for place, item in enumerate(items):
        array[place] = item
    return array


@dataclass(frozen=True)
class Raw:
    """`kind` is "text" or "image" for an array of texts or images as the user gave them, and else "numbers"."""

    kind: str
    rows: NDArray[Any]

    @classmethod
    def of(cls, X: Any) -> "Raw":
        if isinstance(X, str | bytes | os.PathLike):
            raise ValueError("X must hold one text or image for each row. Put a single one into a list.")
        rows = _containers.plain(X)
        if hasattr(rows, "columns") and rows.shape[1] == 1 and len(rows):
            column = list(rows[rows.columns[0]])
            rows = rows if isinstance(column[0], int | float | np.number) else column
        first = None if hasattr(rows, "columns") else next(iter(rows), None)
        if isinstance(first, str):
            for place, text in enumerate(rows):
                if not isinstance(text, str) or not text.strip():
                    raise ValueError(f"Row {place} of X is {text!r:.60}, and not a text that can be encoded.")
            return cls("text", objects([str(text) for text in rows]))
        if isinstance(first, bytes | os.PathLike) or hasattr(first, "save"):
            return cls("image", objects(list(rows)))
        return cls("numbers", check_array(rows, allow_nd=True, order="C"))

    def table(self) -> pa.Table:
        """The texts, or the images' files."""
        return pa.table({self.kind: list(self.rows) if self.kind == "text" else [_file(row) for row in self.rows]})

    def encode(self, call: Call, encoder: object, options: dict[str, Any]) -> Path:
        """Writes the codes, and returns their table. That also holds a PCA which was fitted."""
        if self.kind == "numbers":
            rows = call.arrays("X", z=self.rows)
        else:
            rows = call.folder / "X.parquet"
            pq.write_table(self.table(), rows)
        codes = call.folder / "codes"
        text_column = "text" if self.kind == "text" else None
        call.run("encode", input=rows, encoder=encoder, text_column=text_column, output=codes, **options)
        return codes

    def plus(self, X: Any, more: NDArray[Any], *, is_decoded: bool = True) -> Any:
        """X, from which these rows were taken, and then more rows of their kind."""
        if self.kind != "numbers":
            if isinstance(X, pd.DataFrame):
                return pd.concat([X, pd.DataFrame(more, columns=X.columns)], ignore_index=True)
            both = np.concatenate([self.rows, more])
            return pd.Series(both, name=X.name) if isinstance(X, pd.Series) else both
        if is_decoded and self.rows.dtype == np.uint8 and self.rows.ndim > 2:
            # The commands scale such pixels to 0..1.
            return np.concatenate([self.rows, np.rint(255 * more.clip(0, 1)).astype(np.uint8)])
        return _containers.with_points(X, _containers.like(X, more))
