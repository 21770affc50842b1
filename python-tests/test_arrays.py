"""`Geodesics` on a unit circle, where a distance is a difference of angles."""

import html
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from manual import RESOURCES, ROOT, SPHERE_MODEL
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from geodesic_spark import GeodesicOversampler, Geodesics, _jvm
from geodesic_spark._labels import Labels

ANGLES = np.random.default_rng(0).uniform(0, 2 * np.pi, 300)
FAR = [[30.0, 40.0]]


def circle(angles: np.ndarray) -> np.ndarray:
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def arcs(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.abs((a[:, None] - b + np.pi) % (2 * np.pi) - np.pi)


X = circle(ANGLES)


@pytest.fixture(scope="module")
def fitted() -> Geodesics:
    return Geodesics(quality="fast", segments=8).fit(X)


def copy(fitted: Geodesics, **parameters: object) -> Geodesics:
    return pickle.loads(pickle.dumps(fitted)).set_params(**parameters)


def test_matrices_are_in_the_order_of_the_rows(fitted: Geodesics) -> None:
    square = fitted.distances(X[:20])
    assert_allclose(square, arcs(ANGLES[:20], ANGLES[:20]), atol=0.02)
    assert_array_equal(square, square.T)
    # Equal rows at equal positions, and vectors in a Series
    crossed = fitted.distances(X[:3].astype(np.float32), pd.Series(list(X[:12])))
    assert_allclose(crossed, arcs(ANGLES[:3], ANGLES[:12]), atol=0.02)


def test_neighbours_follow_scikit_learn(fitted: Geodesics) -> None:
    truth = arcs(ANGLES, ANGLES)
    distances, indices = fitted.kneighbors(X[:30], 4)
    assert_array_equal(indices[:, 0], np.arange(30))
    assert_allclose(distances, np.sort(truth[:30])[:, :4], atol=2e-3)
    assert_allclose(distances, np.take_along_axis(truth[:30], indices, axis=1), atol=2e-3)

    graph = fitted.kneighbors_graph(n_neighbors=3).tocoo()
    assert graph.shape == (300, 300) and graph.nnz == 4 * 300 and np.sum(graph.row == graph.col) == 300
    assert_allclose(graph.data.reshape(300, 4), np.sort(truth)[:, :4], atol=2e-3)
    assert_allclose(graph.data, truth[graph.row, graph.col], atol=2e-3)


def test_the_graph_of_transform_has_one_more_neighbour(fitted: Geodesics) -> None:
    graph = copy(fitted, n_neighbors=2, random_state=np.random.RandomState(0)).transform(X[:5])
    assert_allclose(graph.data.reshape(5, 3), np.sort(arcs(ANGLES[:5], ANGLES))[:, :3], atol=2e-3)


def test_a_model_of_the_command_line_finds_neighbours_among_its_own_points_or_yours(fitted: Geodesics) -> None:
    fitted.save("trained")
    Path("trained/python.json").unlink()
    loaded = Geodesics.load("trained")
    with pytest.warns(UserWarning, match="in its own order"):
        # The model keeps one of each group of near-copies.
        assert_allclose(loaded.points_[loaded.kneighbors(X[:5], 1)[1][:, 0]], X[:5], atol=1e-3)
    assert_array_equal(Geodesics.load("trained", points=X).kneighbors(X[:5], 1)[1][:, 0], np.arange(5))


def test_paths_are_arcs_and_a_pair_without_one_keeps_its_place(fitted: Geodesics) -> None:
    with pytest.warns(UserWarning, match="far from the training data") as caught:
        paths = fitted.paths([[1, 0], *FAR, [0, 1]], circle(np.array([2, 0, 1])))
    assert caught[0].filename == __file__
    assert list(paths.status) == ["converged", "off_manifold", "converged"] and paths.message[1]
    assert_allclose(paths.length, [2, np.nan, np.pi / 2 - 1], atol=0.02)
    assert_allclose(paths.nodes[0], circle(np.linspace(0, 2, 9)), atol=0.02)
    assert np.isnan(paths.nodes[1]).all()
    with pytest.warns(UserWarning):
        assert fitted.paths(FAR, FAR).nodes.shape == (1, 0, 2)


@pytest.mark.filterwarnings("ignore:.*far from the training data")
def test_a_missing_distance_is_filled_with_a_warning(fitted: Geodesics) -> None:
    points = [[1, 0], [0, 1], *FAR]
    with pytest.warns(UserWarning, match="2 pairs have no distance.*off_manifold"):
        assert_allclose(fitted.distances(points), np.pi / 2 * (1 - np.eye(3)), atol=0.02)
    with pytest.warns(UserWarning, match="and get inf"):
        assert np.isinf(copy(fitted, fill=np.inf).kneighbors(FAR, 2)[0]).all()
    with pytest.raises(ValueError, match="No pair has a distance"):
        fitted.distances(points[1:])


def test_samples_keep_their_class_and_the_type_of_the_labels(fitted: Geodesics) -> None:
    labels = np.where(ANGLES < 2, " née, 1", np.where(ANGLES > 4, "7", None))
    samples, classes = fitted.augment(X, labels, 50)
    assert samples.shape == (50, 2) and set(classes) == {" née, 1", "7"}
    assert_allclose(np.linalg.norm(samples, axis=1), 1, atol=0.02)
    assert_array_equal(classes == "7", samples[:, 1] < 0)
    assert fitted.augment(X, None, 3, t=0.5)[1] is None


def test_labels_mark_what_is_missing() -> None:
    assert list(Labels(["a", float("nan"), "", None], 4).as_text()) == ["a", "", "", ""]
    assert list(Labels([-1.0, 1.0], 2, [-1]).as_text()) == ["", "1.0"]
    with pytest.raises(ValueError, match="must be a list"):
        Labels(["NA"], 1, "NA")
    with pytest.raises(ValueError, match="two different labels"):
        Labels([1, "1"], 2)


def test_the_oversampler_evens_out_the_classes_of_a_data_frame() -> None:
    frame = pd.DataFrame(X, columns=["x", "y"])
    labels = pd.Series(np.digitize(ANGLES, [1, 3]), name="kind", dtype="category")
    sampler = clone(GeodesicOversampler(Geodesics(steps=300)))
    points, classes = sampler.fit_resample(frame, labels)
    assert points[:300].equals(frame) and classes[:300].equals(labels) and classes.name == "kind"
    assert list(classes.value_counts()) == [labels.value_counts().max()] * 3
    assert np.mean(np.digitize(np.arctan2(points.y, points.x) % (2 * np.pi), [1, 3]) == classes) > 0.99
    with pytest.raises(ValueError, match="feature names"):
        sampler.geodesics_.distances(frame[["y", "x"]])
    with pytest.raises(ValueError, match="'rare' has only one point"):
        sampler.fit_resample(X, ["rare"] + ["usual"] * 299)


def test_the_evaluation_and_the_report_use_the_labels(fitted: Geodesics) -> None:
    labels = np.where(ANGLES < np.pi, '"></iframe><b>', "below")
    scores = fitted.evaluate(X, labels).set_index(["task", "method"])
    assert list(scores.recommended.groupby("task").sum()) == [1] * 6
    assert scores.score["all_labels"].min() > 95

    report = fitted.report(y=labels, pairs=20)
    data = json.loads(report.html.split('type="application/json">')[1].split("</script")[0])
    assert set(data["labels"]) == set(labels) and data["evaluation"]["points"] == 300
    assert sum(data["statusCounts"].values()) == 20
    shown = report._repr_html_()
    assert shown.count("<") == 2 and html.unescape(shown.split('srcdoc="')[1].split('"')[0]) == report.html


def test_a_decoder_is_found_from_the_working_folder() -> None:
    shutil.copy(RESOURCES / "decoders/image.onnx", "my decoder.onnx")
    sphere = Geodesics.load(SPHERE_MODEL).set_params(metric="pullback", decoder="my decoder.onnx")
    # The decoder shears the ends to (2, 0, 0.3) and (0.6, 0.6, 0.56), and keeps their directions.
    assert_allclose(
        sphere.distances([[1, 0, 0]], [[0, 0.6, 0.8]]), np.arccos(1.368 / np.sqrt(4.09 * 1.0336)), atol=0.01
    )


def test_a_saved_folder_gives_the_same_results_and_replaces_nothing_else(fitted: Geodesics) -> None:
    copy(fitted, n_neighbors=np.int64(2)).save("saved")
    assert_array_equal(Geodesics.load("saved").kneighbors(X[:5]), fitted.kneighbors(X[:5], 2))
    with pytest.raises(ValueError, match="overwrite=True"):
        fitted.save("saved")
    fitted.save("saved", overwrite=True)
    assert Geodesics.load("saved").get_params() == fitted.get_params()
    Path("saved/notes.txt").touch()
    with pytest.raises(ValueError, match="something other"):
        fitted.save("saved", overwrite=True)
    Path("saved/points.npy").write_bytes(b"")
    with pytest.raises(ValueError, match="damaged"):
        Geodesics.load("saved")


def test_format_one_still_opens_and_a_newer_one_does_not() -> None:
    folder = shutil.copytree(ROOT / "python-tests/saved-v1", Path("old"))
    shutil.copytree(SPHERE_MODEL, folder, dirs_exist_ok=True)
    distances, indices = Geodesics.load(folder).kneighbors()
    assert_array_equal(indices, [[1], [0], [1]])
    assert_allclose(distances.ravel(), np.arccos([0.8, 0.8, 0.6]), atol=0.01)
    (folder / "python.json").write_text('{"format_version": 3}')
    with pytest.raises(ValueError, match="format 3.*Upgrade"):
        Geodesics.load(folder)


def test_a_mistake_is_one_message_and_keeps_the_jvm(fitted: Geodesics) -> None:
    fitted.distances(X[:2])
    jvm = _jvm._current
    mistakes = {
        r"^--sigma must be positive, not -1\.0\.$": lambda: Geodesics(sigma=-1).fit(X),
        "^Invalid value for option '--quality'.*'best'.$": lambda: copy(fitted, quality="best").distances(X),
        "distinct": lambda: Geodesics().fit(X[:10]),
        "NaN": lambda: fitted.distances([[0, np.nan]]),
        "3 features": lambda: fitted.distances([[0, 0, 1]]),
        "same shape": lambda: fitted.paths(X[:2], X[:3]),
        "from 1 to 299": lambda: fitted.kneighbors(n_neighbors=300),
        "each of the 300 rows": lambda: fitted.evaluate(X, [1, 2]),
        "not a finished model": lambda: Geodesics.load("absent"),
        "no fitted points": lambda: Geodesics.load(SPHERE_MODEL).kneighbors(),
    }
    for message, call in mistakes.items():
        with pytest.raises(ValueError, match=message):
            call()
    with pytest.raises(NotFittedError):
        clone(fitted).distances(X)
    assert _jvm._current is jvm and jvm.is_alive()
