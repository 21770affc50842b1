"""What a user would otherwise do with embeddings: methods on their neighbour graph."""

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist
from sklearn.neighbors import NearestNeighbors
from sklearn.semi_supervised import LabelSpreading

from measures import Array

NEIGHBOURS, SAMPLES = 10, 2000


class Neighbourhoods:
    """Each point's nearest others, and the graphs on them."""

    def __init__(self, x: Array) -> None:
        radii, self.near = NearestNeighbors(n_neighbors=NEIGHBOURS).fit(x).kneighbors()
        self.radii = np.maximum(radii, 1e-9).astype(float)
        self.spacing = self.radii[:, -1]

    def _links(self, values: Array) -> sparse.csr_matrix:
        count = len(self.near)
        return sparse.csr_matrix(
            (values.ravel(), (np.repeat(np.arange(count), NEIGHBOURS), self.near.ravel())), (count, count)
        )

    def isomap(self) -> sparse.csr_matrix:
        links = self._links(self.radii)
        return links.maximum(links.T)

    def affinity(self) -> sparse.csr_matrix:
        links = self._links(np.exp(-4 * (self.radii / self.spacing[:, None]) ** 2))
        return (links + links.T) / 2

    def reranking(self, asked: Array, alpha: float = 0.99, steps: int = 50) -> Array:
        """Diffusion re-ranking (Zhou et al. 2003; Iscen et al. 2017) by conjugate gradients. Lower is nearer."""
        affinity = self.affinity()
        scale = 1 / np.sqrt(np.asarray(affinity.sum(1)).ravel())
        step = sparse.diags(scale) @ affinity @ sparse.diags(scale)
        residual = np.zeros((len(scale), len(asked)))
        residual[asked, np.arange(len(asked))] = 1
        score, direction, size = np.zeros_like(residual), residual.copy(), (residual**2).sum(0)
        for _ in range(steps):
            image = direction - alpha * (step @ direction)
            share = size / ((direction * image).sum(0) + 1e-300)
            score += share * direction
            residual -= share * image
            size, before = (residual**2).sum(0), size
            direction = residual + size / (before + 1e-300) * direction
        return -(score * scale[:, None]).T


def route(predecessors: Array, end: int) -> list[int]:
    stops = [end]
    while predecessors[stops[-1]] >= 0:
        stops.append(int(predecessors[stops[-1]]))
    return stops[::-1]


def distances(x: Array, asked: Array) -> dict[str, Array]:
    """Where a graph does not reach a point, straight lines rank it behind all that it reaches."""
    import umap

    near, straight = Neighbourhoods(x), cdist(x[asked], x)

    def behind(found: Array, reached: Array) -> Array:
        return np.where(reached, found, found[reached].max() + 1 + straight)

    isomap, scores = dijkstra(near.isomap(), indices=asked), near.reranking(asked)
    embedded = umap.UMAP(random_state=0, n_jobs=1).fit_transform(x)
    return {
        "straight lines": straight,
        "Isomap": behind(isomap, np.isfinite(isomap)),
        "diffusion re-ranking": behind(scores, scores < 0),
        "UMAP": cdist(embedded[asked], embedded),
    }


def samples(x: Array, known: Array, classes: Array) -> dict[str, tuple[Array, Array]]:
    """More examples and their labels, from a pool x of which only the rows `known` have their `classes`."""
    import graphlearning

    rng = np.random.default_rng(0)
    first = rng.integers(len(known), size=SAMPLES)
    second = np.array([rng.choice(np.flatnonzero(classes == classes[i])) for i in first])
    share = rng.random((SAMPLES, 1))
    partial = np.full(len(x), -1)
    partial[known] = classes
    spread = LabelSpreading(kernel="knn", n_neighbors=NEIGHBOURS, alpha=0.9, max_iter=200).fit(x, partial)
    drawn = rng.choice(np.flatnonzero(spread.label_distributions_.sum(1) > 0), SAMPLES)
    names, numbers = np.unique(classes, return_inverse=True)
    poisson = graphlearning.ssl.poisson(Neighbourhoods(x).affinity(), solver="gradient_descent")
    guessed, anywhere = names[poisson.fit_predict(known, numbers)], rng.integers(len(x), size=SAMPLES)
    return {
        "none": (x[:0], classes[:0]),
        "straight lines within classes": (x[known[first]] * (1 - share) + x[known[second]] * share, classes[first]),
        "label spreading": (x[drawn], spread.transduction_[drawn]),
        "Poisson learning": (x[anywhere], guessed[anywhere]),
    }
