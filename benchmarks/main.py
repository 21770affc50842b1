"""Measures geodesic's accuracy and speed, and prints the tables of docs/figures.md.

Let nothing else run meanwhile. Data and models are kept in the work folder; remove it to train anew.
"""

import argparse
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import all_points
import augmentation
import clustering
import denoiser
import digits
import encoding_speed
import exact
import few_labels
import kernels
import latent_rivals
import latent_shots
import path_shapes
import python_speed
import real_speed
import release_speed
import retrieval
import rivals
import scale
import scaling
import sheets
import soak
import tables
import torus_studies
import training_workers
import vae_strips
import variants
import vectors
from bench import ROOT, Bench

SECTIONS = {
    "rivals": rivals.compare,
    "quality": rivals.qualities,
    "variants": variants.measure,
    "kernels": kernels.measure,
    "split": scaling.split,
    "growth": scaling.growth,
    "cores": scaling.cores,
    "million": all_points.million,
    "five-million": all_points.five_million,
    "resumed-graph": all_points.resumed,
    "small-executors": scale.small_executors,
    "billion": scale.billion,
    "resumed": scale.resumed,
    "tables": tables.measure,
    "exact": exact.measure,
    "digits": digits.picture,
    "augmentation": augmentation.compare,
    "latent-rivals": latent_rivals.compare,
    "latent-shots": latent_shots.compare,
    "chart": torus_studies.chart,
    "projection": torus_studies.projection,
    "denoiser": denoiser.measure,
    "shells": sheets.measure,
    "soak": soak.measure,
}

# The Python packages that only some sections need.
STOCHMAN = ["stochman", "torchdiffeq", "onnxscript"]
NEEDS = {
    "digits": ["matplotlib"],
    "latent-rivals": STOCHMAN,
    "latent-shots": STOCHMAN,
    "chart": STOCHMAN,
    "denoiser": ["onnxscript"],
    "paths": ["safetensors"],
    "views": ["safetensors"],
    "python": ["pyspark", "safetensors"],
    "readings": ["faiss"],
    "release-speed": ["safetensors"],
    "encode": ["onnxruntime", "tokenizers"],
    "vae": ["matplotlib", "safetensors"],
}

# These need a folder of labelled sets.
LABELLED_SECTIONS = {
    "retrieval": retrieval.compare,
    "model-points": all_points.model_points,
    "near-copies": all_points.near_copies,
    "clustering": clustering.compare,
    "vectors": vectors.compare,
    "python": python_speed.measure,
    "paths": path_shapes.compare,
    "views": path_shapes.views,
    "few-labels": few_labels.few,
    "few-points": few_labels.few_points,
    "rare-classes": few_labels.rare,
    "real-speed": real_speed.speed,
    "release-speed": release_speed.compare,
    "workers": training_workers.measure,
    "real-split": real_speed.split,
    "real-operators": real_speed.operators,
}

# These need a folder of public repositories, with the files that are named here.
CLONED_SECTIONS = {
    "vae": (vae_strips.measure, [vae_strips.WEIGHTS, vae_strips.IMAGES]),
    "readings": (all_points.readings, [all_points.READINGS]),
    "encode": (encoding_speed.compare, [encoding_speed.DIALOGUES, encoding_speed.ENCODER]),
}


def main() -> None:
    parser = argparse.ArgumentParser("benchmarks/run", description=__doc__)
    names = ", ".join([*SECTIONS, *LABELLED_SECTIONS, *CLONED_SECTIONS])
    parser.add_argument("sections", nargs="*", help=f"any of {names}; default: all that the options allow")
    parser.add_argument("--labelled", type=Path, help="a folder with NAME.npy and NAME.labels.npy for each real set")
    parser.add_argument("--work", type=Path, default=ROOT / "benchmarks/target/work", help="the work folder")
    parser.add_argument("--kills", type=int, default=soak.KILLS, help="the soak's kills; default: %(default)s")
    parser.add_argument("--release", type=Path, help="a checkout of the last release, to measure beside it")
    parser.add_argument(
        "--clones", type=Path, help=f"a folder of public repositories, for {', '.join(CLONED_SECTIONS)}"
    )
    args = parser.parse_args()
    known = SECTIONS | LABELLED_SECTIONS | {"soak": lambda bench: soak.measure(bench, args.kills)}
    possible = [*(known if args.labelled else SECTIONS), *(CLONED_SECTIONS if args.clones else [])]
    sections = args.sections or [name for name in possible if args.release or name != "release-speed"]
    for name, (measure, paths) in CLONED_SECTIONS.items():
        if name in sections:
            if not (args.clones and all((args.clones / path).exists() for path in paths)):
                parser.error(f"the section {name} needs --clones, a folder with {' and '.join(paths)}")
            known[name] = partial(measure, clones=args.clones.resolve())
    if "release-speed" in sections and not args.release:
        parser.error("the section release-speed needs --release, a checkout of the last release")
    for name in set(sections) - set(known):
        parser.error(f"there is no section '{name}'")
    if set(sections) & set(LABELLED_SECTIONS) and not (args.labelled and any(args.labelled.glob("*.labels.npy"))):
        parser.error("the sections on real data need --labelled, a folder with NAME.npy and NAME.labels.npy")
    on_images = {"augmentation", "million", "five-million", "resumed-graph", "small-executors", "billion"}
    if on_images & set(sections) and not augmentation.FOLDER.is_dir():
        parser.error(f"these sections need Fashion-MNIST in {augmentation.FOLDER}, or in the folder $FASHION_MNIST")
    for name in sections:
        if missing := [package for package in NEEDS.get(name, []) if not find_spec(package)]:
            parser.error(f"the section '{name}' needs: pip install {' '.join(missing)}")
    bench = Bench(args.work.resolve(), args.labelled)
    if args.release:
        bench.release = Bench(bench.folder / "release", args.labelled, args.release.resolve())
    for name in sections:
        known[name](bench)


if __name__ == "__main__":
    main()
