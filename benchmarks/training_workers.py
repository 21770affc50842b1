"""How the number of workers changes a model's accuracy, and what a round of training costs."""

import json
import shutil
from statistics import median
from typing import Any

import numpy as np
import pandas as pd

import labelled
import path_shapes
from bench import Bench, Run
from labelled import LabelledSet

# Four rounds of 20 steps are enough to time a step and the driver's work between two rounds.
TRIAL_STEPS = 80


def training_of(model: Run) -> Any:
    return json.loads((model.output / "model.json").read_text())["training"]


def accuracy(bench: Bench, data: LabelledSet, count: int) -> list[object]:
    torus = bench.data("torus")
    trained = bench.kept(f"torus-workers-{count}", "train", "--input", torus / "train.csv.gz", "--workers", count)
    given = ("--points", torus / "points.csv", "--pairs", torus / "pairs.csv")
    paths = pd.read_parquet(bench.run("solve", "--model", trained.output, *given).output)
    errors = np.where(paths.status == "converged", abs(paths.length / paths.exact - 1), 1)

    seen, unseen = data.x[data.pool], data.x[data.held_out]
    solver = path_shapes.Solver(bench, f"{data.name}-seen", seen, path_shapes.random_pairs(len(seen)))
    real = bench.kept(f"{data.name}-workers-{count}", "train", "--input", solver.points, "--workers", count)
    measures = "{:.3f}, {:.2f}, {:.0f}".format(*path_shapes.shape(solver.paths(model=real.output), seen, unseen))
    steps = [f"{training_of(model)['steps']:,}" for model in (trained, real)]
    return [count, steps[0], f"{np.median(errors):.4%}", f"{errors.mean():.4%}", steps[1], measures]


def round_costs(bench: Bench, data: LabelledSet, count: int) -> list[object]:
    """Reads a short training's rounds from Spark's event log. The first is left out, as it loads PyTorch."""
    events = bench.folder / "events"
    shutil.rmtree(events, ignore_errors=True)
    events.mkdir()
    settings = {"enabled": "true", "dir": events.as_uri(), "compress": "false", "rolling.enabled": "false"}
    (bench.folder / "events.conf").write_text("".join(f'spark.eventLog.{k} = "{v}"\n' for k, v in settings.items()))
    options = ("--workers", count, "--steps", TRIAL_STEPS, "--config", "events.conf")
    rounds = len(training_of(bench.run("train", "--input", data.points(), *options))["rounds"])
    log = [json.loads(line) for line in next(events.glob("local-*")).read_text().splitlines()]
    starts = [event for event in log if event["Event"] == "SparkListenerJobStart"][-rounds:]
    ends = [event for event in log if event["Event"] == "SparkListenerJobEnd"][-rounds:]
    between = median(start["Submission Time"] - end["Completion Time"] for end, start in zip(ends, starts[1:])) / 1000
    stage = max(starts[-1]["Stage IDs"])
    tasks = [e["Task Metrics"] for e in log if e["Event"] == "SparkListenerTaskEnd" and e["Stage ID"] == stage]
    return [count, f"{sum(task['Result Size'] for task in tasks) / 1e6:.1f} MB", f"{between:.2f} s"]


def measure(bench: Bench) -> None:
    for data in (one for one in labelled.sets(bench) if one.name == "mnist"):
        header = ["workers", "torus: steps", "median error", "mean error", "mnist: steps", "gap, stretch and turn"]
        bench.table("Training workers", header, [accuracy(bench, data, count) for count in (2, 8)])
        header = ["workers", "sent to the driver", "the driver's time"]
        bench.table("A round on mnist", header, [round_costs(bench, data, count) for count in (2, 4, 8, 16, 32, 64)])
