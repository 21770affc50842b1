"""Runs the manual's Python snippets on real outputs, and reads those outputs with other libraries.

The snippet that exports a network runs only where PyTorch and onnxscript are installed.
"""

import importlib.metadata
import subprocess
import sysconfig
from pathlib import Path

import datasets
import duckdb
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from manual import snippet, snippets
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import KNeighborsClassifier

from geodesic_spark._call import Call

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ANGLES = np.linspace(0, 2 * np.pi, 60, endpoint=False)
CIRCLE = np.stack([np.cos(ANGLES), np.sin(ANGLES), 0 * ANGLES + 2], axis=1)
IDS = [0, 1, 12, 13, 24, 25, 36, 37, 48, 49]
READERS = {
    "pandas": pd.read_parquet,
    "pyarrow": lambda table: pq.read_table(table).to_pandas(),
    "datasets": lambda table: datasets.Dataset.from_parquet(f"{table}/*.parquet", cache_dir="cache").to_pandas(),
    "duckdb": lambda table: duckdb.sql(f"from '{table}/*.parquet'").df(),
}


def geodesic(command: str, **options: object) -> None:
    """Runs a command in the shared JVM, whose working folder is not ours."""
    with Call(verbose=0) as call:
        call.run(command, **{name: it.resolve() if isinstance(it, Path) else it for name, it in options.items()})


def codes(table: str) -> np.ndarray:
    return np.stack(pd.read_parquet(table).sort_values("id").z)


@pytest.fixture(scope="module")
def circle() -> Path:
    """Writes `points`, and `result/paths` along straight lines, of which one has an unknown end."""
    data, points = Path("circle.parquet"), Path("points")
    pd.DataFrame({"embedding": list(CIRCLE), "label": ["été", "b"] * 30}).to_parquet(data)
    geodesic("encode", input=data, encoder="pca:2", output=points)
    pairs = pd.DataFrame([(a, b) for a in IDS for b in IDS if a < b], columns=["source", "target"])
    for name, table in {"paths": pairs, "mixed": pd.DataFrame({"source": [0, 0, 1], "target": [30, 99, 31]})}.items():
        table.to_csv("pairs.csv", index=False)
        geodesic("solve", manifold="none", points=points, pairs=Path("pairs.csv"), output=Path("result", name))
    geodesic("distances", manifold="none", points=points, output=Path("distances"))
    return data


@pytest.mark.parametrize("reader", READERS)
def test_other_libraries_read_our_tables(circle: Path, reader: str) -> None:
    points = READERS[reader]("points").sort_values("id")
    assert list(points.label) == ["été", "b"] * 30
    z = np.stack(points.z)
    np.testing.assert_allclose(np.linalg.norm(z, axis=1), 1, atol=1e-6)

    paths = READERS[reader]("result/mixed").set_index("target")
    assert dict(paths.status) == {30: "converged", 31: "converged", 99: "invalid"}
    assert paths.loc[99, ["length", "path"]].isna().all() and "99" in paths.message[99]
    np.testing.assert_allclose(np.stack(paths.path[31]), np.linspace(z[1], z[31], 17), atol=1e-6)

    table = READERS[reader]("distances")
    assert len(table) == 60 * 59 / 2
    np.testing.assert_allclose(table.distance, np.linalg.norm(z[table.source] - z[table.target], axis=1), atol=1e-6)


def test_a_pca_decodes(circle: Path) -> None:
    np.testing.assert_allclose(snippet("docs/encoders.md", "components", z=codes("points"))["x"], CIRCLE, atol=1e-6)


def test_paths_and_their_matrix(circle: Path) -> None:
    found = snippet("docs/paths.md", "result/paths")
    assert len(found["good"]) == 45
    np.testing.assert_allclose(found["nodes"][0], codes("points")[found["good"].source.iloc[0]])

    geodesic("export", input=Path("result/paths"), matrix=True, output=Path("matrix.npy"))
    found = snippet("docs/embeddings.md", "AgglomerativeClustering")
    assert list(found["ids"]) == IDS
    assert len(set(found["labels"])) == 5 and list(found["labels"][::2]) == list(found["labels"][1::2])


def test_an_autoencoder_gives_the_same_codes_in_numpy(circle: Path) -> None:
    geodesic("train-autoencoder", input=circle, latent=2, steps=20, width=8, output=Path("autoencoder"))
    geodesic("encode", input=circle, encoder=Path("autoencoder"), output=Path("codes"))
    found = snippet("docs/formats.md", "load_file", x=CIRCLE)
    np.testing.assert_allclose(found["z"], codes("codes"), atol=1e-4)
    assert found["decoded"].shape == CIRCLE.shape


def test_an_exported_network_gives_its_own_codes(circle: Path) -> None:
    torch = pytest.importorskip("torch")
    pytest.importorskip("onnxscript")
    torch.manual_seed(0)
    model = torch.nn.Sequential(torch.nn.Linear(3, 400), torch.nn.GELU(), torch.nn.Linear(400, 2))
    rows = torch.tensor(CIRCLE).float()
    snippet("docs/encoders.md", "example_batch", model=model, example_batch=rows)
    geodesic("encode", input=circle, encoder=Path("encoder.onnx"), output=Path("exported"))
    np.testing.assert_allclose(codes("exported"), model(rows).detach(), atol=1e-5)


def test_the_first_example_finds_the_arcs_of_a_sphere() -> None:
    assert set(snippets("README.md")) <= set(snippets("docs/python.md")), "the README has a snippet that is not run"
    found = snippet("docs/python.md", "sphere")
    points, pairs = found["X"][:100], np.triu_indices(100, 1)
    errors = np.abs(found["distances"][pairs] / np.arccos((points @ points.T)[pairs]) - 1)
    assert np.median(errors) < 5e-4 and errors.max() < 0.02


def test_results_go_into_scikit_learn_and_imbalanced_learn() -> None:
    found = snippet("docs/python.md", "DBSCAN")
    X, y = found["X"], found["y"]
    assert adjusted_rand_score(y, found["clusters"]) == 1
    assert KNeighborsClassifier().fit(found["picture"][::2], y[::2]).score(found["picture"][1::2], y[1::2]) > 0.97

    classifier = snippet("docs/python.md", "imblearn", **found)["classifier"]
    assert classifier[-1].n_samples_fit_ == 400
    assert classifier.score(X, y) > 0.99


def test_the_worked_example_beats_straight_lines() -> None:
    scores = snippet("docs/python.md", "matplotlib")["scores"]
    assert all(np.greater(scores["geodesics"], scores["straight lines"]))
    assert scores["geodesics"][0] > scores["straight lines"][0] + 10


def test_vectors_go_into_faiss_and_a_pipeline() -> None:
    found = snippet("docs/python.md", "faiss")
    assert found["found"]["vectors"] > found["found"]["pixels"] + 0.1
    found = snippet("docs/python.md", "KMeans", **found)
    assert found["agreement"]["vectors"] > found["agreement"]["pixels"] + 0.1


def test_the_command_asks_the_catalog_for_a_table() -> None:
    command = [Path(sysconfig.get_path("scripts"), "geodesic"), "train", "--input", "table:absent", "--model", "model"]
    refusal = subprocess.run(command, capture_output=True, text=True)
    assert refusal.returncode == 2 and "Cannot read table:absent: [TABLE_OR_VIEW_NOT_FOUND]" in refusal.stderr


def test_the_install_gives_the_command() -> None:
    command = Path(sysconfig.get_path("scripts"), "geodesic")
    version = subprocess.run([command, "--version"], capture_output=True, text=True, check=True).stdout
    assert version.split() == ["geodesic", importlib.metadata.version("geodesic-spark")]
    refusal = subprocess.run([command, "trian"], capture_output=True, text=True)
    assert (refusal.returncode, refusal.stderr.count("\n")) == (2, 1) and "Unknown command 'trian'" in refusal.stderr
