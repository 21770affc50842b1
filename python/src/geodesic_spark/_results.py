"""What `Geodesics` returns beside plain arrays."""

import html
import os
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Paths:
    """One geodesic for each pair, in the order of the pairs.

    Attributes:
        nodes: Evenly spaced points, of the shape (pairs, segments + 1, coordinates). NaN where there is no path.
        length: The geodesic distances, or NaN.
        status: "converged", "not_converged", "off_manifold", "unreachable" or "invalid".
        message: Why a status is not "converged".
    """

    nodes: NDArray[np.float32]
    length: NDArray[np.float64]
    status: NDArray[np.object_]
    message: NDArray[np.object_]


@dataclass(frozen=True, kw_only=True)
class Report:
    """One HTML page that needs no other file. A notebook shows it."""

    html: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the page."""
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        # In a frame of its own, the page and the notebook keep out of each other's styles and scripts.
        frame = 'sandbox="allow-scripts" style="width: 100%; height: 900px; border: 0"'
        return f'<iframe title="Geodesic report" {frame} srcdoc="{html.escape(self.html)}"></iframe>'
