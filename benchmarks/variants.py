"""The speed of the plain kernel, of a decoder's metrics, and of the other operators."""

from pathlib import Path

import torch

from bench import Bench, Run


def decoder_file(bench: Bench) -> Path:
    torch.manual_seed(0)
    linear, elu = torch.nn.Linear, torch.nn.ELU
    network = torch.nn.Sequential(linear(3, 128), elu(), linear(128, 128), elu(), linear(128, 256)).eval()
    decoder = bench.folder / "decoder.pt"
    torch.jit.trace(network, torch.zeros(2, 3)).save(str(decoder))
    return decoder


def measure(bench: Bench) -> None:
    decoder = decoder_file(bench)
    runs: dict[str, Run] = {}
    runs["rotations"] = bench.solve("rotations", 200_000)
    runs["rotations, plain kernel"] = bench.solve("rotations", 200_000, java="-Dgeodesic.kernel=plain")
    runs["torus, `--metric pullback`"] = bench.solve("torus", 50_000, "--metric", "pullback", "--decoder", decoder)
    runs["torus, `--metric spherical`"] = bench.solve(
        "torus", 5_000, "--metric", "spherical", "--components", 4, "--decoder", decoder
    )
    runs["torus, `--solver paper`"] = bench.solve("torus", 500, "--solver", "paper")

    sphere, model = bench.data("sphere"), ("--model", bench.model("sphere").output)
    points = (*model, "--points", sphere / "points.csv")
    runs["sphere, `project`"] = bench.run("project", *model, "--points", sphere / "train.csv.gz")
    logs = runs["sphere, `log`"] = bench.run("log", *points, "--pairs", "random:20000", name="logs")
    runs["sphere, `shoot` along those"] = bench.run(
        "shoot", *points, "--velocities", logs.output, "--velocity-id-column", "source"
    )
    rows: list[list[object]] = [[name, f"{r.rows:,}", f"{r.rows / r.working:,.0f}"] for name, r in runs.items()]
    bench.table("Kernels, metrics and operators", ["job", "rows", "a second, start-up aside"], rows)
