"""A small diffusion model of the torus, trained in PyTorch and used as the projection."""

from pathlib import Path

import pandas as pd
import torch
from torch import Tensor, nn

import shapes
from bench import Bench, accuracy
from networks import dense, export

# The linear schedule of Ho, Jain and Abbeel (2020), for which LEVELS is the noise's standard deviation.
LEVELS = (1 - torch.cumprod(1 - torch.linspace(1e-4, 0.02, 1000, dtype=torch.float64), 0)).sqrt().float()
WIDTH, STEPS, BATCH = 64, 20_000, 256


class NoisePredictor(nn.Module):
    levels: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("levels", LEVELS)
        self.network = dense(4, WIDTH, WIDTH, WIDTH, 3)

    def forward(self, points: Tensor, step: Tensor) -> Tensor:
        level = self.levels[step][:, None]
        # The noise is a distance over the level, and a network fits the distance more easily.
        output: Tensor = self.network(torch.cat([3 * points, level.log() / 2], 1))
        return output * (0.2 + level) / level


def train(samples: Tensor, file: Path) -> None:
    torch.manual_seed(0)
    model = NoisePredictor()
    adam = torch.optim.Adam(model.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(adam, 5e-3, total_steps=STEPS, pct_start=0.05)
    for _ in range(STEPS):
        clean = samples[torch.randint(len(samples), (BATCH,))]
        # All steps occur, and the early ones, which hold the fine shape, most often.
        step = (len(LEVELS) ** torch.rand(BATCH)).long()
        level, noise = LEVELS[step][:, None], torch.randn_like(clean)
        adam.zero_grad()
        (model((1 - level**2).sqrt() * clean + level * noise, step) - noise).square().mean().backward()
        adam.step()
        schedule.step()
    export(model, file, points=samples[:2], step=torch.tensor([1, 2]))


def measure(bench: Bench) -> None:
    torus, file = bench.data("torus"), bench.folder / "denoiser.onnx"
    if not file.exists():
        train(torch.from_numpy(shapes.read(torus / "train.csv.gz")).float(), file)
    rows: list[list[object]] = []
    for step, routes in ((5, True), (15, True), (5, False)):
        run = bench.kept(
            f"denoiser-{step}-{routes}",
            *("solve", "--denoiser", file, "--denoiser-time", step, "--denoiser-level", float(LEVELS[step])),
            *("--points", torus / "points.csv", "--pairs", torus / "pairs.csv"),
            *(("--samples", torus / "train.csv.gz") if routes else ()),
        )
        solved = pd.read_parquet(run.output, columns=["status", "length", "exact"])
        converged = solved.status == "converged"
        # A pair that has not converged counts as wholly wrong.
        errors = (solved.length / solved.exact.astype(float) - 1).abs().where(converged, 1).to_numpy()
        choices = [step, f"{LEVELS[step]:.3f}", "yes" if routes else "no"]
        rows.append([*choices, f"{converged.mean():.1%}", *accuracy(errors), f"{run.seconds:.0f} s"])
    header = ["step", "level", "`--samples`", "converged", "median error", "over 2%", "whole command"]
    bench.table("A diffusion model as the projection", header, rows)
