"""Kills drivers and executors at random moments, and compares each result with that of an unbroken run.

It finds the executors in /proc, so it needs Linux.
"""

import math
import random
import shutil
from collections import Counter
from dataclasses import dataclass
from itertools import cycle, pairwise
from pathlib import Path
from time import monotonic

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from bench import Bench
from local_cluster import Job

KILLS = 100
SEED = 0
POINTS, PAIRS = 2000, 4000
# An input of many files is encoded in many chunks.
FILES = 32
# A new output costs a start of Spark, and so does a killed driver. An executor is back sooner.
KILLS_AN_OUTPUT = 10
SHARE_OF_DRIVERS = 0.15
# How often a driver that has just been started, or its executor, is struck before it saves anything.
SHARE_OF_STARTS = 0.5
LOSSES_IN_ONE_RUN = 6

JOINED = {"spark.geodesic.broadcastBytes": 0}
# A standalone master gives an application up once ten executors in a row have failed.
PATIENT_MASTER = {"spark.deploy.maxExecutorRetries": -1}
PHASES = ("starting", "resuming", "working", "finishing")


@dataclass
class Case:
    """A command, with the result of its unbroken run and the seconds before, between and after its saves."""

    words: list[object]
    settings: dict[str, int]
    result: object
    pauses: list[float]


def write_inputs(folder: Path) -> None:
    """Points on a sphere, the same in 16 coordinates as many files, and pairs of them."""
    generator = np.random.default_rng(SEED)
    points = generator.normal(size=(POINTS, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    np.save(folder / "points.npy", points)
    np.save(folder / "pairs.npy", generator.integers(POINTS, size=(PAIRS, 2)))
    data = points @ generator.normal(size=(3, 16))
    (folder / "data").mkdir()
    for number, ids in enumerate(np.array_split(np.arange(POINTS), FILES)):
        pq.write_table(pa.table({"id": ids, "z": data[ids].tolist()}), folder / f"data/{number:02}.parquet")


def result_of(output: Path) -> object:
    """The bytes of a model's tensors, or else a table's rows in a fixed order, to the last digit."""
    if tensors := {file.name: file.read_bytes() for file in output.glob("*.safetensors")}:
        return tensors
    rows = sorted(map(repr, pq.read_table(output).to_pylist()))
    if not rows:
        raise RuntimeError(f"{output} is empty")
    return rows


def unbroken(folder: Path, output: str, words: list[object], settings: dict[str, int]) -> Case:
    with Job(folder, output, words, settings) as job:
        times = [monotonic()]
        while job.wait_for(saves=len(times)):
            times.append(monotonic())
        times.append(monotonic())
        job.require_success()
    return Case(words, settings, result_of(job.output), [end - start for start, end in pairwise(times)])


def break_and_finish(job: Job, case: Case, kills: int, chance: random.Random) -> Counter[tuple[str, str]]:
    """Strikes up to so many times, and runs the job to its end. Returns the hits by victim and phase.

    A moment is a number of saves and a delay after the last of them, so that it does not depend on how long the job
    has spent on recovering. The seed fixes the moments, but not what a JVM is doing then.
    """
    hits: Counter[tuple[str, str]] = Counter()
    all_saves = len(case.pauses) - 1
    just_started = True
    for saves in sorted(chance.choices(range(1, all_saves + 1), k=kills)):
        victim = "driver" if chance.random() < SHARE_OF_DRIVERS else "executor"
        at_start, share = chance.random() < SHARE_OF_STARTS and just_started, chance.random()
        # Work must get done between two kills, or the second would hit an executor that has had no task.
        wanted = 0 if at_start else max(saves, job.saves + 1)
        delay = share * case.pauses[min(wanted, all_saves)]
        while not (job.wait_for(saves=wanted, then_seconds=delay, executor=victim == "executor") or job.is_finished()):
            job.rerun()
        if job.saves == job.saves_at_start:
            phase = "resuming" if job.saves else "starting"
        else:
            phase = "working" if job.saves < all_saves else "finishing"
        if not (job.kill_driver() if victim == "driver" else job.kill_executor()):
            break
        hits[victim, phase] += 1
        just_started = victim == "driver"
    while not job.wait_for_end():
        job.rerun()
    return hits


def soak(bench: Bench, cases: dict[str, Case], folder: Path, kills: int) -> bool:
    chance = random.Random(SEED)
    hits: dict[str, Counter[tuple[str, str]]] = {name: Counter() for name in cases}
    outputs, equal, given_up = Counter[str](), Counter[str](), Counter[str]()
    each = min(KILLS_AN_OUTPUT, math.ceil(kills / len(cases)))
    for number, (name, case) in enumerate(cycle(cases.items())):
        left = kills - sum(counts.total() for counts in hits.values())
        if left <= 0:
            break
        with Job(folder, f"broken-{number}", case.words, case.settings | PATIENT_MASTER) as job:
            hits[name] += break_and_finish(job, case, min(each, left), chance)
        outputs[name] += 1
        equal[name] += result_of(job.output) == case.result
        given_up[name] += job.given_up
    bench.table(
        f"Soak: {kills} kills of live jobs",
        ["command", "killed", *(f"while {phase}" for phase in PHASES)],
        [
            [name, victim, *(hits[name][victim, phase] for phase in PHASES)]
            for name in cases
            for victim in ("driver", "executor")
        ],
    )
    bench.table(
        "Soak: results",
        ["command", "outputs", "equal to the unbroken run's", "runs that Spark gave up"],
        [[name, outputs[name], equal[name], given_up[name]] for name in cases],
    )
    return equal == outputs


def lose_executors(bench: Bench, case: Case, folder: Path) -> bool:
    """One run with Spark's own limits loses its only executor again and again, each time after a new chunk."""
    rows: list[list[object]] = []
    for plan, settings in (("broadcast", {}), ("joined", JOINED)):
        with Job(folder, f"losses-{plan}", case.words, settings, executors=1) as job:
            lost, saves = 0, 0
            while lost < LOSSES_IN_ONE_RUN and job.wait_for(saves=saves + 1, executor=True) and job.kill_executor():
                lost, saves = lost + 1, job.saves
            ended = job.wait_for_end()
        rows.append([plan, lost, ended, ended and result_of(job.output) == case.result])
    header = ["points", "executors lost", "ended in that run", "equal to the unbroken run's"]
    bench.table("Soak: one `solve` that loses executors one after another", header, rows)
    return all(row[1:] == [LOSSES_IN_ONE_RUN, True, True] for row in rows)


def measure(bench: Bench, kills: int = KILLS) -> None:
    folder = bench.folder / "soak"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    write_inputs(folder)
    training = ["--workers", 2, "--steps", 600, "--width", 32, "--sigma", 0.1]
    on_model = ["--model", "model", "--points", "points.npy"]
    commands: dict[str, tuple[str, list[object], dict[str, int]]] = {
        "`train`": ("model", ["train", "--input", "points.npy", *training], {}),
        "`encode`": ("codes", ["encode", "--input", "data", "--encoder", "pca:3"], {}),
        "`solve`, listed pairs": ("listed", ["solve", *on_model, "--pairs", "pairs.npy"], JOINED),
        "`solve`, random pairs": ("random", ["solve", *on_model, "--pairs", f"random:{PAIRS}"], {}),
        "`distances`": ("nearest", ["distances", *on_model, "--top-k", 2], {}),
        "`distances` by blocks": (
            "blocks",
            ["distances", *on_model, "--top-k", 2],
            {"spark.geodesic.broadcastBytes": 200_000},
        ),
    }
    cases = {name: unbroken(folder, *command) for name, command in commands.items()}
    survived = lose_executors(bench, cases["`solve`, listed pairs"], folder)
    if not (soak(bench, cases, folder, kills) and survived):
        raise SystemExit(f"The soak failed. The outputs and their logs are in {folder}.")
