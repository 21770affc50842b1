"""Shots, and lengths under a decoder, on the learned sphere against their exact values."""

import numpy as np
import pandas as pd
import torch

import labelled
import shapes
from bench import Bench
from measures import Array
from tables import angles

SHOTS, PAPER_SHOTS, SHOT_LENGTH = 2000, 200, 1.5
SHEAR, IMAGE_SIZE = np.array([[1.0, 0.5, 0.0], [0.0, 1.0, 0.3], [0.0, 0.0, 0.8]]), 784


class ShearingDecoder(torch.nn.Module):
    """Maps the sphere unevenly onto another unit sphere, on which a distance is an angle."""

    def __init__(self) -> None:
        super().__init__()
        axes = np.linalg.qr(np.random.default_rng(0).normal(size=(IMAGE_SIZE, 3)))[0]
        self.register_buffer("weights", torch.tensor((axes @ SHEAR).T).float())

    def forward(self, points: torch.Tensor) -> torch.Tensor:
        return torch.nn.functional.normalize(points @ self.weights, dim=1)


def summary(case: str, errors: Array, statuses: pd.Series) -> list[object]:
    """A row that has not converged counts as wholly wrong."""
    counted = np.where(statuses == "converged", errors, 1.0)
    return [case, f"{len(counted):,}", f"{np.median(counted):.3%}", f"{counted.max():.2%}"]


def shots(bench: Bench, points: Array, count: int, *options: str) -> list[object]:
    starts = points[:count]
    tangents = np.cross(starts, np.random.default_rng(0).normal(size=starts.shape))
    tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
    shapes.write_points(bench.folder / "velocities.csv", SHOT_LENGTH * tangents)
    run = bench.run(
        *("shoot", "--model", bench.model("sphere").output, "--points", bench.data("sphere") / "points.csv"),
        *("--velocities", bench.folder / "velocities.csv", *options),
    )
    ends = np.cos(SHOT_LENGTH) * starts + np.sin(SHOT_LENGTH) * tangents
    misses = np.linalg.norm(run.column("path", "id")[:, -1] - ends, axis=1) / SHOT_LENGTH
    return summary(f"`{' '.join(['shoot', *options])}`", misses, labelled.read(run).sort_values("id").status)


def pullback(bench: Bench, points: Array) -> list[object]:
    decoder = bench.folder / "shearing.pt"
    torch.jit.trace(ShearingDecoder(), torch.ones(2, 3)).save(str(decoder))
    run = bench.solve("sphere", bench.data("sphere") / "pairs.csv", "--metric", "pullback", "--decoder", decoder)
    found = labelled.read(run, "source", "target", "length", "status")
    exact = angles(points[found.source] @ SHEAR.T, points[found.target] @ SHEAR.T)
    return summary("`solve --metric pullback`", abs(found.length.to_numpy() / exact - 1), found.status)


def measure(bench: Bench) -> None:
    points = shapes.read(bench.data("sphere") / "points.csv")[:, 1:]
    rows = [
        shots(bench, points, SHOTS),
        shots(bench, points, PAPER_SHOTS, "--solver", "paper"),
        pullback(bench, points),
    ]
    bench.table("Shots and a decoder on the sphere", ["job", "rows", "median error", "worst"], rows)
