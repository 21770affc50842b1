"""Decodes paths under someone else's variational autoencoder of digits, and draws the manual's picture of --pull."""

import pickle
import struct
import warnings
from collections import OrderedDict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import expit
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

import measures
import path_shapes
from bench import Bench
from measures import Array

# Where the two public repositories keep their files.
WEIGHTS, IMAGES = "gan-vae-pretrained-pytorch/mnist_vae/weights/vae_epoch_25.pth", "mnist-pngs"

JUDGE_IMAGES, FRAMES, SHOWN_PAIRS = 20_000, 9, 3


class TensorsOnly(pickle.Unpickler):
    """Reads PyTorch's old format of weights, which its own safe reader refuses. It calls nothing that the file names."""

    def find_class(self, module: str, name: str) -> Any:
        known = {"OrderedDict": OrderedDict, "FloatStorage": None, "_rebuild_tensor_v2": lambda *parts: parts[:3]}
        return known[name]

    def persistent_load(self, storage: Any) -> Any:
        return storage[2]


def read_weights(file: Path) -> dict[str, Array]:
    with file.open("rb") as stream:
        *_, tensors, keys = (TensorsOnly(stream).load() for _ in range(5))
        stored = {key: np.frombuffer(stream.read(4 * struct.unpack("<q", stream.read(8))[0]), "<f4") for key in keys}
    return {name: stored[key][start:][: np.prod(size)].reshape(size) for name, (key, start, size) in tensors.items()}


class Vae:
    def __init__(self, file: Path) -> None:
        self.weights = read_weights(file)

    def _layer(self, name: str, x: Array) -> Array:
        return np.asarray(x @ self.weights[f"{name}.weight"].T + self.weights[f"{name}.bias"])

    def encode(self, images: Array) -> Array:
        return self._layer("fc21", self._layer("fc1", images).clip(0))

    def frames(self, paths: Sequence[Array], count: int) -> Array:
        codes = np.stack([measures.along(path, np.linspace(0, 1, count)) for path in paths])
        return np.asarray(expit(self._layer("fc4", self._layer("fc3", codes).clip(0))), np.float32)


def read_digits(folder: Path) -> tuple[Array, Array]:
    """The images in random order, with the digits that their folders name."""
    from PIL import Image

    files = sorted(folder.glob("t*/[0-9]/*.png"))
    chosen = [files[i] for i in np.random.default_rng(0).permutation(len(files))]
    images = np.stack([np.asarray(Image.open(file).convert("L"), np.float32).ravel() / 255 for file in chosen])
    return images, np.array([int(file.parent.name) for file in chosen])


def draw(strips: dict[str, Array], file: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 0.42 * len(strips)), layout="constrained")
    for pair, panel in enumerate(figure.subplots(1, SHOWN_PAIRS)):
        rows = [np.hstack(list(frames[pair].reshape(-1, 28, 28))) for frames in strips.values()]
        panel.imshow(np.vstack(rows), cmap="gray_r")
        panel.set(xticks=[], frame_on=False)
        names = [name.replace("`", "") if pair == 0 else "" for name in strips]
        panel.set_yticks(28 * np.arange(len(strips)) + 14, names, fontsize=9)
        panel.tick_params(length=0)
    figure.savefig(file, dpi=100)


def measure(bench: Bench, clones: Path) -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    vae, (images, digits) = Vae(clones / WEIGHTS), read_digits(clones / IMAGES)
    judge = MLPClassifier((100,), max_iter=15, random_state=0).fit(images[:JUDGE_IMAGES], digits[:JUDGE_IMAGES])
    codes = vae.encode(images)
    seen, unseen = np.delete(codes, np.s_[::5], axis=0), codes[::5]
    pairs = path_shapes.random_pairs(len(seen))
    methods = path_shapes.all_methods(bench, "vae", seen, pairs)
    solver = path_shapes.Solver(bench, "vae", seen, pairs)
    methods |= {f"`--pull {pull}`": solver.paths("--pull", pull) for pull in (0, 0.25, 0.75, 1)}

    def confidence(frames: Array) -> str:
        return f"{judge.predict_proba(frames.reshape(-1, 784)).max(1).mean():.3f}"

    rows: list[list[object]] = [["unseen codes", confidence(vae.frames([np.stack([z, z]) for z in unseen], 1)), ""]]
    for name, paths in methods.items():
        frames = vae.frames(paths, 17)
        length = np.linalg.norm(np.diff(frames, axis=1), axis=2).sum(1).mean()
        rows.append([name, confidence(frames[:, 4:13]), f"{length:.1f}"])
    bench.table("Decoded paths, drawn in pull.png", ["", "confidence mid-path", "length in pixels"], rows)
    shown = {"straight line": "straight line", "Isomap's route": "Isomap's route"}
    shown |= {name: name for name in ("`--pull 0`", "`--pull 0.25`")} | {"`--pull 0.5`": "`solve`"}
    shown |= {"`--pull 1`": "`--pull 1`"}
    strips = {title: vae.frames(methods[name][:SHOWN_PAIRS], FRAMES) for title, name in shown.items()}
    draw(strips, bench.folder / "pull.png")
    draw({"straight line": strips["straight line"], "geodesic": strips["`--pull 0.5`"]}, bench.folder / "frames.png")
