"""Writes the denoisers of this folder: `python make_denoisers.py`, with PyTorch 2.15 and onnx.

Each takes the nearest point of the unit sphere in four coordinates as the clean point.
"""

import io
import zipfile
from pathlib import Path

import torch
from torch import Tensor, nn

HERE = Path(__file__).parent


def nearest(x: Tensor) -> Tensor:
    return x / (x * x).sum(1, keepdim=True).sqrt()


class NoiseByStep(nn.Module):
    """Variance preserving, with the level 0.01 times the step."""

    levels: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("levels", torch.arange(100.0)[:, None] / 100)

    def forward(self, x: Tensor, step: Tensor) -> Tensor:
        level = self.levels[step]
        return (x - (1 - level * level).sqrt() * nearest(x)) / level


class VelocityByStep(NoiseByStep):
    """The same, for points of the shape 2 by 2."""

    def forward(self, x: Tensor, step: Tensor) -> Tensor:
        flat, level = x.flatten(1, 2), self.levels[step]
        velocity = (1 - level * level).sqrt() * super().forward(flat, step) - level * nearest(flat)
        return velocity.view_as(x)


class Flow(nn.Module):
    """With one time for the whole batch."""

    def forward(self, x: Tensor, time: Tensor) -> Tensor:
        noise = (x - (1 - time) * nearest(x)) / time
        return noise - nearest(x)


class Clean(nn.Module):
    """With the level in a column."""

    def forward(self, x: Tensor, level: Tensor) -> Tensor:
        return nearest(torch.cat([x, level], 1)[:, :4])


class Random(nn.Module):
    def forward(self, x: Tensor, level: Tensor) -> Tensor:
        return torch.randn_like(x)


def export(name: str, model: nn.Module, time: Tensor) -> None:
    free = {"x": {0: "n"}, "time": {0: "n"} if time.dim() else {}}
    example = (torch.ones(2, 4), time)
    torch.onnx.export(
        model, example, HERE / name, input_names=list(free), dynamic_axes=free, opset_version=17, dynamo=False
    )


def trace(name: str, model: nn.Module, *example: Tensor) -> None:
    """Saves without the source locations that a trace records."""
    whole = io.BytesIO()
    torch.jit.save(torch.jit.trace(model, example, check_trace=False), whole)
    with zipfile.ZipFile(whole) as source, zipfile.ZipFile(HERE / name, "w") as archive:
        for part in source.namelist():
            if not part.endswith(".debug_pkl"):
                archive.writestr(zipfile.ZipInfo(part), source.read(part))


if __name__ == "__main__":
    steps, levels = torch.tensor([1, 2]), torch.ones(2, 1)
    export("noise-by-step.onnx", NoiseByStep(), steps)
    export("flow.onnx", Flow(), torch.tensor(0.5))
    trace("velocity-by-step.pt", VelocityByStep(), torch.ones(2, 2, 2), steps)
    trace("clean.pt", Clean(), torch.ones(2, 4), levels)
    trace("random.pt", Random(), torch.ones(2, 4), levels)
