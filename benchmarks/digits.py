"""Draws the manual's picture: which of scikit-learn's scans of digits each distance takes to be near."""

from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist
from sklearn.datasets import load_digits

import graph_rivals
import labelled
from bench import Bench
from measures import Array

# Each digit has at least 174 scans, so a perfect distance gives the right digit at all of these ranks.
RANKS = np.arange(15, 166, 15)

# The set begins with one scan of each digit, and these are the queries.
QUERIES = 10

BLACK, BLUE, RED = (0.1, 0.1, 0.1), (0.0, 0.25, 0.7), (0.65, 0.0, 0.0)
WHITE, PALE_BLUE, PALE_RED = (1.0, 1.0, 1.0), (0.85, 0.91, 1.0), (1.0, 0.72, 0.68)


def diffusion(bench: Bench, x: Array) -> Array:
    points = bench.folder / "digits.npy"
    np.save(points, x)
    model = bench.kept("digits-model", "train", "--input", points).output
    table = bench.run("distances", "--model", model, "--points", points, "--metric", "diffusion", "--bridge-gaps")
    rows = labelled.read(table, "source", "target", "distance")
    distances = np.zeros((len(x), len(x)))
    distances[rows.source, rows.target] = rows.distance
    return distances + distances.T


def ranked(distances: Array) -> Array:
    """Each row holds a scan itself, and then the others from the nearest on."""
    itself: Array = np.eye(len(distances), dtype=bool)
    return np.argsort(np.where(itself, -1, distances), axis=1, kind="stable")


def sheet(images: Array, labels: Array, order: Array) -> Array:
    """One RGB image, with a row for each query."""

    def tile(query: int, scan: int) -> Array:
        right = (BLACK, WHITE) if labels[scan] == labels[query] else (RED, PALE_RED)
        ink, paper = (BLUE, PALE_BLUE) if scan == query else right
        darkness = images[scan, :, :, None] / images.max()
        return np.pad(darkness * ink + (1 - darkness) * paper, [(1, 1), (1, 1), (0, 0)], constant_values=1)

    return np.vstack([np.hstack([tile(q, scan) for scan in order[q, [0, *RANKS]]]) for q in range(QUERIES)])


def draw(sheets: dict[str, Array], file: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 3.65), layout="constrained")
    for panel, (title, image) in zip(figure.subplots(1, len(sheets)), sheets.items()):
        panel.imshow(image, interpolation="nearest")
        cell = image.shape[0] / QUERIES
        panel.set_xticks((np.arange(len(RANKS) + 1) + 0.5) * cell - 0.5, ["query", *RANKS], fontsize=8)
        panel.set(title=title, yticks=[], xlabel="rank among the query's neighbours", frame_on=False)
        panel.tick_params(length=0)
    figure.savefig(file, dpi=100)


def picture(bench: Bench) -> None:
    digits = load_digits()
    x, labels = digits.data, digits.target
    tables = {
        "Straight lines": cdist(x, x),
        "Isomap": dijkstra(graph_rivals.Neighbourhoods(x).isomap()),
        "Geodesic, diffusion": diffusion(bench, x),
    }
    sheets: dict[str, Array] = {}
    rows: list[list[object]] = []
    for name, distances in tables.items():
        order = ranked(distances)
        wrong = f"{np.mean(labels[order[:, 1 : RANKS[-1] + 1]] != labels[:, None]):.0%}"
        sheets[f"{name}: {wrong} wrong"] = sheet(digits.images, labels, order)
        rows.append([name, wrong])
    draw(sheets, bench.folder / "neighbours.png")
    bench.table("Neighbours of digits, drawn in neighbours.png", ["distance", f"wrong among {RANKS[-1]} nearest"], rows)
