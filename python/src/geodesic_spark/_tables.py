"""Turns the commands' Parquet tables into arrays, a whole column at a time, and the library's answers too."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from geodesic_spark._call import warn
from geodesic_spark._jvm import Answer
from geodesic_spark._results import Paths

Floats = NDArray[np.floating[Any]]


def _batches(table: Path, *columns: str) -> Iterator[list[NDArray[Any]]]:
    for file in table.glob("*.parquet"):
        with pq.ParquetFile(file) as parquet:
            for batch in parquet.iter_batches(columns=list(columns)):
                yield [batch[name].to_numpy(zero_copy_only=False) for name in columns]


def _first_cause(table: Path) -> str:
    failed = pq.ParquetDataset(table, filters=pc.field("distance").is_null()).read(["status", "message"])
    return "{status}: {message}".format(**failed.slice(0, 1).to_pylist()[0])


def _fill(distances: Floats, value: float | None, source: Path | Answer, *, is_one_set: bool = False) -> None:
    """Replaces NaN, which scikit-learn refuses. The matrix of one set has each pair twice, and a known diagonal."""
    missing = np.isnan(distances)
    count = int(missing.sum())
    if count == 0:
        return
    cause = _first_cause(source) if isinstance(source, Path) else source.fields["cause"]
    if value is None and count + is_one_set * len(distances) == missing.size:
        raise ValueError(f"No pair has a distance. The first is {cause}")
    filler = np.nanmax(distances) if value is None else value
    distances[missing] = filler
    warn(f"{count // (1 + is_one_set):,} pairs have no distance, and get {filler:g}. The first is {cause}")


def answered_distances(answer: Answer, rows: int, fill: float | None, *, is_one_set: bool = False) -> Floats:
    distances = np.frombuffer(answer.arrays[0], "<f8").reshape(rows, -1).copy()
    _fill(distances, fill, answer, is_one_set=is_one_set)
    return distances


def answered_paths(answer: Answer, rows: int, dimension: int) -> Paths:
    nodes = np.frombuffer(answer.arrays[0], "<f4")
    return Paths(
        nodes=nodes.reshape(rows, nodes.size // rows // dimension, dimension).copy(),
        length=np.frombuffer(answer.arrays[1], "<f8").copy(),
        status=np.array(answer.fields["statuses"], dtype=object),
        message=np.array(answer.fields["messages"], dtype=object),
    )


def matrix(table: Path, rows: int, columns: int | None, fill: float | None) -> Floats:
    """A table of all pairs. Without `columns` it is of one set, and has each unordered pair once."""
    distances = np.zeros((rows, rows if columns is None else columns))
    for source, target, distance in _batches(table, "source", "target", "distance"):
        distances[source, target] = distance
        if columns is None:
            distances[target, source] = distance
    _fill(distances, fill, table, is_one_set=columns is None)
    return distances


def neighbours(
    table: Path, first_id: int, rows: int, count: int, fill: float | None
) -> tuple[Floats, NDArray[np.intp]]:
    distances, indices = np.empty((rows, count)), np.empty((rows, count), dtype=np.intp)
    for source, target, distance, rank in _batches(table, "source", "target", "distance", "rank"):
        distances[source - first_id, rank - 1] = distance
        indices[source - first_id, rank - 1] = target
    _fill(distances, fill, table)
    return distances, indices


def paths(table: Path, dimension: int) -> Paths:
    rows = pq.read_table(table, columns=["source", "status", "length", "message", "path"]).sort_by("source")
    found = rows["path"].is_valid().to_numpy()
    values = pc.list_flatten(pc.list_flatten(rows["path"])).to_numpy()
    nodes = np.full((len(found), values.size // max(1, found.sum()) // dimension, dimension), np.nan, dtype=np.float32)
    nodes[found] = values.reshape(found.sum(), *nodes.shape[1:])
    return Paths(
        nodes=nodes,
        length=rows["length"].to_numpy().copy(),
        status=rows["status"].to_numpy(),
        message=rows["message"].fill_null("").to_numpy(),
    )


def samples(table: Path, *, labelled: bool) -> tuple[Floats, NDArray[Any] | None]:
    rows = pq.read_table(table, columns=["id", "z", *(["label"] if labelled else [])]).sort_by("id")
    points = pc.list_flatten(rows["z"]).to_numpy().reshape(rows.num_rows, -1)
    return points, rows["label"].to_numpy() if labelled else None


def vectors(table: Path, column: str = "z") -> Floats:
    """A column of vectors in the order of the ids. A row that has none is NaN."""
    cells = pq.read_table(table, columns=["id", column]).sort_by("id")[column]
    found = cells.is_valid().to_numpy()
    values = pc.list_flatten(cells).to_numpy()
    rows = np.full((len(found), values.size // max(1, found.sum())), np.nan, dtype=values.dtype)
    rows[found] = values.reshape(found.sum(), rows.shape[1])
    return rows


def scores(evaluation: Path) -> pd.DataFrame:
    comparisons = json.loads((evaluation / "evaluation.json").read_bytes())["comparisons"]
    return pd.DataFrame(
        {"task": comparison["task"], **score, "recommended": score["method"] == comparison["choice"]}
        for comparison in comparisons
        for score in comparison["scores"]
    )
