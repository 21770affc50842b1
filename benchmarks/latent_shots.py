"""Extrapolation from a point and a velocity, beside LAND's exponential map and straight lines."""

import numpy as np
import torch

import density_metrics
import shapes
from bench import Bench
from latent_spaces import LatentSpace, half_circle, rotating_object

SHOTS = 10

# The space, and for each shot its start, its velocity and its true end.
Shots = tuple[LatentSpace, np.ndarray, np.ndarray, np.ndarray]


def along_half_circle(bench: Bench) -> Shots:
    """For 2.5 radians along the middle line."""
    angles = np.linspace(0.1, 0.5, SHOTS)
    starts, ends = (np.stack([np.cos(each), np.sin(each)], 1) for each in (angles, angles + 2.5))
    return half_circle(bench), starts, 2.5 * starts[:, ::-1] * [-1, 1], ends


def along_turns(bench: Bench) -> Shots:
    """The example's images come in turns of five about one axis. The first two lead to the fifth."""
    space = rotating_object(bench)
    turns = space.codes[: 5 * SHOTS].reshape(SHOTS, 5, -1)
    return space, turns[:, 0], 4 * (turns[:, 1] - turns[:, 0]), turns[:, 4]


def ours(bench: Bench, space: LatentSpace, starts: np.ndarray, velocities: np.ndarray) -> np.ndarray:
    points, headings = bench.folder / "starts.csv", bench.folder / "headings.csv"
    shapes.write_points(points, starts)
    shapes.write_points(headings, velocities)
    words = ("shoot", "--model", space.model.output, "--points", points, "--velocities", headings)
    paths = bench.kept(f"{space.table.stem}-shots", *words).column("path", "id")
    # A shot without a path counts as one that stays at its start.
    return np.where(np.isnan(paths), starts[:, None], paths)


def land(space: LatentSpace, starts: np.ndarray, velocities: np.ndarray) -> np.ndarray:
    torch.set_flush_denormal(True)
    codes, points, headings = (torch.tensor(each / space.radius).float() for each in (space.codes, starts, velocities))
    metric = density_metrics.local_variances(codes)
    paths = torch.stack([metric.shooting_geodesic(*shot)[0] for shot in zip(points, headings)])
    return np.asarray(space.radius * paths[..., 0].numpy())


def compare(bench: Bench) -> None:
    rows: list[list[object]] = []
    for name, make in (("half circle", along_half_circle), ("rotating object", along_turns)):
        space, starts, velocities, ends = make(bench)
        methods = {
            "`shoot`": ours(bench, space, starts, velocities),
            "LAND": land(space, starts, velocities),
            "straight lines": np.stack([starts, starts + velocities], 1),
        }
        for title, paths in methods.items():
            misses = np.linalg.norm(paths[:, -1] - ends, axis=1) / np.linalg.norm(velocities, axis=1)
            rows.append([name, title, *(f"{x:.1%}" for x in (np.median(space.strays(paths)), np.median(misses)))])
    bench.table("Shots beside LAND", ["codes", "method", "median stray", "median miss"], rows)
