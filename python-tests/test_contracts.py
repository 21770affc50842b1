"""The checks that scikit-learn and imbalanced-learn have for their estimators.

They fit hundreds of times, mostly on fewer points than training takes. So plain code stands in for Java here,
and all else is the package's own. test_arrays.py runs the same methods with the real commands.
"""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse
from imblearn.ensemble import BalancedBaggingClassifier
from imblearn.pipeline import make_pipeline
from imblearn.utils import estimator_checks as sampler_checks
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist
from sklearn.neighbors import KNeighborsTransformer
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from geodesic_spark import GeodesicEmbedding, GeodesicOversampler, Geodesics
from geodesic_spark._call import Call
from geodesic_spark._fitted import Fitted
from geodesic_spark._jvm import Answer

y = np.repeat([0, 1, 2], [40, 15, 5])
X = np.random.default_rng(0).normal(size=(60, 3)) + 9 * y[:, None]


def neighbours(fitted: np.ndarray, sources: np.ndarray | None, count: int, **_: object) -> list[np.ndarray]:
    lengths = cdist(fitted if sources is None else sources, fitted)
    order = np.argsort(lengths, kind="stable")[:, sources is None :][:, :count]
    return [np.take_along_axis(lengths, order, 1), order.astype("<i4")]


def embed(fitted: np.ndarray, points: np.ndarray, size: int) -> list[np.ndarray]:
    return [cdist(points, np.resize(fitted, (size, fitted.shape[1]))).astype("<f4")]


def augment(points: Path, count: int, seed: int, **_: object) -> pd.DataFrame:
    z, labels = np.load(points)["z"], np.load(points)["label"]
    sizes = pd.Series(labels[labels != ""]).value_counts(sort=False).to_dict()
    random, rows = np.random.default_rng(seed), []
    for n in range(count):
        label = min(sizes, key=sizes.__getitem__)
        sizes[label] += 1
        rows.append({"id": n, "z": random.choice(z[labels == label], 2).mean(axis=0), "label": label})
    return pd.DataFrame(rows)


@pytest.fixture(autouse=True)
def straight_lines(monkeypatch: pytest.MonkeyPatch) -> None:
    def run(call: Call, command: str, **options: Any) -> None:
        table = globals()[command](**options)
        options["output"].mkdir()
        table.to_parquet(options["output"] / "part.parquet")

    def ask(model: Fitted, call: Call, name: str, *arrays: np.ndarray | None, **fields: object) -> Answer:
        return Answer(arrays=[array.tobytes() for array in globals()[name](model.points, *arrays, **fields)])

    monkeypatch.setattr(Call, "run", run)
    monkeypatch.setattr(Fitted, "ask", ask)
    monkeypatch.setattr(Fitted, "graph_of", lambda call, points, options: Fitted({"model.json": b"", "w": b""}, points))


@estimator_checks.parametrize_with_checks([Geodesics(n_neighbors=3), GeodesicEmbedding()])
def test_scikit_learns_checks(estimator: Geodesics, check: Callable[[Geodesics], None]) -> None:
    check(estimator)


@pytest.mark.parametrize(
    ("sampler", "check"),
    list(sampler_checks.estimator_checks_generator(GeodesicOversampler())),
    ids=lambda value: getattr(getattr(value, "func", None), "__name__", ""),
)
def test_imbalanced_learns_checks(sampler: GeodesicOversampler, check: Any) -> None:
    if check.func is sampler_checks.check_samplers_list:
        pytest.xfail("Lists give arrays, as programs written for release 0.2.0 expect.")
    check(sampler)


@pytest.mark.parametrize("mode", ["distance", "connectivity"])
def test_graphs_are_those_of_kneighbors_transformer(mode: Any) -> None:
    ours, theirs = Geodesics(n_neighbors=4, mode=mode), KNeighborsTransformer(n_neighbors=4, mode=mode)
    for graph in (
        lambda it: it.fit_transform(X),
        lambda it: it.transform(X[:7] + 0.1),
        lambda it: it.kneighbors_graph(X[:7], 2, mode=mode),
        lambda it: it.kneighbors_graph(mode="connectivity"),
    ):
        assert graph(ours).nnz == graph(theirs).nnz
        assert_allclose(graph(ours).toarray(), graph(theirs).toarray(), atol=1e-6)
    assert len(ours.get_feature_names_out()) == len(X)


def test_vectors_may_be_in_polars_or_sparse() -> None:
    fitted = Geodesics().fit(X)
    for given in (
        pl.Series(X),
        pl.Series(X.tolist()),
        pl.DataFrame({"embedding": X}),
        pd.DataFrame({"embedding": list(X)}),
        scipy.sparse.coo_array(X),
    ):
        assert_array_equal(Geodesics().fit(given).points_, fitted.points_)
    with pytest.raises(ValueError, match="sparse.*TruncatedSVD"):
        Geodesics().fit(scipy.sparse.eye_array(9000))
    points, labels = GeodesicOversampler().fit_resample(pl.DataFrame(X, schema=list("abc")), pl.Series("kind", y))
    assert points.columns == list("abc") and labels.name == "kind"
    assert_array_equal(np.rint(points.to_numpy().mean(axis=1) / 9), labels)


def test_a_random_state_gives_one_seed_for_each_fit() -> None:
    first, same = (Geodesics(random_state=np.random.RandomState(1)).fit(X) for _ in range(2))
    samples = first.augment(X, y, 5)[0]
    assert_array_equal(first.augment(X, y, 5)[0], samples)
    assert_array_equal(same.augment(X, y, 5)[0], samples)
    assert not np.array_equal(same.fit(X).augment(X, y, 5)[0], samples)


def test_the_oversampler_follows_a_strategy_and_works_in_ensembles_and_at_the_end_of_a_pipeline() -> None:
    names = np.array(["a", "b", "c"])[y]
    made = GeodesicOversampler(sampling_strategy={"c": 30}).fit_resample(X, names)[1]
    assert pd.Series(made).value_counts().to_dict() == {"a": 40, "b": 15, "c": 30}
    bagging = BalancedBaggingClassifier(sampler=GeodesicOversampler(), n_estimators=3, random_state=0).fit(X, names)
    assert [tree[-1].tree_.n_node_samples[0] > len(X) for tree in bagging.estimators_] == [True] * 3
    assert bagging.score(X, names) == 1
    pipeline = make_pipeline(StandardScaler(), GeodesicOversampler()).fit(X, y)
    assert pipeline[-1].sampling_strategy_ == {1: 25, 2: 35}
    assert list(np.bincount(pipeline.fit_resample(X, y)[1])) == [40] * 3


def test_on_windows_the_import_says_what_is_supported() -> None:
    script = """
import os, signal, sys, json, shutil, subprocess, tempfile
sys.platform = "win32"
del os.register_at_fork, signal.SIGPIPE
import geodesic_spark._jvm
geodesic_spark._launcher.main()
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ended.returncode == 2 and "Traceback" not in ended.stderr
    assert ended.stderr.count("use it inside WSL") == 2
