"""Where the time of `solve` goes, and how it grows."""

import os
import re
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path

import pandas as pd

import variants
from bench import Bench, Run

# A sample of a task's stack belongs to the first of these that it holds.
PARTS = {
    "network": r"internal\.network\.Network",
    "decoder": r"internal\.djl|ai\.djl",
    "routes": r"internal\.(graph|neighbours)|solve\.(LandmarkLocator|InitialPaths)",
    "linear algebra": r"geodesic\.(solver|internal\.(solve|path))",
    "rows and Parquet": r"",
}

# A thread belongs to the first of these with which its name begins.
THREADS = {"tasks": "Executor task", "compilers": r"C\d Compiler", "collector": "GC |VM Thread", "driver": ""}


def thread_seconds(bench: Bench, options: tuple[object, ...]) -> tuple[Run, dict[str, float]]:
    """Solves, and meanwhile reads from Linux the CPU time of each thread. Time in the kernel counts apart."""
    latest: dict[str, tuple[str, int, int]] = {}
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(bench.run, "solve", *options)
        while wait([job], timeout=0.2).not_done:
            for children in Path("/proc/self/task").glob("*/children"):
                with suppress(OSError):  # The thread or the process has just ended.
                    for child in children.read_text().split():
                        for file in Path("/proc", child, "task").glob("*/stat"):
                            name, _, rest = file.read_text().partition("(")[2].rpartition(")")
                            latest[file.parent.name] = (name, int(rest.split()[11]), int(rest.split()[12]))
    seconds = dict.fromkeys([*THREADS, "operating system"], 0.0)
    for name, user, system in latest.values():
        seconds[next(kind for kind, start in THREADS.items() if re.match(start, name))] += user / os.sysconf(
            "SC_CLK_TCK"
        )
        seconds["operating system"] += system / os.sysconf("SC_CLK_TCK")
    return job.result(), seconds


def task_shares(bench: Bench, options: tuple[object, ...]) -> dict[str, float]:
    """Solves again, under Flight Recorder's samples of the tasks' threads."""
    bench.run("solve", *options, java="-XX:StartFlightRecording=filename=solve.jfr")
    command = ["jfr", "print", "--events", "jdk.ExecutionSample", "--stack-depth", "40", "solve.jfr"]
    samples = subprocess.run(command, cwd=bench.folder, check=True, stdout=subprocess.PIPE, text=True).stdout
    counts = Counter(
        next(part for part, frame in PARTS.items() if re.search(frame, sample))
        for sample in samples.split("jdk.ExecutionSample")
        if "Executor task launch" in sample
    )
    return {part: counts[part] / sum(counts.values()) for part in PARTS}


def split_of(bench: Bench, jobs: dict[str, tuple[object, ...]]) -> None:
    rows: list[list[object]] = []
    for name, options in jobs.items():
        run, threads = thread_seconds(bench, options)
        steps = pd.read_parquet(run.output, columns=["iterations"]).iterations.mean()
        tasks = threads.pop("tasks")
        seconds = [run.seconds, *(tasks * share for share in task_shares(bench, options).values()), *threads.values()]
        rows.append([f"{name}, {run.rows:,} pairs", *(f"{part:.1f}" for part in seconds), f"{steps:.1f}"])
    header = ["job", "whole command", *PARTS, *list(THREADS)[1:], "operating system", "steps a pair"]
    bench.table("Where the CPU time goes, in seconds", header, rows)


def split(bench: Bench) -> None:
    def options(shape: str, count: int) -> tuple[object, ...]:
        points = bench.data(shape) / "points.csv"
        return ("--model", bench.model(shape).output, "--points", points, "--pairs", f"random:{count}")

    pullback = (*options("torus", 50_000), "--metric", "pullback", "--decoder", variants.decoder_file(bench))
    split_of(
        bench,
        {"torus": options("torus", 1_000_000), "rotations": options("rotations", 200_000), "`pullback`": pullback},
    )


def growth(bench: Bench) -> None:
    runs: dict[str, Run] = {}
    for count in (100_000, 1_000_000, 4_000_000):
        runs[f"torus, {count:,} pairs"] = bench.solve("torus", count)
    for segments in (64, 256):
        runs[f"torus, 100,000 pairs, K = {segments}"] = bench.solve("torus", 100_000, "--segments", segments)
    for shape, coordinates in (("sphere", 3), ("sphere-16", 16), ("sphere-64", 64)):
        runs[f"sphere in {coordinates} coordinates, 100,000 pairs"] = bench.solve(shape, 100_000)
    rows: list[list[object]] = [
        [name, f"{run.seconds:.0f} s", f"{run.rows / run.working:,.0f}"] for name, run in runs.items()
    ]
    bench.table("Growth", ["job", "whole command", "pairs a second, start-up aside"], rows)


def cores(bench: Bench) -> None:
    """All cores and one take turns, because the speed of a shared machine drifts from minute to minute."""
    rows: list[list[object]] = []
    for turn in (1, 2, 3):
        several, one = (bench.solve("torus", 2_000_000, one_core=alone) for alone in (False, True))
        rates = [f"{run.rows / run.working:,.0f}" for run in (one, several)]
        rows.append([turn, *rates, f"{one.working / several.working:.2f}"])
    header = ["turn", "one core", f"{bench.cores} cores", "ratio"]
    bench.table("Cores: torus pairs a second, start-up aside", header, rows)
