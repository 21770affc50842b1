"""The shell metric's geodesic from a rolled sheet to the same sheet rolled the other way."""

import numpy as np

import shapes
from bench import Bench

# The vertices along and across a sheet of 1 by 1/2, and the angle through which it is rolled.
GRIDS, ANGLE = ((25, 12), (50, 25), (64, 32)), 5.0


def triangles(along: int, across: int) -> np.ndarray:
    corners = np.arange(along * across).reshape(along, across)[:-1, :-1].reshape(-1, 1)
    return np.vstack([corners + [0, across, 1], corners + [1, across, across + 1]])


def rolled(along: int, across: int, angle: float) -> np.ndarray:
    """The vertices, with no edge stretched."""
    headings = angle * ((np.arange(along - 1) + 0.5) / (along - 1) - 0.5)
    profile: np.ndarray = np.append(0, np.exp(1j * headings).cumsum() / (along - 1)).repeat(across)
    return np.stack([profile.real, np.tile(np.linspace(0, 0.5, across), along), profile.imag], 1)


def worst_stretch(path: np.ndarray, flat: np.ndarray, faces: np.ndarray) -> float:
    vertices = np.concatenate([flat[None], path.reshape(len(path), -1, 3)])
    lengths = np.linalg.norm(vertices[:, faces] - vertices[:, np.roll(faces, 1, 1)], axis=3)
    return float(abs(lengths[1:] / lengths[0] - 1).max())


def measure(bench: Bench) -> None:
    mesh, points, pairs = (bench.folder / name for name in ("sheet.obj", "sheets.csv", "sheet-pairs.csv"))
    pairs.write_text("source,target\n0,1\n")
    rows: list[list[object]] = []
    for grid in GRIDS:
        flat, faces = rolled(*grid, 0), triangles(*grid)
        with mesh.open("w") as text:
            np.savetxt(text, flat, "v %.9g %.9g %.9g")
            np.savetxt(text, faces + 1, "f %d %d %d")
        ends = np.array([rolled(*grid, angle).ravel() for angle in (ANGLE, -ANGLE)])
        shapes.write_points(points, ends)
        run = bench.run(
            "solve", "--manifold", "none", "--metric", "shells", "--mesh", mesh, "--points", points, "--pairs", pairs
        )
        geodesic = run.column("path", "source")[0]
        line = np.linspace(ends[0], ends[1], len(geodesic))
        stretches = [worst_stretch(path, flat, faces) for path in (geodesic, line)]
        status = "yes" if run.record["counts"].get("converged") else "no"
        rows.append([f"{len(flat):,}", status, f"{run.working:.1f} s", f"{stretches[0]:.2%}", f"{stretches[1]:.0%}"])
    header = ["vertices", "converged", "time, start-up aside", "worst stretch on the geodesic", "on the straight line"]
    bench.table("A rolled sheet under the shell metric", header, rows)
