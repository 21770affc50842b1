"""The paper's studies on the torus: the projection's error, and the comparison with a solver in a chart."""

import time
from pathlib import Path

import numpy as np
import pandas as pd
import torch
from scipy.integrate import solve_ivp
from torch import Tensor

import shapes
from bench import Bench
from networks import export
from shapes import RING, TUBE

CHART_PAIRS, SHOTS, SHOT_LENGTH = 10, 20, 2.0
OFFSETS = (0.0, 0.05, 0.15)
# The samples, their noise, and the options of train.
TRAININGS: list[tuple[int, float, tuple[object, ...]]] = [
    (50_000, 0.0, ()),
    (2_000, 0.0, ()),
    (50_000, 0.02, ()),
    (50_000, 0.0, ("--sigma", 0.1)),
    (50_000, 0.0, ("--depth", 2, "--width", 16)),
]


class Nearest(torch.nn.Module):
    def forward(self, points: Tensor) -> Tensor:
        flat = points * torch.tensor([1.0, 1.0, 0.0])
        centres = RING * flat / flat.norm(dim=1, keepdim=True)
        return centres + TUBE * (points - centres) / (points - centres).norm(dim=1, keepdim=True)


def embedded(angles: np.ndarray) -> np.ndarray:
    u, v = angles.T
    return np.stack([(RING + TUBE * np.cos(v)) * np.cos(u), (RING + TUBE * np.cos(v)) * np.sin(u), TUBE * np.sin(v)], 1)


def angles_of(points: np.ndarray) -> np.ndarray:
    x, y, z = points.T
    return np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y) - RING)], 1)


def projection(bench: Bench) -> None:
    torus = bench.data("torus")
    samples, feet = shapes.read(torus / "train.csv.gz"), shapes.read(torus / "points.csv")[:500, 1:]
    angles = angles_of(feet)
    normals = (feet - embedded(angles + [0, np.pi])) / (2 * TUBE)
    probes = bench.folder / "probes.csv"
    shapes.write_points(probes, np.vstack([feet + offset * normals for offset in OFFSETS]))
    rows: list[list[object]] = []
    for number, (count, noise, options) in enumerate(TRAININGS):
        table = bench.folder / f"study-{number}.csv"
        shapes.write_points(table, samples[:count] + np.random.default_rng(0).normal(0, noise, (count, 3)))
        model = bench.kept(f"study-{number}", "train", "--input", table, "--quality", "fast", *options)
        run = bench.kept(f"study-{number}-feet", "project", "--model", model.output, "--points", probes)
        errors = np.linalg.norm(run.column("z", "id").reshape(len(OFFSETS), -1, 3) - feet, axis=2)
        words = f"`{' '.join(map(str, options))}`" if options else ""
        rows.append([f"{count:,}", noise, words, *(f"{median:.4f}" for median in np.median(errors, 1))])
    header = ["samples", "noise", "options", *(f"from {offset} away" for offset in OFFSETS)]
    bench.table("The error of the projection", header, rows)


def exact_shot(start: np.ndarray, velocity: np.ndarray) -> np.ndarray:
    def slope(_: float, state: np.ndarray) -> list[float]:
        v, du, dv = state[1:]
        radius = RING + TUBE * np.cos(v)
        return [du, dv, 2 * TUBE * np.sin(v) * du * dv / radius, -radius * np.sin(v) * du**2 / TUBE]

    return np.asarray(solve_ivp(slope, (0, 1), [*start, *velocity], "DOP853", rtol=1e-11, atol=1e-11).y[:2, -1])


def in_chart(
    ends: np.ndarray, starts: np.ndarray, velocities: np.ndarray
) -> tuple[np.ndarray, np.ndarray, list[float]]:
    """Stochman's lengths with the paper's settings, the ends of its shots, and the seconds for one of each."""
    from stochman import CubicSpline
    from stochman.geodesic import geodesic_minimizing_energy
    from stochman.manifold import Manifold

    class Chart(Manifold):
        def metric(self, points: Tensor, return_deriv: bool = False) -> Tensor:
            radii = RING + TUBE * points[:, 1].cos()
            return torch.stack([radii**2, torch.full_like(radii, TUBE**2)], 1)

        def curve_energy(self, path: Tensor) -> Tensor:
            """With the factor K of the paper's energy, without which stochman's fixed tolerance is met too early."""
            return (len(path) - 1) * super().curve_energy(path)

    began, lengths = time.perf_counter(), []
    for start, end in torch.from_numpy(ends):
        # A chart has no wrapping, so it gets the nearest copy of the target.
        curve = CubicSpline(start, start + (end - start + np.pi) % (2 * np.pi) - np.pi, num_nodes=8)
        geodesic_minimizing_energy(curve, Chart(), max_iter=2000, eval_grid=50)
        path = embedded(curve(torch.linspace(0, 1, 1000, dtype=start.dtype)).detach().numpy())
        lengths.append(np.linalg.norm(np.diff(path, axis=0), axis=1).sum())
    solved = time.perf_counter()
    shots = [
        Chart().shooting_geodesic(*torch.tensor(np.array(pair)).float())[0][-1].T for pair in zip(starts, velocities)
    ]
    seconds = [(solved - began) / len(ends), (time.perf_counter() - solved) / len(starts)]
    return np.array(lengths), embedded(torch.cat(shots).detach().numpy()), seconds


def write_shots(file: Path, starts: np.ndarray) -> np.ndarray:
    """Writes a velocity of a random direction for each point, and returns them in the chart."""
    turns = np.random.default_rng(0).uniform(0, 2 * np.pi, len(starts))
    velocities = SHOT_LENGTH * np.stack([np.cos(turns) / (RING + TUBE * np.cos(starts[:, 1])), np.sin(turns) / TUBE], 1)
    shapes.write_points(file, (embedded(starts + 1e-6 * velocities) - embedded(starts - 1e-6 * velocities)) / 2e-6)
    return velocities


def chart(bench: Bench) -> None:
    torus, file, table = bench.data("torus"), bench.folder / "torus.onnx", bench.folder / "velocities.csv"
    export(Nearest(), file, points=torch.ones(2, 3))
    angles, pairs = angles_of(shapes.read(torus / "points.csv")[:, 1:]), shapes.read(torus / "pairs.csv")
    velocities = write_shots(table, angles)[:SHOTS]
    exact = embedded(np.array([exact_shot(*pair) for pair in zip(angles, velocities)]))

    def row(method: str, lengths: np.ndarray, ends: np.ndarray, seconds: list[float]) -> list[object]:
        errors, misses = abs(lengths / pairs[:CHART_PAIRS, 2] - 1), np.linalg.norm(ends - exact, axis=1) / SHOT_LENGTH
        figures = [(np.median(errors), errors.max(), seconds[0]), (np.median(misses), misses.max(), seconds[1])]
        return [method, *(c for a, b, s in figures for c in (f"{a:.3%}", f"{b:.3%}", f"{1000 * s:,.0f}"))]

    given = ("--projection", file, "--points", torus / "points.csv")
    solve = bench.kept("chart-paths", "solve", *given, "--pairs", torus / "pairs.csv")
    shoot = bench.kept("chart-shots", "shoot", *given, "--velocities", table)
    solved = pd.read_parquet(solve.output, columns=["source", "target", "length"]).fillna(np.inf)
    lengths = {(source, target): length for source, target, length in solved.itertuples(index=False)}
    ends: np.ndarray = pairs[:CHART_PAIRS, :2].astype(int)
    seconds = [run.seconds * bench.cores / run.rows for run in (solve, shoot)]
    rows = [
        row(
            "`--projection`",
            np.array([lengths[a, b] for a, b in ends]),
            shoot.column("path", "id")[:SHOTS, -1],
            seconds,
        ),
        row("stochman", *in_chart(angles[ends], angles[:SHOTS], velocities)),
    ]
    header = ["method", "length: median error", "worst", "ms a pair", "shot: median miss", "worst", "ms a shot"]
    bench.table("Beside a solver in a chart", header, rows)
