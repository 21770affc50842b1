"""The measures of use on labelled data. Labels only score: no distance sees them."""

from collections.abc import Sequence

from typing import TypeAlias

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import accuracy_score, balanced_accuracy_score
from sklearn.neighbors import NearestNeighbors

Array: TypeAlias = np.ndarray


def spread_over_classes(labels: Array, each: int, shift: int = 0) -> Array:
    """So many rows of each class, evenly spaced in the file's order."""
    members = [np.flatnonzero(labels == c) for c in np.unique(labels)]
    return np.concatenate([m[(np.arange(each) * len(m) // each + shift) % len(m)] for m in members])


def queries(labels: Array) -> Array:
    return spread_over_classes(labels, max(2, 200 // len(np.unique(labels))))


def mean_average_precision(distances: Array, asked: Array, labels: Array) -> float:
    """Row i ranks all other points for point asked[i]; those of its class count. No distance ranks last."""
    order = np.argsort(np.nan_to_num(distances, nan=np.inf), axis=1, kind="stable")
    order = order[order != asked[:, None]].reshape(len(asked), -1)
    hits = labels[order] == labels[asked, None]
    precision = np.cumsum(hits, axis=1) / np.arange(1, hits.shape[1] + 1)
    return float(100 * np.mean((precision * hits).sum(1) / hits.sum(1)))


def split(labels: Array, trial: int) -> tuple[Array, Array, Array]:
    """Rows to learn from, the places among those of four labelled ones a class, and rows to test on."""
    rows = np.arange(len(labels))
    pool = rows[rows % 5 != 0]
    return pool, spread_over_classes(labels[pool], 4, shift=7 * trial), rows[rows % 5 == 0]


def accuracy(x: Array, y: Array, test_x: Array, test_y: Array, balanced: bool = False) -> float:
    """The mean accuracy of a nearest-neighbour classifier and of logistic regression."""
    score = balanced_accuracy_score if balanced else accuracy_score
    centre, scale = x.mean(0), x.std(0).mean()
    linear = LogisticRegression(C=100 / len(x), max_iter=300).fit((x - centre) / scale, y)
    nearest = NearestNeighbors(n_neighbors=1).fit(x).kneighbors(test_x)[1][:, 0]
    return float(50 * (score(test_y, y[nearest]) + score(test_y, linear.predict((test_x - centre) / scale))))


def view_pairs() -> Array:
    """COIL-20 has 72 views of each object in turn. These rows of every third view are 60 degrees apart."""
    return np.array([(24 * o + a, 24 * o + (a + 4) % 24) for o in range(20) for a in range(0, 24, 4)])


def missed_views(x: Array, paths: Sequence[Array], first: int) -> float:
    """How far the 8 views that x[first::3] lacks lie from a pair's path, over that from its line: the median."""
    shares, ratios = np.linspace(0, 1, 200), []
    for pair, path in zip(view_pairs(), paths):
        start = 3 * pair[0] + first
        between = x[[start - start % 72 + (start + k) % 72 for k in range(1, 12) if k % 3]]
        miss = [cdist(between, along(p, shares)).min(1).mean() for p in (path, x[first::3][pair])]
        ratios.append(miss[0] / miss[1])
    return float(np.median(ratios))


def along(path: Array, shares: Array) -> Array:
    marks = np.r_[0, np.cumsum(np.linalg.norm(np.diff(path, axis=0), axis=1) + 1e-12)]
    return np.stack([np.interp(shares * marks[-1], marks, column) for column in path.T], axis=1)
