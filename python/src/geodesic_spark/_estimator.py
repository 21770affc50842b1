"""What the estimators share: how rows become points, and the model that is fitted to those."""

import os
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from geodesic_spark import _containers, _saved, _tables
from geodesic_spark._call import Call
from geodesic_spark._fitted import Fitted
from geodesic_spark._raw import Raw
from geodesic_spark._tables import Floats


class PointEstimator(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """A subclass has these four parameters, beside its own."""

    encoder: str | os.PathLike[str] | None
    encoder_params: dict[str, Any] | None
    random_state: int | np.random.RandomState | np.random.Generator | None
    verbose: int

    def _fit(self, X: Any, training: tuple[str, ...]) -> None:
        """Fits a model with the parameters of these names."""
        # A fit that fails must not leave the old model beside the new number of features.
        for name in "_model", "_drawn_seed", "_is_sampled", "_pca", "_fitted_rows":
            self.__dict__.pop(name, None)
        points = self._rows(X, reset=True).copy()
        self._drawn_seed = self._seed()
        with Call(self.verbose) as call:
            self._model = Fitted.graph_of(call, points, self._options(training))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Release 0.2.0 pickled the model's files and its points apart.
        if isinstance(state.get("_model"), dict):
            state["_model"] = Fitted(state["_model"], state.pop("_points"))
        super().__setstate__(state)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def _rows(self, X: Any, *, reset: bool = False) -> Floats:
        if not reset:
            check_is_fitted(self)
        if self.encoder is not None:
            return self._codes(X, reset=reset)
        rows = _containers.plain(X)
        checked: Floats = validate_data(
            self, rows, reset=reset, dtype=[np.float64, np.float32], order="C", ensure_min_samples=2 if reset else 1
        )
        return checked

    def _codes(self, X: Any, *, reset: bool) -> Floats:
        raw = Raw.of(X)
        if raw.kind == "numbers" and raw.rows.ndim == 2:
            validate_data(self, _containers.plain(X), reset=reset, skip_check_array=True)
        elif reset:
            self._count_features(raw)
        with Call(self.verbose) as call:
            table = raw.encode(call, self._encoder(call), self.encoder_params or {})
            if reset:
                self._pca = {file.name: file.read_bytes() for file in table.glob("_encoder/encoder.*")}
                self._fitted_rows = Raw(raw.kind, raw.rows.copy())
            return _tables.vectors(table)

    def _count_features(self, raw: Raw) -> None:
        """Only a matrix of numbers has features, as scikit-learn counts them."""
        if raw.kind == "numbers" and raw.rows.ndim == 2:
            self.n_features_in_ = raw.rows.shape[1]
        else:
            for name in "n_features_in_", "feature_names_in_":
                self.__dict__.pop(name, None)

    def _encoder(self, call: Call) -> object:
        """What the commands get as the encoder. A PCA is fitted once, and then read from its files."""
        pca = getattr(self, "_pca", None)
        return _saved.write_model(pca, call.folder / "pca") if pca else self.encoder

    def _seed(self) -> int | None:
        """A generator gives one seed for each fit, so that the calls of a fitted model can be repeated."""
        if not isinstance(self.random_state, np.random.RandomState | np.random.Generator):
            return self.random_state
        drawn: int | None = getattr(self, "_drawn_seed", None)
        return int.from_bytes(self.random_state.bytes(4)) if drawn is None else drawn

    def _options(self, names: tuple[str, ...]) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names} | {"seed": self._seed()}
