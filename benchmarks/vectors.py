"""Do the vectors of `embed` find, cluster and classify as well as UMAP's?"""

import time

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

import labelled
import measures
from bench import Bench
from labelled import LabelledSet
from measures import Array

QUERIES, NEAREST, DRAWS = 400, 10, 5


def scores(vectors: Array, labels: Array, tested: Array) -> dict[str, float]:
    """In percent. All points are ranked and clustered, and only the tested rows count."""
    asked = tested[np.random.default_rng(0).permutation(len(tested))[:QUERIES]]
    distances = cdist(vectors[asked], vectors)
    order = np.argsort(distances, axis=1, kind="stable")
    nearest = order[order != asked[:, None]].reshape(len(asked), -1)[:, :NEAREST]
    clusters = KMeans(labels.max() + 1, n_init=3, random_state=0).fit_predict(vectors)
    accuracies = []
    for draw in range(DRAWS):
        known = measures.spread_over_classes(labels, 4, shift=7 * draw)
        guessed = cdist(vectors, vectors[known].reshape(-1, 4, vectors.shape[1]).mean(1)).argmin(1)
        accuracies.append(np.mean((guessed == labels)[np.setdiff1d(tested, known)]))
    return {
        "precision at 10": 100 * float(np.mean(labels[nearest] == labels[asked, None])),
        "mean average precision": measures.mean_average_precision(distances, asked, labels),
        "k-means": 100 * adjusted_rand_score(labels[tested], clusters[tested]),
        "four labels": 100 * float(np.mean(accuracies)),
    }


def embedded(data: LabelledSet, trained: Array) -> tuple[Array, float]:
    """The vectors of all points from a graph of some, and the seconds of both commands."""
    model = data.bench.run("train", "--input", data.file("linked", trained), "--graph-only", name="graph")
    run = data.bench.run("embed", "--model", model.output, "--points", data.points())
    return run.column("z", "id").astype(np.float32), model.seconds + run.seconds


def figures(data: LabelledSet) -> dict[str, float]:
    import umap

    labels = np.unique(data.labels, return_inverse=True)[1]
    ours, seconds = embedded(data, data.rows)
    began = time.perf_counter()
    theirs = umap.UMAP(n_components=16, min_dist=0, random_state=0, n_jobs=1).fit_transform(data.x)
    found = {"seconds of `train --graph-only` and `embed`": seconds, "seconds of UMAP": time.perf_counter() - began}
    for method, vectors in {"the points": data.x, "UMAP": theirs, "`embed`": ours}.items():
        found |= {f"{method}: {name}": score for name, score in scores(vectors, labels, data.rows).items()}
    seen, unseen = (scores(vectors, labels, data.held_out) for vectors in (ours, embedded(data, data.pool)[0]))
    return found | {f"change for unseen points: {name}": unseen[name] - seen[name] for name in seen}


def compare(bench: Bench) -> None:
    labelled.table(bench, "Vectors", figures)
