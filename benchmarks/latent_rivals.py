"""Time, and how far paths leave the data, beside LAND and two uncertainty-regularised decoders."""

import time
from pathlib import Path

import numpy as np
import torch

import density_metrics
from bench import Bench
from latent_spaces import SPACES, LatentSpace

# Of the first CANDIDATES pairs, those are compared whose straight lines leave the data farthest.
PAIRS, CANDIDATES, COMPARED = 2000, 50, 10
RIVALS = {
    "LAND": density_metrics.land,
    "decoder, RBF variance": density_metrics.radial_basis_variance,
    "decoder, sigmoid variance": density_metrics.sigmoid_variance,
}


class Comparison:
    def __init__(self, bench: Bench, space: LatentSpace) -> None:
        self.bench, self.space, self.name = bench, space, space.table.stem
        pairs = np.random.default_rng(0).choice(len(space.codes), (PAIRS, 2), replace=False)
        chosen = pairs[np.argsort(-space.strays(space.codes[pairs[:CANDIDATES]]))[:COMPARED]]
        self.pairs, self.chosen, self.lines = pairs, chosen, space.codes[chosen]

    def cells(self, paths: np.ndarray) -> list[object]:
        strays = self.space.strays(paths)
        lengths = [np.linalg.norm(np.diff(each, axis=1), axis=2).sum(1) for each in (paths, self.lines)]
        return [f"{np.median(strays):.1%}", f"{strays.max():.1%}", f"{np.median(lengths[0] / lengths[1]):.2f}"]

    def ours(self, metric: str, *options: object) -> list[object]:
        bench, table = self.bench, self.bench.folder / f"{self.name}-pairs.csv"
        np.savetxt(table, self.pairs, "%d", ",", header="source,target", comments="")
        run = bench.kept(
            f"{self.name}-{metric}",
            *("solve", "--model", self.space.model.output, "--points", self.space.table, "--pairs", table),
            *("--segments", density_metrics.SEGMENTS, "--metric", metric, *options),
        )
        paths = run.column("path", "source")[np.searchsorted(np.sort(self.pairs[:, 0]), self.chosen[:, 0])]
        # A pair without a path counts as its straight line.
        lines = np.linspace(self.lines[:, 0], self.lines[:, 1], paths.shape[1], axis=1)
        title = f"`--metric {metric}`, {run.record['counts']['converged'] / PAIRS:.1%} converged"
        times = [f"{self.space.model.working * bench.cores:.0f}", f"{1000 * run.seconds * bench.cores / PAIRS:.0f}"]
        return [title, *self.cells(np.where(np.isnan(paths), lines, paths)), *times]

    def rival(self, title: str) -> list[object]:
        file = self.bench.folder / f"{self.name}-{RIVALS[title].__name__}.npz"
        if not file.exists():
            self.solve(title, file)
        kept = np.load(file)
        return [title, *self.cells(kept["paths"]), f"{kept['fitting']:.1f}", f"{1000 * kept['solving']:,.0f}"]

    def solve(self, title: str, file: Path) -> None:
        # Far codes have tiny weights, which would slow the rivals down for no gain.
        torch.set_flush_denormal(True)
        mean, radius = self.space.mean(), self.space.radius
        codes = torch.from_numpy(self.space.codes / radius).float()
        # The first optimiser of a process takes seconds to load.
        torch.optim.Adam([torch.zeros(1)]).step()
        began = time.perf_counter()
        solver = density_metrics.Solver(codes, RIVALS[title](codes, lambda points: mean(radius * points)))
        fitted = time.perf_counter()
        paths = radius * torch.stack([solver.solve(*pair) for pair in self.chosen]).numpy()
        np.savez(file, paths=paths, fitting=fitted - began, solving=(time.perf_counter() - fitted) / COMPARED)

    def rows(self) -> list[list[object]]:
        rows = [self.ours("euclidean")]
        if self.space.decoder:
            rows.append(self.ours("pullback", "--decoder", self.space.decoder))
        routes = density_metrics.Routes(self.space.codes)
        return [
            *rows,
            *map(self.rival, RIVALS),
            ["the rivals' starting routes", *self.cells(np.array([routes.between(*p) for p in self.chosen])), "", ""],
            ["straight lines", *self.cells(self.lines), "", ""],
        ]


def compare(bench: Bench) -> None:
    rows = [[name, *row] for name, make in SPACES.items() for row in Comparison(bench, make(bench)).rows()]
    header = ["codes", "method", "median stray", "worst", "length", "core seconds to fit", "ms a pair on one core"]
    bench.table("Beside metrics that follow the density", header, rows)
