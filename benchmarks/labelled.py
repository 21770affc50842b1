"""The labelled sets of a folder, which holds NAME.npy and NAME.labels.npy, and their models."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from bench import Bench, Run
from measures import Array


class LabelledSet:
    """One set. A point's id is its row, and every fifth row is held out of the second model."""

    def __init__(self, bench: Bench, file: Path, each: int | None = None) -> None:
        """With `each`, it is cut to so many random points of each class."""
        self.bench, self.name = bench, file.name.removesuffix(".labels.npy")
        self.x, self.labels = np.load(file.with_name(f"{self.name}.npy")).astype(np.float32), np.load(file)
        if each:
            random = np.random.default_rng(0)
            members = [random.permutation(np.flatnonzero(self.labels == c))[:each] for c in np.unique(self.labels)]
            kept = np.sort(np.concatenate(members))
            self.name, self.x, self.labels = f"{self.name}-{each}", self.x[kept], self.labels[kept]
        self.rows = np.arange(len(self.x))
        self.pool, self.held_out = self.rows[self.rows % 5 != 0], self.rows[self.rows % 5 == 0]

    def file(self, part: str, rows: Array, labels: object = None) -> Path:
        path = self.bench.folder / f"{self.name}-{part}.parquet"
        table = pd.DataFrame({"id": rows, "z": list(self.x[rows])})
        (table if labels is None else table.assign(label=labels)).to_parquet(path, index=False)
        return path

    def points(self) -> Path:
        return self.file("all", self.rows)

    def model(self) -> Run:
        return self.bench.kept(f"{self.name}-model", "train", "--input", self.points())

    def pool_model(self) -> Run:
        return self.bench.kept(f"{self.name}-pool-model", "train", "--input", self.file("pool", self.pool))


def sets(bench: Bench, each: int | None = None) -> Iterator[LabelledSet]:
    files = sorted(bench.labelled.glob("*.labels.npy")) if bench.labelled else []
    return (LabelledSet(bench, file, each) for file in files)


def read(run: Run, *columns: str) -> pd.DataFrame:
    return pd.read_parquet(run.output, columns=list(columns) or None)


def table(
    bench: Bench, title: str, measure: Callable[[LabelledSet], dict[str, float]], each: int | None = None
) -> None:
    """Prints a row for each figure, with a column for each set and one for their mean."""
    figures = pd.DataFrame({data.name: measure(data) for data in sets(bench, each)})
    figures["mean"] = figures.mean(axis=1)
    rows = [[name, *(f"{value:,.1f}" for value in row)] for name, row in figures.iterrows()]
    bench.table(title, ["", *figures.columns], rows)
