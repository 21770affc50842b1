"""The paper's rivals: metrics on the whole latent space that are costly away from the data.

Each is a function from the codes and a decoder's mean to a path energy, for codes with an RMS radius of 1.
"""

from typing import Any, Callable

import numpy as np
import torch
from scipy.optimize import nnls
from scipy.sparse.csgraph import dijkstra
from sklearn.cluster import KMeans
from sklearn.neighbors import NearestNeighbors
from torch import Tensor

Decoder = Callable[[Tensor], Tensor]
Energy = Callable[[Tensor], Tensor]

SEGMENTS, CENTRES = 16, 256
# The decoder's standard deviation on the data, and far from it.
NEAR, FAR = 0.05, 100.0


def local_variances(codes: Tensor) -> Any:
    """The metric of LAND, by Arvanitidis, Hansen and Hauberg (2016), as stochman has it."""
    from stochman.manifold import LocalVarMetric

    sigma = np.median(NearestNeighbors(n_neighbors=10).fit(codes).kneighbors(codes[:500])[0][:, -1])
    return LocalVarMetric(codes, float(sigma), rho=1e-4)


def land(codes: Tensor, mean: Decoder) -> Energy:
    """It takes no decoder."""
    energy: Energy = local_variances(codes).curve_energy
    return energy


def clusters(codes: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """The centres of k-means, and for each code the nearest of them and its distance."""
    centres = torch.from_numpy(KMeans(CENTRES, n_init=1, random_state=0).fit(codes).cluster_centers_).float()
    distances, nearest = torch.cdist(codes, centres).min(1)
    return centres, nearest, distances


def radial_basis_variance(codes: Tensor, mean: Decoder) -> Energy:
    """Arvanitidis, Hansen and Hauberg (2018): the pullback of the mean and of a deviation from an RBF network."""
    centres, nearest, distances = clusters(codes)
    widths = torch.stack([distances[nearest == k].mean() for k in range(CENTRES)]).clamp(min=distances.median() / 2)

    def bases(points: Tensor) -> Tensor:
        return torch.exp(-0.5 * (torch.cdist(points, centres) / widths) ** 2)

    fitted = bases(codes[:5000]).double().numpy()
    weights = torch.from_numpy(nnls(fitted, np.full(len(fitted), NEAR**-2))[0]).float()

    def energy(path: Tensor) -> Tensor:
        means, deviations = mean(path), (bases(path) @ weights + FAR**-2).rsqrt()
        return means.diff(dim=0).square().sum() + means.shape[1] * deviations.diff().square().sum()

    return energy


def sigmoid_variance(codes: Tensor, mean: Decoder) -> Energy:
    """Arvanitidis et al. (2022): the KL divergence of Gaussians that widen beyond the centres of k-means."""
    centres, _, distances = clusters(codes)
    edge = distances.quantile(0.99)

    def energy(path: Tensor) -> Tensor:
        # The sigmoid starts to lift the variance at the data's edge.
        outside = torch.sigmoid(8 * (torch.cdist(path, centres).min(1).values / edge - 1) + 2 * np.log(NEAR / FAR))
        means, variances = mean(path), NEAR**2 + FAR**2 * outside
        ratios = variances[:-1] / variances[1:]
        shifts = means.diff(dim=0).square().sum(1) / variances[1:]
        return (means.shape[1] * (ratios - 1 - ratios.log()) + shifts).sum() / 2

    return energy


class Routes:
    """The shortest routes over the codes' nearest neighbours."""

    def __init__(self, codes: np.ndarray) -> None:
        self.codes, self.graph = codes, NearestNeighbors(n_neighbors=15).fit(codes).kneighbors_graph(mode="distance")

    def between(self, source: int, target: int) -> np.ndarray:
        """Evenly spaced nodes, on the straight line if no route joins the two."""
        reached, previous = dijkstra(self.graph, directed=False, indices=target, return_predecessors=True)
        stops = [source]
        while stops[-1] != target:
            stops.append(previous[stops[-1]] if np.isfinite(reached[source]) else target)
        points = self.codes[stops]
        along: np.ndarray = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
        even = np.linspace(0, along[-1], SEGMENTS + 1)
        return np.stack([np.interp(even, along, axis) for axis in points.T], 1)


class Solver:
    """Starts from a route, and lets stochman lower the energy."""

    def __init__(self, codes: Tensor, energy: Energy) -> None:
        self.routes, self.energy = Routes(codes.numpy()), energy

    def curve_energy(self, path: Tensor) -> Tensor:
        """The logarithm has the same minimum, and suits stochman's fixed tolerance whatever the metric's scale."""
        return self.energy(path).log()

    def solve(self, source: int, target: int) -> Tensor:
        from stochman import DiscreteCurve
        from stochman.geodesic import geodesic_minimizing_energy

        start = torch.from_numpy(self.routes.between(source, target)).float()
        curve = DiscreteCurve(start[0], start[-1], SEGMENTS + 1, params=start[None, 1:-1].clone())
        # Its own rate of 0.1 would throw the nodes off the route in the first step.
        geodesic_minimizing_energy(
            curve, self, lambda nodes, lr: torch.optim.Adam(nodes, 0.005), eval_grid=2 * SEGMENTS + 1
        )
        return torch.cat([start[:1], curve.params.detach()[0], start[-1:]])
