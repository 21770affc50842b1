"""Whole commands beside those of the last release, each with its own model, and beside what the machine allows."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

import labelled
from bench import Bench, Run

# The pairs that the release solves. We solve twice as many.
PAIRS = {"mnist": 300_000, "banking77": 50_000}
CLEAN_PAIRS = {"torus": 500_000, "rotations": 100_000}
VECTOR_WIDTHS = {"": "", " under AVX2": "-XX:UseAVX=2"}

MATRIX_PRODUCTS = """
import timeit, numpy
a = numpy.ones((1024, 1024), "f4")
print(2 * 1024**3 / min(timeit.repeat(lambda: a @ a, number=1, repeat=20)))
"""


def peak_flops(bench: Bench, is_avx2: bool) -> float:
    """The rate of NumPy's matrix product on one core, times the cores."""
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    # OpenBLAS falls back to AVX2 on a processor that it does not know, so it is told which vectors to use.
    if Path("/proc/cpuinfo").exists() and "avx512f" in Path("/proc/cpuinfo").read_text():
        environment["OPENBLAS_CORETYPE"] = "Haswell" if is_avx2 else "SkylakeX"
    return bench.cores * float(subprocess.check_output([sys.executable, "-c", MATRIX_PRODUCTS], env=environment))


def network_flops(model: Run, paths: Run) -> float:
    """The network sees the 15 inner nodes of a path once for each step, and once more to check the last."""
    from safetensors.numpy import load_file

    tensors = load_file(model.output / "weights.safetensors")
    weights = sum(one.size for name, one in tensors.items() if name.startswith("layers.") and one.ndim == 2)
    steps = pd.read_parquet(paths.output, columns=["iterations"]).iterations
    return float(2 * weights * 15 * (steps + 1).sum())


def writing_seconds(bench: Bench, paths: Run) -> float:
    """How long the same bytes take to reach the disk."""
    size = sum(file.stat().st_size for file in paths.output.glob("part-*"))
    block, file = np.random.default_rng(0).bytes(1 << 22), bench.folder / "bytes"
    began = time.perf_counter()
    with file.open("wb") as stream:
        for _ in range(size // len(block)):
            stream.write(block)
        os.fsync(stream.fileno())
    seconds = time.perf_counter() - began
    file.unlink()
    return seconds


def real_rows(bench: Bench, release: Bench, java: str) -> Iterator[list[object]]:
    for data in (one for one in labelled.sets(bench) if one.name in PAIRS):
        points = data.points()
        old, new = (one.run("train", "--input", points, name="timed-model", java=java) for one in (release, bench))
        yield [f"`train` on {data.name}", f"{old.seconds:.1f} s", f"{new.seconds:.1f} s", ""]

        def solve(one: Bench, count: int) -> Run:
            given = ("--model", one.folder / "timed-model", "--points", points)
            return one.run("solve", *given, "--pairs", f"random:{count}", java=java)

        turns = [[solve(one, 1).seconds for one in (release, bench)] for _ in range(3)]
        yield [f"one pair of {data.name}", *(f"{median(seconds):.1f} s" for seconds in zip(*turns)), ""]

        count = PAIRS[data.name]
        before, now = solve(release, count), solve(bench, 2 * count)
        arithmetic, writing = network_flops(new, now) / peak_flops(bench, bool(java)), writing_seconds(bench, now)
        yield [
            f"pairs of {data.name}",
            *(f"{run.rows:,} in {run.seconds:.1f} s" for run in (before, now)),
            f"{arithmetic:.1f} s + {writing:.1f} s, {(arithmetic + writing) / now.seconds:.0%}",
        ]


def compare(bench: Bench) -> None:
    release = bench.release
    assert release is not None
    for title, java in VECTOR_WIDTHS.items():
        rows = list(real_rows(bench, release, java))
        for shape, count in CLEAN_PAIRS.items():
            runs = [one.solve(shape, count, java=java) for one in (release, bench)]
            rows.append([f"{count:,} pairs of {shape}", *(f"{run.seconds:.1f} s" for run in runs), ""])
        header = ["", "the last release", "now", "arithmetic + writing, and their share"]
        bench.table("Speed beside the last release" + title, header, rows)
