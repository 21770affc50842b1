"""Do clusters that are found from the distances agree with the classes?"""

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist
from sklearn.cluster import AgglomerativeClustering, KMeans, SpectralClustering
from sklearn.metrics import adjusted_rand_score

import graph_rivals
import labelled
import retrieval
from bench import Bench
from labelled import LabelledSet
from measures import Array

# Every method may use all points, and is scored on a random sample of so many.
SCORED = 1400


def agreements(data: LabelledSet) -> dict[str, float]:
    """The adjusted Rand index in percent. Each method is told the number of classes."""
    rows = np.sort(np.random.default_rng(0).choice(data.rows, min(SCORED, len(data.rows)), replace=False))
    count = len(np.unique(data.labels))

    def linkage(distances: Array) -> Array:
        return AgglomerativeClustering(count, metric="precomputed", linkage="average").fit_predict(distances)

    near, straight = graph_rivals.Neighbourhoods(data.x), cdist(data.x[rows], data.x[rows])
    isomap = dijkstra(near.isomap(), indices=rows)[:, rows]
    behind = isomap[np.isfinite(isomap)].max() + 1 + straight
    diffusion = retrieval.distances(data, data.model(), rows, rows, "--metric", "diffusion")
    spectral = SpectralClustering(
        count, affinity="nearest_neighbors", n_neighbors=graph_rivals.NEIGHBOURS, eigen_solver="lobpcg", random_state=0
    )
    clusters = {
        "k-means": KMeans(count, n_init=3, random_state=0).fit_predict(data.x)[rows],
        "spectral clustering": spectral.fit_predict(data.x)[rows],
        "average linkage, straight lines": linkage(straight),
        "average linkage, Isomap": linkage(np.where(np.isfinite(isomap), isomap, behind)),
        "average linkage, `diffusion`": linkage(diffusion),
    }
    return {name: 100 * adjusted_rand_score(data.labels[rows], found) for name, found in clusters.items()}


def compare(bench: Bench) -> None:
    labelled.table(bench, "Clusters against classes: the adjusted Rand index, in percent", agreements)
