"""Jobs on millions of points.

The points are Fashion-MNIST's 70,000 images, shifted by up to four pixels each way, as their first
principal components. The smallest shifts come first, so each smaller set is the start of the larger ones.
"""

import json
import subprocess
import time
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.ndimage import shift

import augmentation
from bench import ROOT, Bench, Run


def two_executors(bench: Bench) -> tuple[str, ...]:
    (bench.folder / "executors.conf").write_text('spark.executor.memory = "2g"\n')
    return ("--master", "local-cluster[2,1,2048]", "--config", "executors.conf")


def points(bench: Bench, count: int, coordinates: int = 128) -> Path:
    """Writes the points, and their labels beside them."""
    file = bench.folder / f"shifted-{count}-{coordinates}.npy"
    if file.with_suffix(".labels.npy").exists():
        return file
    images, labels = (np.concatenate(both) for both in zip(augmentation.read("train"), augmentation.read("t10k")))
    axes = np.linalg.eigh(np.cov(images[::4].T))[1][:, ::-1][:, :coordinates].reshape(28, 28, -1)
    shifts = sorted(((x, y) for x in range(-4, 5) for y in range(-4, 5)), key=lambda by: by[0] ** 2 + by[1] ** 2)
    codes = np.lib.format.open_memmap(file, "w+", np.float32, (count, coordinates))
    for first, (x, y) in zip(range(0, count, len(images)), shifts):
        # Shifting the axes back is the same as shifting each image, and far quicker.
        moved = shift(axes, (-x, -y, 0), order=0).reshape(784, -1).astype(np.float32)
        codes[first : first + len(images)] = images[: count - first] @ moved
    codes.flush()
    np.save(file.with_suffix(".labels.npy"), np.resize(labels, count))
    return file


def model(bench: Bench, count: int) -> Run:
    return bench.kept(f"shifted-{count}-model", "train", "--input", points(bench, count))


def random_pairs(bench: Bench, count: int, among: int) -> Path:
    file = bench.folder / "listed.parquet"
    ends = np.random.default_rng(0).integers(among, size=(count, 2))
    pd.DataFrame(ends, columns=["source", "target"]).to_parquet(file)
    return file


def small_executors(bench: Bench) -> None:
    file = points(bench, 5_000_000)
    labels = ("--labels", file.with_suffix(".labels.npy"), "--label-column", "label")
    jobs: dict[str, tuple[object, ...]] = {
        "`solve`, listed pairs": ("solve", "--points", file, "--pairs", random_pairs(bench, 10_000, 5_000_000)),
        "`solve`, random pairs": ("solve", "--points", file, "--pairs", "random:10000"),
        "`augment` within classes": ("augment", "--points", file, *labels, "--count", 10_000),
    }
    rows: list[list[object]] = []
    for name, words in jobs.items():
        run = bench.run(*words, "--model", model(bench, 1_000_000).output, *two_executors(bench))
        rows.append([name, f"{run.rows:,}", f"{run.record['counts']['converged']:,}", f"{run.seconds:.0f} s"])
    bench.table("Five million points on two executors of 2 GB", ["job", "rows", "converged", "whole command"], rows)


def resumed_row(bench: Bench, shape: str) -> list[object]:
    """Kills the driver of a million listed pairs at 70% of its time, on a million points, which are not broadcast."""
    count = 1_000_000
    # Each training point is there twenty times, with an offset so small that it only defeats the solver's caches.
    known = np.loadtxt(bench.data(shape) / "train.csv.gz", delimiter=",", skiprows=1)
    offsets = np.random.default_rng(0).normal(scale=1e-6, size=(count, known.shape[1]))
    np.save(bench.folder / "many.npy", np.resize(known, offsets.shape) + offsets)
    words = ("solve", "--model", bench.model(shape).output, "--points", "many.npy")
    pairs = ("--pairs", random_pairs(bench, count, count))
    whole = bench.run(*words, *pairs, name="whole")

    output = bench.folder / "output"
    subprocess.run(["rm", "-rf", "--", str(output)], check=True)
    command = [ROOT / "submit-scripts/geodesic", *words, *pairs, "--output", output]
    with subprocess.Popen([str(word) for word in command], cwd=bench.folder) as job:
        while job.poll() is None and not (output / "_UNFINISHED").exists():
            time.sleep(0.05)
        time.sleep(0.7 * whole.working)
        job.kill()
    seconds = bench.call(*command[1:])
    rest = Run(seconds, output, json.loads((output / "_geodesic.json").read_text()))

    def lengths(run: Run) -> np.ndarray:
        table = pd.read_parquet(run.output, columns=["source", "target", "length"])
        return table.sort_values(["source", "target"]).to_numpy()

    same = "yes" if np.array_equal(lengths(whole), lengths(rest), equal_nan=True) else "NO"
    kept, share = rest.record["counts"]["kept"], rest.working / whole.working
    return [shape, f"{whole.working:.0f} s", f"{kept:,}", f"{rest.working:.0f} s", f"{share:.0%}", same]


def resumed(bench: Bench) -> None:
    header = ["shape", "a whole run", "pairs kept", "the second run", "share", "the same lengths"]
    bench.table(
        "A resumed job, start-up aside", header, [resumed_row(bench, shape) for shape in ("rotations", "torus")]
    )


def billion(bench: Bench) -> None:
    """Prints the dry run of a billion pairs. The points are enough to fill the graph, and too many to broadcast."""
    np.save(bench.folder / "pixels.npy", augmentation.read("train")[0][:50_000, 8:-8])
    trained = bench.kept("pixels-model", "train", "--input", "pixels.npy")
    given = ("--model", trained.output, "--points", "pixels.npy", "--output", "never-written")
    bench.call("solve", *given, "--pairs", "random:1000000000", "--dry-run")
