"""Nearest neighbours under `diffusion` over the links of all points, where the model keeps only a part of them."""

import json
import subprocess
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist
from sklearn.neighbors import NearestNeighbors

import labelled
import measures
import retrieval
import scale
from bench import ROOT, Bench, Run
from labelled import LabelledSet
from measures import Array

READINGS = "Daily-and-Sports-Activity-Detection/data"
PROBES = 2000


def graph(bench: Bench, name: str, points: Path, *more: object) -> Run:
    return bench.run("train", "--graph-only", "--input", points, *more, name=name)


def nearest(bench: Bench, model: Run, points: Path, count: int, *more: object) -> Run:
    return bench.run(
        "distances", "--model", model.output, "--points", points, "--metric", "diffusion", "--top-k", count, *more
    )


def probes_of(count: int) -> Array:
    return np.sort(np.random.default_rng(0).choice(count, PROBES, replace=False))


def targets_of(table: Run, sources: Array) -> Array:
    rows = pd.read_parquet(
        table.output, columns=["source", "target", "rank"], filters=[("source", "in", sources.tolist())]
    )
    return rows.sort_values(["source", "rank"]).target.to_numpy().reshape(len(sources), -1)


def by_straight_lines(x: Array, probes: Array, count: int) -> Array:
    """By brute force, without the probe itself."""
    found = NearestNeighbors(n_neighbors=count + 1, algorithm="brute").fit(x).kneighbors(x[probes])[1]
    return np.array([row[row != probe][:count] for probe, row in zip(probes, found)])


def same_class(found: Array, probes: Array, labels: Array) -> float:
    return float(100 * np.mean(labels[found] == labels[probes, None]))


def shifted_row(bench: Bench, count: int, coordinates: int, *cluster: object) -> list[object]:
    file = scale.points(bench, count, coordinates)
    labels, probes = np.load(file.with_suffix(".labels.npy")), probes_of(count)
    model = graph(bench, "shifted-graph", file, *cluster)
    table = nearest(bench, model, file, 10, *cluster)
    found = (targets_of(table, probes), by_straight_lines(np.load(file), probes, 10))
    seconds = (model.seconds, table.seconds, model.seconds + table.seconds)
    return [
        *(f"{count:,}", coordinates),
        *(f"{part:.0f} s" for part in seconds),
        *(f"{same_class(some, probes, labels):.1f}" for some in found),
    ]


SHIFTED = ["points", "coordinates", "`train`", "`distances`", "together", "same class", "by straight lines"]


def million(bench: Bench) -> None:
    bench.table("A million points", SHIFTED, [shifted_row(bench, count, 128) for count in (100_000, 1_000_000)])


def five_million(bench: Bench) -> None:
    cluster = scale.two_executors(bench)
    rows = [shifted_row(bench, *size, *cluster) for size in ((500_000, 768), (5_000_000, 128))]
    bench.table("The ten nearest on two executors of 2 GB", SHIFTED, rows)


def resumed(bench: Bench) -> None:
    """Kills the driver of the million's graph at 70% of its time, and runs it again."""
    file = scale.points(bench, 1_000_000)
    whole = graph(bench, "whole", file)
    output = bench.folder / "output"
    subprocess.run(["rm", "-rf", "--", str(output)], check=True)
    words = ["train", "--graph-only", "--input", str(file), "--model", str(output)]
    with subprocess.Popen([str(ROOT / "submit-scripts/geodesic"), *words]) as job:
        time.sleep(0.7 * whole.seconds)
        job.kill()
    kept = len(list(output.glob("_parts/links-*")))
    seconds = bench.call(*words)
    graphs = [json.loads((folder / "model.json").read_text())["graph"] for folder in (whole.output, output)]
    row = [f"{whole.seconds:.0f} s", kept, f"{seconds:.0f} s", "yes" if graphs[0] == graphs[1] else "NO"]
    bench.table("A resumed graph", ["a whole run", "shards kept", "the second run", "the same files"], [row])


def readings_file(bench: Bench, clones: Path) -> Path:
    """The sensor readings with standardised columns, and their activities beside them."""
    file = bench.folder / "readings.npy"
    if not file.exists():
        segments = sorted((clones / READINGS).glob("a*/p*/s*.txt"))
        parts = [np.loadtxt(segment, delimiter=",") for segment in segments]
        activities = [int(segment.parts[-3][1:]) for segment in segments]
        np.save(file.with_suffix(".labels.npy"), np.repeat(activities, [len(part) for part in parts]))
        x = np.vstack(parts)
        np.save(file, ((x - x.mean(0)) / x.std(0)).astype(np.float32))
    return file


def faiss_seconds(x: Array, cores: int) -> tuple[float, Array]:
    import faiss

    faiss.omp_set_num_threads(cores)
    began = time.perf_counter()
    index = faiss.index_factory(x.shape[1], "IVF2048,Flat")
    index.train(x)
    index.add(x)
    faiss.extract_index_ivf(index).nprobe = 8
    found = index.search(x, 11)[1]
    return time.perf_counter() - began, found


def readings(bench: Bench, clones: Path) -> None:
    file = readings_file(bench, clones)
    x, labels = np.load(file), np.load(file.with_suffix(".labels.npy"))
    probes = probes_of(len(x))
    model = graph(bench, "readings-graph", file)
    table = nearest(bench, model, file, 10)
    rival, found = faiss_seconds(x, bench.cores)
    truth = by_straight_lines(x, probes, 1000)
    # Many readings occur twice, so the recall goes by distances.
    tenth = np.linalg.norm(x[truth[:, 9]] - x[probes], axis=1)
    recall = np.mean(np.linalg.norm(x[found[probes, 1:]] - x[probes, None], axis=2) <= tenth[:, None])
    seconds = [f"{part:.0f} s" for part in (model.seconds, table.seconds, model.seconds + table.seconds, rival)]
    header = ["`train`", "`distances`", "together", "faiss", "its recall"]
    bench.table("The sensor readings", header, [[*seconds, f"{recall:.1%}"]])

    queries = bench.folder / "probes.parquet"
    pd.DataFrame({"id": probes, "z": list(x[probes])}).to_parquet(queries)
    ours = targets_of(nearest(bench, model, queries, 1000, "--to", file), probes)
    rows: list[list[object]] = [
        [name, *(f"{same_class(some[:, :count], probes, labels):.1f}" for count in (10, 100, 1000))]
        for name, some in (("straight lines", truth), ("`diffusion`", ours))
    ]
    bench.table("Their neighbours of the same class", ["distance", "10", "100", "1,000"], rows)


def precisions(table: Array, asked: Array, labels: Array) -> list[float]:
    """At 10 and at 100, or at 70% of a class if that is fewer."""
    order = np.argsort(table, axis=1, kind="stable")
    others = order[order != asked[:, None]].reshape(len(asked), -1)
    depth = min(100, int(0.7 * np.median(np.unique(labels, return_counts=True)[1])))
    return [same_class(others[:, :count], asked, labels) for count in (10, depth)]


def fifth(data: LabelledSet) -> dict[str, float]:
    asked = np.sort(np.random.default_rng(0).permutation(len(data.x))[:400])
    tables = {"straight lines": cdist(data.x[asked], data.x)}
    for name, count in (("the whole model", len(data.x)), ("a fifth in the model", len(data.x) // 5)):
        model = graph(data.bench, "part", data.points(), "--model-points", count)
        tables[name] = retrieval.distances(data, model, asked, data.rows, "--metric", "diffusion")
    scores = {name: precisions(table, asked, data.labels) for name, table in tables.items()}
    return {f"{name}, at {depth}": scores[name][n] for n, depth in enumerate((10, 100)) for name in scores}


def model_points(bench: Bench) -> None:
    labelled.table(bench, "Precision with a fifth of the points in the model", fifth)


def with_copies(data: LabelledSet) -> dict[str, float]:
    """Some of 3,000 points get 15 copies each, at 1% of the spacing. The 3,000 rank each other."""
    random = np.random.default_rng(0)
    rows = np.sort(random.permutation(len(data.x))[:3000])
    x, labels = data.x[rows], data.labels[rows]
    spacing = np.median(NearestNeighbors(n_neighbors=10).fit(x).kneighbors()[0][:, -1])
    asked = np.unique(measures.queries(labels))
    figures = {}
    for share in (0, 10, 60):
        copies = np.repeat(random.permutation(x)[: share * len(x) // 100], 15, axis=0)
        copies += random.normal(scale=0.01 * spacing / np.sqrt(x.shape[1]), size=copies.shape)
        np.save(data.bench.folder / "copies.npy", np.vstack([x, copies]))
        model = graph(data.bench, "part", data.bench.folder / "copies.npy")
        table = retrieval.distances(data, model, rows[asked], rows, "--metric", "diffusion")
        figures[f"{share}% have copies"] = measures.mean_average_precision(table, asked, labels)
    return figures


def near_copies(bench: Bench) -> None:
    labelled.table(bench, "Mean average precision among near-copies", with_copies)
