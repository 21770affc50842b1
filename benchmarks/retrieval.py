"""Do distances find a point's class, and do paths stay where the data is?"""

import numpy as np
import pandas as pd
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


def views(bench: Bench) -> None:
    """COIL-20 alone has true points between two others: the views of a turning object."""
    for data in (one for one in labelled.sets(bench) if one.name == "coil20"):
        pairs = pd.DataFrame(measures.view_pairs(), columns=["source", "target"])
        pairs.to_csv(bench.folder / "views.csv", index=False)
        run = bench.run("solve", "--model", data.model().output, "--points", data.points(), "--pairs", "views.csv")
        found = pairs.merge(labelled.read(run))
        ends = [data.x[[a, b]] for a, b in measures.view_pairs()]
        before = dijkstra(graph_rivals.Neighbourhoods(data.x).isomap(), indices=pairs.source, return_predecessors=True)
        routes = [graph_rivals.route(row, target) for row, target in zip(before[1], pairs.target)]
        methods = {
            "straight lines": ends,
            "Isomap": [data.x[route] if len(route) > 1 else line for route, line in zip(routes, ends)],
            "`solve`": [line if path is None else np.stack(path) for path, line in zip(found.path, ends)],
        }
        rows: list[list[object]] = []
        for name, paths in methods.items():
            nearest = [cdist(measures.along(path, np.linspace(0, 1, 50)), data.x).argmin(1) for path in paths]
            stay = np.mean([np.all(data.labels[near] == data.labels[near[0]]) for near in nearest])
            rows.append([name, f"{measures.missed_views(data.x, paths):.2f}", f"{stay:.0%}"])
        bench.table("Views of a turning object", ["path", "miss of the true views", "stay on their object"], rows)
