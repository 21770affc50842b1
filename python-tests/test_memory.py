"""Calls that go straight to the library, against the commands that they stand for."""

import pickle
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.datasets import make_moons

from geodesic_spark import GeodesicEmbedding, Geodesics, _fitted, _geodesics, _saved
from geodesic_spark._call import Call

X, y = make_moons(300, noise=0.06, random_state=0)
X = 5 * np.column_stack([X, np.random.default_rng(0).normal(0, 0.06, (300, 3))])
NEW = np.vstack([X[:40] + 0.05, np.full((1, 5), 90)])

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def with_warnings(call: Callable[[], Any]) -> tuple[Any, list[str]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return call(), [str(one.message) for one in caught if one.category is UserWarning]


def test_diffusion_needs_no_command_and_no_file(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delattr(Call, "run")
    monkeypatch.delattr(tempfile, "TemporaryDirectory")
    geodesics = Geodesics(metric="diffusion").fit(X)
    distances, indices = geodesics.kneighbors()
    assert np.mean(y[indices] == y[:, None]) > 0.99
    assert_array_equal(np.sort(geodesics.distances())[:, 1:11], distances)
    # These push the first model out of the JVM, so it is sent again.
    for size in range(1, 5):
        assert GeodesicEmbedding(n_components=size).fit_transform(X).shape == (300, size)
    assert_array_equal(geodesics.kneighbors()[1], indices)


def test_results_and_warnings_are_those_of_the_commands(monkeypatch: pytest.MonkeyPatch) -> None:
    def fit() -> Geodesics:
        return Geodesics(metric="diffusion", scale="columns", steps=100, width=16, n_neighbors=3).fit(X)

    geodesics = fit()
    before = geodesics.kneighbors(NEW)
    calls = [
        lambda: geodesics.set_params(metric="diffusion").kneighbors(NEW),
        lambda: geodesics.distances(NEW, X[:30]),
        lambda: geodesics.set_params(metric="euclidean").kneighbors(NEW[:5]),
        lambda: geodesics.paths(NEW[-9:], X[:9]).nodes,
        lambda: geodesics.project(NEW),
    ]
    geodesics.project(X[:1])
    direct = [with_warnings(call) for call in calls]
    assert_array_equal(direct[0][0], before, "the network must leave the graph as it was")
    for module in _fitted, _geodesics:
        monkeypatch.setattr(module, "MOST_VALUES", 0)
    for call, (result, said) in zip(calls, direct, strict=True):
        by_command, said_by_command = with_warnings(call)
        assert_allclose(result, by_command, rtol=1e-6)
        assert said == said_by_command
    assert_array_equal(fit().kneighbors(NEW), before)


def test_a_model_of_some_points_finds_neighbours_among_all() -> None:
    geodesics = pickle.loads(pickle.dumps(Geodesics(metric="diffusion", model_points=100).fit(X)))
    assert geodesics._model.is_part()
    indices = geodesics.kneighbors(return_distance=False)
    assert len(np.unique(indices)) > 290
    assert np.mean(y[indices] == y[:, None]) > 0.99


def test_vectors_are_those_of_the_command_and_survive_pickling() -> None:
    embedding = GeodesicEmbedding(n_components=8, scale="columns").fit(X)
    with pytest.warns(UserWarning, match="2% of the vectors are of points far"):
        vectors = pickle.loads(pickle.dumps(embedding)).transform(NEW)
    with Call(verbose=0) as call:
        model, table = call.folder / "model", call.folder / "vectors"
        call.run("train", input=call.arrays("X", z=X), graph_only=True, scale="columns", model=model)
        call.run("embed", model=model, points=call.arrays("Y", z=NEW), size=8, output=table)
        assert_array_equal(np.stack(pd.read_parquet(table).sort_values("id").z), vectors)
    with pytest.raises(ValueError, match="from 1 to 256"):
        GeodesicEmbedding(n_components=0).fit(X)


def test_a_loaded_model_gives_its_own_points_in_the_users_units(tmp_path: Path) -> None:
    _saved.write_model(Geodesics(scale="columns").fit(X)._model.files, tmp_path / "model")
    points = Geodesics.load(tmp_path / "model").points_
    assert_allclose(np.sort(points, axis=0), np.sort(X, axis=0), atol=1e-4)


def test_a_pickle_of_the_last_release_opens() -> None:
    fitted = Geodesics(metric="diffusion").fit(X)
    old = Geodesics.__new__(Geodesics)
    old.__setstate__(fitted.__getstate__() | {"_model": fitted._model.files, "_points": X})
    assert_array_equal(old.kneighbors(NEW[:3]), fitted.kneighbors(NEW[:3]))
