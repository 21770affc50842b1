"""Do distances find a point's class?"""

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

import graph_rivals
import labelled
import measures
from bench import Bench, Run
from labelled import LabelledSet
from measures import Array

# Solving every entry would take too long, so the solved table has about so many.
SOLVED_ENTRIES = 60_000


def distances(data: LabelledSet, model: Run, asked: Array, targets: Array, *options: str) -> Array:
    """The table from some rows to others, both rising."""
    run = data.bench.run(
        *("distances", "--model", model.output, "--points", data.file("asked", asked)),
        *("--to", data.file("targets", targets), "--bridge-gaps", *options),
    )
    return labelled.read(run).pivot(index="source", columns="target", values="distance").to_numpy()


def precisions(data: LabelledSet) -> dict[str, float]:
    asked = np.unique(measures.queries(data.labels))
    unseen = np.unique(data.held_out[measures.queries(data.labels[data.held_out])])
    both = np.union1d(asked, unseen)

    def score(table: Array, rows: Array) -> float:
        return measures.mean_average_precision(table, rows, data.labels)

    figures = {name: score(table, asked) for name, table in graph_rivals.distances(data.x, asked).items()}
    figures["`euclidean`, `--fast`"] = score(distances(data, data.model(), asked, data.rows, "--fast"), asked)
    diffusion = distances(data, data.model(), both, data.rows, "--metric", "diffusion")
    figures["`diffusion`"] = score(diffusion[np.isin(both, asked)], asked)
    held_out = score(distances(data, data.pool_model(), unseen, data.rows, "--metric", "diffusion"), unseen)
    figures["its change with a fifth held out"] = held_out - score(diffusion[np.isin(both, unseen)], unseen)
    figures["solved `euclidean` less Isomap, on a sample"] = solved_lead(data, asked)
    figures["seconds of `train`"] = data.model().seconds
    return figures


def solved_lead(data: LabelledSet, asked: Array) -> float:
    each = max(4, SOLVED_ENTRIES // len(asked) // len(np.unique(data.labels)))
    targets = np.union1d(asked, measures.spread_over_classes(data.labels, each, shift=1))
    isomap = dijkstra(graph_rivals.Neighbourhoods(data.x).isomap(), indices=asked)[:, targets]
    behind = isomap[np.isfinite(isomap)].max() + 1 + cdist(data.x[asked], data.x[targets])
    ours, theirs = (
        measures.mean_average_precision(table, np.flatnonzero(np.isin(targets, asked)), data.labels[targets])
        for table in (distances(data, data.model(), asked, targets), np.where(np.isfinite(isomap), isomap, behind))
    )
    return ours - theirs


def compare(bench: Bench) -> None:
    labelled.table(bench, "Mean average precision", precisions)
