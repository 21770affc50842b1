"""Geodesics on learned latent manifolds. The classes here take arrays, and `geodesic_spark.ml` takes Spark's data."""

import importlib
import sys
import warnings
from typing import TYPE_CHECKING

from geodesic_spark._launcher import NOT_ON_WINDOWS

if sys.platform == "win32":
    warnings.warn(NOT_ON_WINDOWS, stacklevel=2)

if TYPE_CHECKING:
    from geodesic_spark._embedding import GeodesicEmbedding
    from geodesic_spark._geodesics import Geodesics
    from geodesic_spark._oversampler import GeodesicOversampler
    from geodesic_spark._results import Paths, Report
else:
    _MODULES = {
        "GeodesicEmbedding": "_embedding",
        "Geodesics": "_geodesics",
        "GeodesicOversampler": "_oversampler",
        "Paths": "_results",
        "Report": "_results",
    }

    def __getattr__(name: str) -> type:
        # The command `geodesic` should not wait for scikit-learn and pandas to load.
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = ["GeodesicEmbedding", "GeodesicOversampler", "Geodesics", "Paths", "Report"]
