"""Does augmentation help a classifier that has few labels, or rare classes?"""

import warnings
from collections import defaultdict

import numpy as np
import pandas as pd
from sklearn.exceptions import ConvergenceWarning
from sklearn.neighbors import NearestNeighbors

import graph_rivals
import labelled
import measures
from bench import Bench, Run
from labelled import LabelledSet
from measures import Array

TRIALS, SEEDS, RARE = 3, 5, 0.02


def augment(data: LabelledSet, model: Run, rows: Array, labels: object, *options: object) -> tuple[Array, Array]:
    points = data.file("labelled", rows, labels)
    run = data.bench.run("augment", "--model", model.output, "--points", points, "--label-column", "label", *options)
    made = labelled.read(run, "z", "label")
    return np.stack(made.z), made.label.to_numpy(data.labels.dtype)


def score(data: LabelledSet, rows: Array, added: tuple[Array, Array], balanced: bool = False) -> float:
    x, y = np.vstack([data.x[rows], added[0]]), np.r_[data.labels[rows], added[1]]
    return measures.accuracy(x, y, data.x[data.held_out], data.labels[data.held_out], balanced)


def with_few(data: LabelledSet) -> dict[str, float]:
    figures: dict[str, float] = defaultdict(float)
    index = NearestNeighbors(n_neighbors=1).fit(data.x[data.pool])
    usual = np.quantile(index.kneighbors(data.x[data.held_out])[0], 0.95)
    for trial in range(TRIALS):
        pool, known, _ = measures.split(data.labels, trial)
        labels = pd.array(np.where(np.isin(np.arange(len(pool)), known), data.labels[pool], None), dtype="Int64")
        added = graph_rivals.samples(data.x[pool], known, data.labels[pool][known])
        for metric in ("euclidean", "diffusion"):
            options = ("--between", "unlabelled", "--count", graph_rivals.SAMPLES, "--metric", metric)
            added[f"`--between unlabelled`, `{metric}`"] = augment(data, data.pool_model(), pool, labels, *options)
        for name, samples in added.items():
            figures[name] += score(data, pool[known], samples) / TRIALS
        gaps = index.kneighbors(np.vstack([added[name][0] for name in list(added)[-2:]]))[0]
        figures["our samples that are new, in %"] += 100 * np.mean(gaps > 1e-4 * usual) / TRIALS
        figures["and as near the data as 95% of held-out points"] += 100 * np.mean(gaps <= usual) / TRIALS
    return figures


def with_rare(data: LabelledSet) -> dict[str, float]:
    from imblearn.over_sampling import SMOTE, BorderlineSMOTE

    figures: dict[str, float] = defaultdict(float)
    classes = np.unique(data.labels)
    for seed in range(SEEDS):
        rng = np.random.default_rng(seed)
        cut = rng.permutation(classes)[: len(classes) // 2]
        members = [rng.permutation(data.pool[data.labels[data.pool] == c]) for c in classes]
        members = [m[: max(2, round(RARE * len(m)))] if c in cut else m for c, m in zip(classes, members)]
        rows, sizes = np.sort(np.concatenate(members)), np.array([len(m) for m in members])
        added = {"none": (data.x[:0], data.labels[:0])}
        for name, rival in {"SMOTE": SMOTE, "borderline SMOTE": BorderlineSMOTE}.items():
            sampler = rival(random_state=seed, k_neighbors=min(5, sizes.min() - 1))
            x, y = sampler.fit_resample(data.x[rows], data.labels[rows])
            added[name] = (x[len(rows) :], y[len(rows) :])
        model = data.bench.run("train", "--input", data.file("rare", rows), "--quality", "fast", name="rare-model")
        count = (sizes.max() - sizes).sum()
        added["`--balance`"] = augment(data, model, rows, data.labels[rows], "--balance", "--count", count)
        for name, samples in added.items():
            figures[name] += score(data, rows, samples, balanced=True) / SEEDS
    return figures


def few(bench: Bench) -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    labelled.table(bench, "Accuracy with four labels a class", with_few)


def few_points(bench: Bench) -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    labelled.table(bench, "Accuracy with four labels and 50 points a class", with_few, each=50)


def rare(bench: Bench) -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    labelled.table(bench, "Balanced accuracy with rare classes", with_rare)
