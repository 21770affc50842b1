"""Runs geodesic's commands for the benchmarks, in a folder that keeps the data and the models."""

import csv
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Optional

import numpy as np
import pandas as pd

import shapes

ROOT = Path(__file__).resolve().parent.parent


@dataclass
class Run:
    """A finished command: the seconds of all of it, and its output with that output's record."""

    seconds: float
    output: Path
    record: dict[str, Any]

    @property
    def rows(self) -> int:
        return int(self.record["counts"]["rows"])

    @property
    def working(self) -> float:
        """The seconds without starting Spark and reading the inputs."""
        return float(sum(self.record["seconds"].values()))

    def column(self, name: str, order: str) -> np.ndarray:
        """A column of points or paths, sorted by another column. A row without a value holds NaN."""
        cells = pd.read_parquet(self.output, columns=[name, order]).sort_values(order)[name]
        known = np.array([list(cell) for cell in cells.dropna()], float)
        values = np.full((len(cells), *known.shape[1:]), np.nan)
        values[cells.notna()] = known
        return values


class Bench:
    def __init__(self, folder: Path, labelled: Optional[Path] = None, checkout: Path = ROOT) -> None:
        self.folder, self.labelled, self.checkout = folder, labelled, checkout
        self.release: Optional[Bench] = None
        self.cores = os.cpu_count() or 1
        folder.mkdir(parents=True, exist_ok=True)
        self.call("--version")

    def call(self, *words: object, java: str = "", one_core: bool = False) -> float:
        command = [str(self.checkout / "submit-scripts/geodesic"), *map(str, words)]
        print("+ geodesic", *command[1:], file=sys.stderr, flush=True)
        options = os.environ.get("GEODESIC_JAVA_OPTS", "") + " " + java
        began = time.perf_counter()
        subprocess.run(
            ["taskset", "--cpu-list", "0", *command] if one_core else command,
            env={**os.environ, "GEODESIC_JAVA_OPTS": options},
            cwd=self.folder,
            stdout=sys.stderr,
            check=True,
        )
        return time.perf_counter() - began

    def run(self, *words: object, name: str = "output", java: str = "", one_core: bool = False) -> Run:
        output = self.folder / name
        # Removing an old result is no part of a command's time, and it must not be resumed.
        subprocess.run(["rm", "-rf", "--", str(output)], check=True)
        flag = "--model" if words[0] == "train" else "--output"
        seconds = self.call(*words, flag, output, java=java, one_core=one_core)
        return Run(seconds, output, json.loads((output / "_geodesic.json").read_text()))

    def data(self, shape: str) -> Path:
        folder = self.folder / shape
        if not (folder / "pairs.csv").exists():
            shapes.write(shape, folder)
        return folder

    def kept(self, name: str, *words: object) -> Run:
        """A command whose output is kept for later sections and runs."""
        output, timing = self.folder / name, self.folder / f"{name}.seconds"
        if not timing.exists():
            timing.write_text(str(self.run(*words, name=name).seconds))
        return Run(float(timing.read_text()), output, json.loads((output / "_geodesic.json").read_text()))

    def model(self, shape: str, quality: str = "default") -> Run:
        training = self.data(shape) / "train.csv.gz"
        return self.kept(f"{shape}-{quality}", "train", "--input", training, "--quality", quality)

    def solve(
        self, shape: str, pairs: object, *more: object, quality: str = "default", java: str = "", one_core: bool = False
    ) -> Run:
        """Solves so many random pairs, or those of a file."""
        return self.run(
            *("solve", "--model", self.model(shape, quality).output, "--points", self.data(shape) / "points.csv"),
            *("--pairs", f"random:{pairs}" if isinstance(pairs, int) else pairs, "--quality", quality, *more),
            java=java,
            one_core=one_core,
        )

    def rows(self, run: Run, columns: Optional[str] = None) -> list[dict[str, str]]:
        file = self.folder / "rows.csv"
        chosen = ["--select", columns] if columns else []
        self.call("export", "--input", run.output, "--output", file, "--overwrite", *chosen)
        with file.open(newline="") as text:
            return list(csv.DictReader(text))

    def errors(self, shape: str, quality: str = "default") -> np.ndarray:
        """Relative to the exact distances. A pair that has not converged counts as wholly wrong."""
        run = self.solve(shape, self.data(shape) / "pairs.csv", quality=quality)
        return np.array(
            [
                abs(float(row["length"]) / float(row["exact"]) - 1) if row["status"] == "converged" else 1.0
                for row in self.rows(run, "status,length,exact")
            ]
        )

    def table(self, title: str, header: list[str], rows: Iterable[list[object]]) -> None:
        """Prints a table as Markdown, and adds it to results.md."""
        cells: list[list[object]] = [list(header), *rows]
        lines = [f"## {title}", ""] + ["| " + " | ".join(map(str, row)) + " |" for row in cells]
        lines.insert(3, "|" + "---|" * len(header))
        text = "\n".join(lines) + "\n\n"
        print(text, end="", flush=True)
        with (self.folder / "results.md").open("a") as results:
            results.write(text)


def accuracy(errors: np.ndarray) -> list[object]:
    """The cells for the median error and the share over 2%."""
    return [f"{np.median(errors):.3%}", f"{np.mean(errors > 0.02):.1%}"]
