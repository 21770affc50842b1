"""Is a path on real data smooth, and does it pass where unseen points lie?"""

import hashlib
import json
import shutil
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra
from sklearn.neighbors import NearestNeighbors

import graph_rivals
import labelled
import measures
from bench import Bench
from measures import Array

PAIRS = 200


def random_pairs(count: int) -> Array:
    return np.random.default_rng(0).permutation(count)[: 2 * PAIRS].reshape(-1, 2)


def rivals(x: Array, pairs: Array) -> dict[str, list[Array]]:
    """Where the graph does not join a pair, its route is the straight line."""
    found, links = {"straight line": list(x[pairs])}, graph_rivals.Neighbourhoods(x).isomap()
    for name, power in {"Isomap's route": 1, "route under squared links": 2}.items():
        before = dijkstra(links.power(power), indices=pairs[:, 0], return_predecessors=True)[1]
        routes = [graph_rivals.route(row, target) for row, target in zip(before, pairs[:, 1])]
        found[name] = [x[route if len(route) > 1 else pair] for route, pair in zip(routes, pairs)]
    return found


class Solver:
    """A model of some points, which solves pairs of their rows."""

    def __init__(self, bench: Bench, name: str, x: Array, pairs: Array) -> None:
        self.bench, self.lines = bench, x[pairs]
        self.points, self.pairs = bench.folder / f"{name}.npy", bench.folder / f"{name}-pairs.csv"
        np.save(self.points, x)
        pd.DataFrame(pairs, columns=["source", "target"]).rename_axis("row").to_csv(self.pairs)
        self.model = bench.kept(f"{name}-model", "train", "--input", self.points).output

    def paths(self, *options: object, model: Path | None = None) -> list[Array]:
        """A pair without a path gets its straight line."""
        given = ("--model", model or self.model, "--points", self.points, "--pairs", self.pairs)
        rows = labelled.read(self.bench.run("solve", *given, *options))
        found = rows.assign(row=rows.row.astype(int)).sort_values("row").path
        return [line if path is None else np.stack(path) for path, line in zip(found, self.lines)]

    def without_network(self) -> Path:
        """A copy of the model whose network says that every place lies on the data."""
        from safetensors.numpy import load_file, save_file

        copy = self.bench.folder / "no-network"
        shutil.copytree(self.model, copy, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*.crc"))
        tensors = load_file(copy / "weights.safetensors")
        kept = {name: 0 * one if name.startswith(("layers.", "skip")) else one for name, one in tensors.items()}
        save_file(kept, copy / "weights.safetensors")
        description = json.loads((self.model / "model.json").read_text())
        checksum = hashlib.sha256((copy / "weights.safetensors").read_bytes()).hexdigest()
        text = (self.model / "model.json").read_text().replace(description["weightsSha256"], checksum)
        (copy / "model.json").write_text(text)
        return copy


def all_methods(bench: Bench, name: str, x: Array, pairs: Array) -> dict[str, list[Array]]:
    found = rivals(x, pairs)
    if bench.release:
        found["the last release"] = Solver(bench.release, name, x, pairs).paths()
    solver = Solver(bench, name, x, pairs)
    return found | {
        "`solve`, network switched off": solver.paths(model=solver.without_network()),
        "`solve`": solver.paths(),
    }


def shape(paths: Sequence[Array], seen: Array, unseen: Array) -> tuple[float, float, float]:
    """The gap, the stretch and the turn of paths, at 16 even segments each."""
    nodes = np.stack([measures.along(path, np.linspace(0, 1, 17)) for path in paths])
    index = NearestNeighbors(n_neighbors=1).fit(unseen)
    gap = index.kneighbors(np.concatenate(nodes[:, 4:13]))[0].mean() / index.kneighbors(seen)[0].mean()
    chords = np.diff(nodes, axis=1)
    lengths = np.linalg.norm(chords, axis=2)
    cosines = np.einsum("pkd,pkd->pk", chords[:, 1:], chords[:, :-1]) / (lengths[:, 1:] * lengths[:, :-1])
    stretch = lengths.sum(1) / np.linalg.norm(nodes[:, -1] - nodes[:, 0], axis=1)
    return float(gap), float(np.median(stretch)), float(np.median(np.degrees(np.arccos(cosines.clip(-1, 1))).sum(1)))


def compare(bench: Bench) -> None:
    columns = {}
    for data in (one for one in labelled.sets(bench) if one.name != "coil20"):
        seen, unseen = data.x[data.pool], data.x[data.held_out]
        methods = all_methods(bench, f"{data.name}-seen", seen, random_pairs(len(seen)))
        columns[data.name] = {
            name: "{:.3f}, {:.2f}, {:.0f}".format(*shape(paths, seen, unseen)) for name, paths in methods.items()
        }
    table = pd.DataFrame(columns)
    bench.table("Gap, stretch and turn", ["", *table.columns], [[name, *row] for name, row in table.iterrows()])


def views(bench: Bench) -> None:
    """COIL-20 alone has true points between two others. Each third of its views is learned in turn."""
    for data in (one for one in labelled.sets(bench) if one.name == "coil20"):
        columns = {}
        for first in range(3):
            methods = all_methods(bench, f"views-{first}", data.x[first::3], measures.view_pairs())
            columns[f"from view {first}"] = {
                name: f"{measures.missed_views(data.x, paths, first):.3f}" for name, paths in methods.items()
            }
        table = pd.DataFrame(columns)
        rows = [[name, *row] for name, row in table.iterrows()]
        bench.table("Miss of the unseen views of a turning object", ["", *table.columns], rows)
