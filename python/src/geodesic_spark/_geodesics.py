"""The commands as methods of a scikit-learn estimator."""

import numbers
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Self, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_matrix
from sklearn.metrics import pairwise_distances_argmin
from sklearn.utils.validation import check_is_fitted

from geodesic_spark import _containers, _saved, _tables
from geodesic_spark._call import Call, arguments, warn
from geodesic_spark._estimator import PointEstimator
from geodesic_spark._fitted import MOST_VALUES, Fitted
from geodesic_spark._jvm import Answer
from geodesic_spark._labels import Labels
from geodesic_spark._raw import Raw
from geodesic_spark._results import Paths, Report
from geodesic_spark._tables import Floats

_NETWORK = ("sigma", "width", "depth", "activation", "steps", "batch", "learning_rate", "workers")
_TRAINING = ("quality", "scale", "model_points", *_NETWORK)
_SOLVING = ("quality", "segments", "constraint", "pull", "tolerance", "max_iterations", "bridge_gaps")
# From so many solved pairs on, a job's start costs little beside its work, and it shows its progress.
_MOST_SOLVED = 20_000
# The commands choose the segments of a path, and seldom more than this.
_USUAL_NODES = 65
# One more than the report shows of a text, so that it can tell when it cuts one.
_SHOWN_CHARACTERS = 241
_NO_POINTS = "A model of release 0.1.0 has no fitted points. Give yours to `Geodesics.load(path, points=X)`."


@dataclass(kw_only=True, repr=False, eq=False)
class Geodesics(PointEstimator):
    """Learns the curved set that points lie on, and finds distances and paths along it.

    Points are an array, a sparse matrix or a table of pandas or polars, or a column of vectors. A parameter means what
    the commands' option of that name does, and None leaves the choice to them. A mistake raises a ValueError.

    Attributes:
        encoder: Turns raw texts, images or rows of numbers into points: "pca:N", or a model's file or folder. With
            one, the methods take raw rows, and the points that they return are codes.
        encoder_params: The encoder's further options, such as {"prompt": "query: "}.
        metric: How lengths are measured. Try "diffusion" for neighbours among embeddings.
        decoder: The file or folder of the decoder that some metrics need.
        metric_params: The metric's further options, such as {"decoder_shape": (4, 8, 8)}.
        quality: How much time to spend on accuracy.
        scale: "unit" for embeddings that are meant for the cosine, or "columns" for columns in mixed units.
        n_neighbors: How many neighbours `kneighbors`, `kneighbors_graph` and `transform` find, unless they are told.
        mode: Whether `transform` gives the neighbours' distances, or ones.
        fast: Whether distances and neighbours are estimated, which is much faster for large tables.
        bridge_gaps: Whether points in separate pieces of the data get a distance and a path.
        fill: What stands for a distance that does not exist. None means the largest one in the result.
        missing_labels: The labels that mark a row without one, beside None and NaN. None detects -1, "NA" and the like.
        random_state: The seed of every random choice. `fit` draws one from a RandomState.
        verbose: 0 shows nothing, 1 shows progress, and 2 also shows all that the commands print.
    """

    encoder: str | os.PathLike[str] | None = None
    encoder_params: dict[str, Any] | None = None
    metric: str = "euclidean"
    decoder: str | os.PathLike[str] | None = None
    metric_params: dict[str, Any] | None = None
    quality: Literal["fast", "default", "high"] = "default"
    n_neighbors: int = 10
    mode: Literal["distance", "connectivity"] = "distance"
    fast: bool = False
    bridge_gaps: bool = True
    fill: float | None = None
    scale: Literal["none", "unit", "columns"] | None = None
    sigma: float | None = None
    width: int | None = None
    depth: int | None = None
    activation: Literal["elu", "leaky_relu"] = "elu"
    steps: int | None = None
    batch: int | None = None
    learning_rate: float | None = None
    workers: int | None = None
    model_points: int | None = None
    segments: int | None = None
    constraint: Literal["ridge", "support"] = "ridge"
    pull: float | None = None
    tolerance: float | None = None
    max_iterations: int | None = None
    missing_labels: Sequence[object] | None = None
    random_state: int | np.random.RandomState | np.random.Generator | None = 0
    verbose: int = 1

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Links each row of X to its nearest. The network is trained when a call first needs it. `y` is not used."""
        self._fit(X, _TRAINING)
        return self

    def distances(self, X: ArrayLike | None = None, Y: ArrayLike | None = None) -> Floats:
        """The matrix of distances from each row of X to each row of Y. X defaults to the fitted points, and Y to X."""
        sources = self._rows_or_fitted(X)
        targets = None if Y is None else self._rows(Y)
        with Call(self.verbose) as call:
            if self._measures_in_memory(len(sources) * len(sources if targets is None else targets), sources, targets):
                answer = self._ask(call, "distances", sources, targets)
                return _tables.answered_distances(answer, len(sources), self.fill, is_one_set=targets is None)
            table = self._measure(call, call.arrays("X", z=sources), targets)
            return _tables.matrix(table, len(sources), None if targets is None else len(targets), self.fill)

    @overload
    def kneighbors(
        self, X: ArrayLike | None = ..., n_neighbors: int | None = ..., return_distance: Literal[True] = ...
    ) -> tuple[Floats, NDArray[np.intp]]: ...

    @overload
    def kneighbors(
        self, X: ArrayLike | None = ..., n_neighbors: int | None = ..., *, return_distance: Literal[False]
    ) -> NDArray[np.intp]: ...

    def kneighbors(
        self, X: ArrayLike | None = None, n_neighbors: int | None = None, return_distance: bool = True
    ) -> tuple[Floats, NDArray[np.intp]] | NDArray[np.intp]:
        """The distances and the indices of the fitted points that are nearest to each row of X, nearest first.

        As in scikit-learn, a row that was fitted finds itself. Without X, each fitted point finds its nearest others.
        """
        fitted = self._rows_or_fitted(None)
        sources = self._rows_or_fitted(X)
        count = self.n_neighbors if n_neighbors is None else n_neighbors
        most = len(fitted) - (X is None)
        if not isinstance(count, numbers.Integral) or not 1 <= count <= most:
            raise ValueError(f"n_neighbors must be a whole number from 1 to {most}, not {count!r}.")
        with Call(self.verbose) as call:
            if self._model.sends_points() and self._measures_in_memory(len(sources) * int(count), sources):
                answer = self._ask(call, "neighbours", None if X is None else sources, count=int(count))
                distances = _tables.answered_distances(answer, len(sources), self.fill)
                indices = np.frombuffer(answer.arrays[1], "<i4").reshape(distances.shape).astype(np.intp)
            else:
                # The command leaves out a target that has the source's id.
                first_id = 0 if X is None else len(fitted)
                points = call.arrays("X", z=sources, id=first_id + np.arange(len(sources)))
                table = self._measure(call, points, None if X is None else fitted, top_k=count)
                distances, indices = _tables.neighbours(table, first_id, len(sources), int(count), self.fill)
        return (distances, indices) if return_distance else indices

    def kneighbors_graph(
        self,
        X: ArrayLike | None = None,
        n_neighbors: int | None = None,
        mode: Literal["distance", "connectivity"] = "distance",
    ) -> csr_matrix:
        """The result of `kneighbors` as a sparse matrix of distances, for `metric="precomputed"`, or of ones.

        Without X, each row of distances also holds the point itself, as an explicit zero. scikit-learn expects that.
        """
        if mode not in ("distance", "connectivity"):
            raise ValueError(f'mode must be "distance" or "connectivity", not {mode!r}.')
        values, indices = self.kneighbors(X, n_neighbors)
        if mode == "connectivity":
            values = np.ones_like(values)
        elif X is None:
            values = np.column_stack([np.zeros(len(values)), values])
            indices = np.column_stack([np.arange(len(indices)), indices])
        starts = np.arange(len(indices) + 1) * indices.shape[1]
        return csr_matrix((values.ravel(), indices.ravel(), starts), shape=(len(indices), self.n_samples_fit_))

    def transform(self, X: ArrayLike) -> csr_matrix:
        """The graph of each row's nearest fitted points, as `KNeighborsTransformer` gives it.

        A graph of distances has one more neighbour than `n_neighbors`, since a fitted point finds itself.
        """
        return self.kneighbors_graph(X, self.n_neighbors + (self.mode == "distance"), self.mode)

    @property
    def points_(self) -> Floats:
        """The fitted points, whose rows `kneighbors` numbers."""
        check_is_fitted(self)
        if self._model.points is None:
            raise AttributeError(_NO_POINTS)
        return self._model.points

    @property
    def n_samples_fit_(self) -> int:
        """The number of fitted points."""
        return len(self.points_)

    @property
    def _n_features_out(self) -> int:
        return self.n_samples_fit_

    def paths(self, A: ArrayLike, B: ArrayLike) -> Paths:
        """The geodesic from each row of A to the same row of B."""
        sources, targets = self._rows(A), self._rows(B)
        if sources.shape != targets.shape:
            raise ValueError(f"A and B must have the same shape, but have {sources.shape} and {targets.shape}.")
        with Call(self.verbose) as call:
            nodes = sources.size * max(_USUAL_NODES, self.segments or 0)
            if self._needs_no_files() and len(sources) <= _MOST_SOLVED and nodes <= MOST_VALUES:
                return _tables.answered_paths(self._ask(call, "paths", sources, targets), *sources.shape)
            pairs = call.folder / "pairs.npy"
            np.save(pairs, np.arange(2 * len(sources)).reshape(2, -1).T)
            table = self._solve(call, call.arrays("A", z=np.concatenate([sources, targets])), pairs)
            return _tables.paths(table, sources.shape[1])

    def augment(
        self,
        X: ArrayLike | None,
        y: ArrayLike | None,
        count: int,
        *,
        between: Literal["class", "neighbours", "classes", "unlabelled", "any"] | None = None,
        neighbours: int | None = None,
        t: str | float | None = None,
        extrapolate: float | None = None,
        balance: bool = False,
    ) -> tuple[Any, Any]:
        """`count` new points on geodesics between rows of X, or the fitted points, and their labels if `y` has any.

        None, NaN and the `missing_labels` in `y` mark a row without a label. The points are a table if X is a table
        of numbers, and otherwise an array.
        """
        points = self._rows_or_fitted(X)
        spreads = between == "unlabelled"
        labels = None if y is None else Labels(y, len(points), self.missing_labels, needs_unlabelled=spreads)
        with Call(self.verbose, getattr(self, "feature_names_in_", ()) if self.encoder is None else ()) as call:
            table = call.folder / "samples"
            call.run(
                "augment",
                points=call.arrays("X", z=points, label=labels.as_text() if labels else None),
                label_column="label" if labels else None,
                missing_labels="",
                count=count,
                between=between,
                neighbours=neighbours,
                t=t,
                extrapolate=extrapolate,
                balance=balance,
                output=table,
                **self._geometry(call),
                # Samples come only from paths that stay on the data.
                **self._options(_SOLVING) | {"bridge_gaps": False},
            )
            samples, names = _tables.samples(table, labelled=labels is not None)
        samples = samples.astype(points.dtype)
        return (
            samples if self.encoder is not None else _containers.like(X, samples),
            labels.from_text(names) if labels and names is not None else None,
        )

    def encode(self, X: ArrayLike) -> Floats:
        """The points that the encoder gives for raw rows."""
        return self._rows(X)

    def decode(self, Z: ArrayLike) -> NDArray[Any]:
        """The data that points stand for. Z may have further axes in front, as the `nodes` of paths have.

        The `decoder` computes it, or else an encoder that is a PCA or an autoencoder. Any other encoder has no way
        back, so each point gives the fitted text or image whose code is nearest. NaN gives NaN or None.
        """
        check_is_fitted(self)
        points = np.asarray(_containers.plain(Z), dtype=float)
        front, rows = points.shape[:-1], points.reshape(-1, points.shape[-1] if points.ndim else 1)
        if self._model.points is not None and rows.shape[1] != self._model.points.shape[1]:
            raise ValueError(
                f"Z must have {self._model.points.shape[1]} coordinates in its last axis, not {rows.shape[1]}."
            )
        fitted: Raw | None = getattr(self, "_fitted_rows", None)
        if not self._can_decode():
            if fitted is None:
                raise ValueError("`decode` needs a decoder, or an encoder that this model was fitted with.")
            finite = np.isfinite(rows).all(axis=1)
            nearest = np.full((len(rows), *fitted.rows.shape[1:]), np.nan if fitted.kind == "numbers" else None)
            if finite.any():
                nearest[finite] = fitted.rows[pairwise_distances_argmin(rows[finite], self.points_)]
            return nearest.reshape(front + nearest.shape[1:])
        with Call(self.verbose) as call:
            decoder = self._encoder(call) if self.decoder is None else self.decoder
            options = {name: (self.metric_params or {}).get(name) for name in ("decoder_output", "decoder_shape")}
            call.run("decode", input=call.arrays("Z", z=rows), decoder=decoder, output=call.folder / "x", **options)
            data = _tables.vectors(call.folder / "x", "x")
        is_shaped = fitted is not None and fitted.kind == "numbers" and fitted.rows[0].size == data.shape[1]
        return data.reshape(front + (fitted.rows.shape[1:] if fitted and is_shaped else data.shape[1:]))

    def project(self, X: ArrayLike) -> Floats:
        """The nearest place on the learned set for each row of X."""
        points = self._rows(X)
        with Call(self.verbose) as call:
            if len(points) <= _MOST_SOLVED and points.size <= MOST_VALUES:
                self._model.add_network(call)
                words = arguments({"constraint": self.constraint})
                answer = self._model.ask(call, "project", points, metric="euclidean", arguments=words)
                return np.frombuffer(answer.arrays[0], "<f4").reshape(points.shape).copy()
            table = call.folder / "projections"
            options = {"model": self._geometry(call)["model"], "constraint": self.constraint}
            call.run("project", points=call.arrays("X", z=points), output=table, **options)
            return _tables.vectors(table)

    def evaluate(self, X: ArrayLike, y: ArrayLike) -> pd.DataFrame:
        """Scores straight lines and geodesics on your labels. Rows without one are marked as for `augment`.

        Returns a row for each `task` and `method`, with its `score` in percent, the standard `error` of that, and
        whether the method is `recommended`.
        """
        points = self._rows(X)
        with Call(self.verbose) as call:
            labelled = call.arrays("X", z=points, label=Labels(y, len(points), self.missing_labels).as_text())
            return _tables.scores(self._evaluate(call, labelled))

    def report(self, X: ArrayLike | None = None, y: ArrayLike | None = None, *, pairs: int = 1000) -> Report:
        """Shows the model, and paths between random pairs of X. Labels colour the points, and are evaluated."""
        rows = self._rows_or_fitted(X)
        with Call(self.verbose) as call:
            labels = None if y is None else Labels(y, len(rows), self.missing_labels).as_text()
            raw = getattr(self, "_fitted_rows", None) if X is None else None if self.encoder is None else Raw.of(X)
            texts = raw.rows.astype(f"U{_SHOWN_CHARACTERS}") if raw and raw.kind == "text" else None
            points = call.arrays("X", z=rows, label=labels, text=texts)
            self._solve(call, points, f"random:{pairs}")
            if y is not None:
                self._evaluate(call, points)
            call.run("report", call.folder, points=points, missing_labels="", title=f"{len(rows):,} points")
            return Report(html=(call.folder / "report.html").read_text(encoding="utf-8"))

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Writes the model, the parameters and the fitted points to a folder, which the commands take as --model."""
        check_is_fitted(self)
        with Call(self.verbose) as call:
            self._model.add_network(call)
        names = list(self.feature_names_in_) if hasattr(self, "feature_names_in_") else None
        points = None if hasattr(self, "_is_sampled") else self._model.points
        parameters = self.get_params() | {"random_state": self._seed()}
        pca, rows = getattr(self, "_pca", {}), getattr(self, "_fitted_rows", None)
        _saved.write(_saved.Saved(self._model.files, points, parameters, names, pca, rows), Path(path), overwrite)

    @classmethod
    def load(cls, path: str | os.PathLike[str], points: ArrayLike | None = None) -> Self:
        """Opens a folder that `save` or `geodesic train` wrote.

        `points` become the fitted points. Without them, a model of `geodesic train` takes the points that it holds.
        """
        saved = _saved.read(Path(path))
        loaded = cls()
        loaded.set_params(**saved.parameters)
        loaded._model = Fitted(saved.model, saved.points)
        dimension, has_samples = _saved.outline(saved.model, Path(path))
        loaded.n_features_in_ = dimension
        if saved.feature_names is not None:
            loaded.feature_names_in_ = np.array(saved.feature_names, dtype=object)
        loaded._pca = saved.pca
        if saved.rows is not None:
            loaded._fitted_rows = saved.rows
            loaded._count_features(saved.rows)
        if points is not None:
            loaded._model.points = loaded._rows(points).copy()
            if loaded.encoder is not None:
                loaded._fitted_rows = Raw.of(points)
        elif saved.points is None and has_samples:
            with Call(loaded.verbose) as call:
                samples = np.frombuffer(loaded._model.ask(call, "samples").arrays[0], "<f8")
            loaded._model, loaded._is_sampled = Fitted(saved.model, samples.reshape(-1, dimension).copy()), True
        return loaded

    def _can_decode(self) -> bool:
        stems = ("autoencoder.json", "autoencoder/autoencoder.json")
        is_autoencoder = self.encoder is not None and any(Path(self.encoder, stem).is_file() for stem in stems)
        return self.decoder is not None or bool(getattr(self, "_pca", None)) or is_autoencoder

    def _rows_or_fitted(self, X: ArrayLike | None) -> Floats:
        if X is not None:
            return self._rows(X)
        check_is_fitted(self)
        if self._model.points is None:
            raise ValueError(_NO_POINTS)
        if hasattr(self, "_is_sampled"):
            warn(
                "The fitted points are those that the model holds, in its own order: see `points_`."
                " For the rows of your own X, use `Geodesics.load(path, points=X)`."
            )
        return self._model.points

    def _needs_no_files(self) -> bool:
        """Whether the metric is one that reads no decoder and has no options."""
        own_options = set(self.metric_params or {}) - {"decoder_output", "decoder_shape"}
        return self.metric in ("euclidean", "diffusion") and not own_options

    def _measures_in_memory(self, entries: int, *points: Floats | None) -> bool:
        """Whether so many distances go straight to the library. Estimates are fitted by a Spark job."""
        most = MOST_VALUES if self.metric == "diffusion" else 0 if self.fast else _MOST_SOLVED
        are_small = entries <= most and all(it is None or it.size <= MOST_VALUES for it in points)
        return are_small and self._needs_no_files() and not self._model.is_part()

    def _ask(self, call: Call, name: str, *points: Floats | None, **fields: object) -> Answer:
        if name == "paths" or self.metric != "diffusion":
            self._model.add_network(call)
        words = arguments({option: getattr(self, option) for option in _SOLVING})
        return self._model.ask(call, name, *points, metric=self.metric, arguments=words, **fields)

    def _geometry(self, call: Call, *, needs_network: bool = True) -> dict[str, Any]:
        if needs_network:
            self._model.add_network(call)
        model = self._model.folder(call)
        options = {"metric": self.metric, "decoder": self.decoder, **(self.metric_params or {}), "model": model}
        if self.metric in ("euclidean", "diffusion"):
            # A decoder that only `decode` needs would be refused here.
            options |= {"decoder": None, "decoder_output": None, "decoder_shape": None}
        return options

    def _measure(self, call: Call, points: Path, targets: Floats | None, top_k: object = None) -> Path:
        table = call.folder / "distances"
        to = None if targets is None else call.arrays("Y", z=targets)
        options = self._geometry(call, needs_network=self.metric != "diffusion") | self._options(_SOLVING)
        call.run("distances", points=points, to=to, top_k=top_k, fast=self.fast, output=table, **options)
        return table

    def _solve(self, call: Call, points: Path, pairs: Path | str) -> Path:
        table = call.folder / "paths"
        call.run("solve", points=points, pairs=pairs, output=table, **self._geometry(call) | self._options(_SOLVING))
        return table

    def _evaluate(self, call: Call, points: Path) -> Path:
        evaluation = call.folder / "evaluation"
        options = self._geometry(call) | {"missing_labels": "", "seed": self._seed()}
        call.run("evaluate", points=points, output=evaluation, **options)
        return evaluation
