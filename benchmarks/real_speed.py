"""The speed and the soundness of paths, tables and operators on the labelled sets."""

import time

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra
from sklearn.neighbors import NearestNeighbors

import graph_rivals
import labelled
import release_speed
import scaling
from bench import Bench
from labelled import LabelledSet

# A table of paths holds about so many coordinates, so that each set takes about as long.
PATH_NUMBERS, MOST_PAIRS, CHECKED, REQUESTS = 130_000_000, 100_000, 2000, 300


def pair_count(data: LabelledSet) -> int:
    return min(MOST_PAIRS, PATH_NUMBERS // (17 * data.x.shape[1]))


def paths_and_tables(data: LabelledSet) -> dict[str, float]:
    given, pairs = ("--model", data.model().output, "--points", data.points()), pair_count(data)
    run = data.bench.run("solve", *given, "--pairs", f"random:{pairs}")
    counts = run.record["counts"]
    first = next(run.output.glob("part-*"))
    paths = pd.read_parquet(first, columns=["path"]).path.dropna()[:CHECKED]
    chords = [np.linalg.norm(np.diff(np.stack(path), axis=0), axis=1) for path in paths]
    figures = {
        "`solve`, thousands of pairs": pairs / 1000,
        "its seconds": run.seconds,
        "joined pairs that converge, in %": 100 * counts["converged"] / (pairs - counts.get("unreachable", 0)),
        "evenly spaced, in %": 100 * float(np.mean([one.max() <= 1.25 * one.min() for one in chords])),
        "all pairs under `diffusion`, seconds": data.bench.run("distances", *given, "--metric", "diffusion").seconds,
    }
    graph, began = graph_rivals.Neighbourhoods(data.x).isomap(), time.perf_counter()
    dijkstra(graph)
    return figures | {"SciPy's Dijkstra from every point, on one core": time.perf_counter() - began}


def shots(data: LabelledSet) -> dict[str, float]:
    """All ends are held-out points."""
    bench, model = data.bench, ("--model", data.pool_model().output)
    given = (*model, "--points", data.file("held-out", data.held_out))
    logs = labelled.read(bench.run("log", *given, "--pairs", f"random:{REQUESTS}")).dropna(subset="velocity")
    logs.rename(columns={"target": "goal"})[["source", "goal", "velocity"]].to_parquet(bench.folder / "logs.parquet")
    velocities = ("--velocities", "logs.parquet", "--velocity-id-column", "source", "--velocity-columns", "velocity")
    shot = labelled.read(bench.run("shoot", *given, *velocities))
    starts, goals = data.x[shot.id], data.x[shot.goal]
    misses = np.linalg.norm(np.stack([path[-1] for path in shot.path]) - goals, axis=1)
    beyond = labelled.read(bench.run("augment", *given, "--neighbours", 10, "--extrapolate", 1, "--count", REQUESTS))
    index = NearestNeighbors(n_neighbors=1).fit(data.x[data.pool])
    usual = np.quantile(index.kneighbors(data.x[data.held_out])[0], 0.95)
    return {
        "`log` is `converged`": 100 * np.mean(logs.status == "converged"),
        "its shot ends within 5% of the way": 100 * np.mean(misses <= 0.05 * np.linalg.norm(goals - starts, axis=1)),
        "extrapolated samples are on the data": 100 * np.mean(index.kneighbors(np.stack(beyond.z))[0] <= usual),
    }


def speed(bench: Bench) -> None:
    labelled.table(bench, "Paths and tables on real data", paths_and_tables)


def split(bench: Bench) -> None:
    jobs: dict[str, tuple[object, ...]] = {
        data.name: ("--model", data.model().output, "--points", data.points(), "--pairs", f"random:{2 * count}")
        for data in labelled.sets(bench)
        if (count := release_speed.PAIRS.get(data.name))
    }
    scaling.split_of(bench, jobs)


def operators(bench: Bench) -> None:
    labelled.table(bench, "Operators on real data, in percent", shots)
