"""A fitted `Geodesics` as a folder: the files of a model, and those of this package. See docs/formats.md."""

import json
import os
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq
import safetensors.numpy
from numpy.typing import NDArray

from geodesic_spark._raw import Raw, objects

_FORMAT_VERSION = 2
MODEL_FILES = ("model.json", "weights.safetensors")
_SETTINGS = "python.json"
_POINTS = "points.npy"
_PCA_FILES = ("encoder.json", "encoder.safetensors")
_RAW_FILES = {"text": "rows.parquet", "image": "rows.parquet", "numbers": "rows.npy"}
# A model that keeps only a part of its points has the links of all in this folder.
_GRAPH = "graph"
_ALL_FILES = {*MODEL_FILES, _GRAPH, _SETTINGS, _POINTS, *_PCA_FILES, *_RAW_FILES.values()}


@dataclass(frozen=True)
class Saved:
    """A model that `geodesic train` wrote has only its files."""

    model: dict[str, bytes]
    points: NDArray[Any] | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    feature_names: list[str] | None = None
    pca: dict[str, bytes] = field(default_factory=dict)
    rows: Raw | None = None


def write_model(model: dict[str, bytes], folder: Path) -> Path:
    folder.mkdir()
    for name, content in model.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def _with_columns(model: dict[str, bytes], names: list[str] | None) -> dict[str, bytes]:
    """The commands match columns by these names. The rest of the text stays, since it has a checksum."""
    description = model["model.json"].rstrip()
    if names is None or "columns" in json.loads(description):
        return model
    return model | {"model.json": description[:-1].rstrip() + f',\n  "columns": {json.dumps(names)}\n}}\n'.encode()}


def outline(model: dict[str, bytes], folder: Path) -> tuple[int, bool]:
    """The number of a model's coordinates, and whether it holds points. Format 1 has none."""
    try:
        tensors = safetensors.numpy.load(model["weights.safetensors"])
        return len(tensors["chart.origin"]), "samples.points" in tensors
    except (safetensors.SafetensorError, KeyError, ValueError) as cause:
        raise ValueError(f"{folder} is damaged: one of its files is missing, cut short or altered.") from cause


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else os.fspath(value)


def write(saved: Saved, folder: Path, overwrite: bool) -> None:
    """The folder appears only when it is whole, and nothing but an earlier one of its kind is replaced."""
    folder = folder.resolve()
    names = set(os.listdir(folder)) if folder.is_dir() else set()
    if folder.is_file() or (names and (_SETTINGS not in names or names - _ALL_FILES)):
        raise ValueError(f"{folder} holds something other than a saved Geodesics. Choose another folder.")
    if names and not overwrite:
        raise ValueError(f"{folder} already holds a saved Geodesics. Replace it with overwrite=True.")
    settings = {"format_version": _FORMAT_VERSION, "parameters": saved.parameters, "feature_names": saved.feature_names}
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".geodesic-", dir=folder.parent) as scratch:
        # With an encoder, the names are those of its input and not of the model's.
        model = saved.model if saved.rows else _with_columns(saved.model, saved.feature_names)
        draft = write_model(model | saved.pca, Path(scratch, "new"))
        settings |= {"has_pca": bool(saved.pca), "rows": saved.rows and saved.rows.kind}
        if saved.rows and saved.rows.kind == "numbers":
            np.save(draft / _RAW_FILES["numbers"], saved.rows.rows)
        elif saved.rows:
            pq.write_table(saved.rows.table(), draft / _RAW_FILES[saved.rows.kind])
        (draft / _SETTINGS).write_text(
            json.dumps(settings | {"has_points": saved.points is not None}, indent=2, default=_plain) + "\n"
        )
        if saved.points is not None:
            np.save(draft / _POINTS, saved.points)
        if names:
            folder.rename(Path(scratch, "old"))
        draft.rename(folder)


def _read_rows(folder: Path, kind: str) -> Raw:
    file = folder / _RAW_FILES[kind]
    return Raw(kind, np.load(file) if kind == "numbers" else objects(pq.read_table(file)[kind].to_pylist()))


def read(folder: Path) -> Saved:
    if (folder / "_UNFINISHED").exists() or not all((folder / name).is_file() for name in MODEL_FILES):
        advice = f" Try {folder / 'model'}." if (folder / "model").is_dir() else ""
        raise ValueError(f"{folder} is not a finished model.{advice}")
    model = {name: (folder / name).read_bytes() for name in MODEL_FILES}
    model |= {f"{_GRAPH}/{file.name}": file.read_bytes() for file in folder.glob(f"{_GRAPH}/*.safetensors")}
    try:
        if not (folder / _SETTINGS).exists():
            return Saved(model, feature_names=json.loads(model["model.json"]).get("columns"))
        settings = json.loads((folder / _SETTINGS).read_bytes())
        if settings["format_version"] <= _FORMAT_VERSION:
            points = np.load(folder / _POINTS) if settings["has_points"] else None
            pca = {name: (folder / name).read_bytes() for name in _PCA_FILES if settings.get("has_pca")}
            rows = _read_rows(folder, settings["rows"]) if settings.get("rows") else None
            return Saved(model, points, dict(settings["parameters"]), settings["feature_names"], pca, rows)
    except (ValueError, KeyError, TypeError, EOFError, FileNotFoundError) as cause:
        raise ValueError(f"{folder} is damaged: one of its files is missing, cut short or altered.") from cause
    raise ValueError(
        f"{folder} has format {settings['format_version']}, and this geodesic reads up to {_FORMAT_VERSION}."
        " Upgrade geodesic-spark."
    )
