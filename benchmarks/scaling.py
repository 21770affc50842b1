"""Where the time of `solve` goes, and how it grows."""

import re
import subprocess
from collections import Counter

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


def split_of(bench: Bench, jobs: dict[str, tuple[object, ...]]) -> None:
    """Start-up is timed. The rest is shared out by Flight Recorder's samples of the tasks' threads."""
    rows: list[list[object]] = []
    for name, options in jobs.items():
        run = bench.run("solve", *options, java="-XX:StartFlightRecording=filename=solve.jfr")
        command = ["jfr", "print", "--events", "jdk.ExecutionSample", "--stack-depth", "40", "solve.jfr"]
        samples = subprocess.run(command, cwd=bench.folder, check=True, stdout=subprocess.PIPE, text=True).stdout
        counts = Counter(
            next(part for part, frame in PARTS.items() if re.search(frame, sample))
            for sample in samples.split("jdk.ExecutionSample")
            if "Executor task launch" in sample
        )
        seconds = [run.seconds - run.working] + [run.working * counts[p] / sum(counts.values()) for p in PARTS]
        steps = pd.read_parquet(run.output, columns=["iterations"]).iterations.mean()
        rows.append([f"{name}, {run.rows:,} pairs", *(f"{part:.0f} s" for part in seconds), f"{steps:.1f}"])
    bench.table("Where the time goes", ["job", "start-up", *PARTS, "steps a pair"], rows)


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
