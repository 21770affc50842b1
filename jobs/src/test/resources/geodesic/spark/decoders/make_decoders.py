"""Writes the tiny networks of this folder: `python make_decoders.py`, with torch and onnx installed.

The decoders shear a point and keep its direction, so that a distance on the unit sphere is the angle
between the sheared points. The tests know that shear.
"""

import zipfile
from pathlib import Path
from typing import Callable, Sequence

import torch
from torch import Tensor, nn

SHEAR = torch.tensor([[2, 1, 0], [0, 1, 0], [0.3, 0, 0.7]])


class Function(nn.Module):
    def __init__(self, function: Callable) -> None:
        super().__init__()
        self.function = function

    def forward(self, z: Tensor):
        return self.function(z)


def unit(v: Tensor) -> Tensor:
    return v / v.norm(dim=-1, keepdim=True)


def direction(z: Tensor) -> Tensor:
    return unit(z @ SHEAR.T)


def image(z: Tensor) -> Tensor:
    """Three planes of 2 by 2 pixels. Each pixel is half the direction."""
    return direction(z)[:, :, None, None] * torch.full((2, 2), 0.5)


def onnx(name: str, function: Callable, size: int, outputs: Sequence[str] = ("x",), free: bool = True) -> None:
    axes = {key: {0: "n"} for key in ["z", *outputs]} if free else None
    torch.onnx.export(
        Function(function), torch.ones(1, size), name, input_names=["z"], output_names=list(outputs), dynamic_axes=axes
    )


def torchscript(name: str, function: Callable, size: int) -> None:
    """Leaves out the debugging records, which name this file's place."""
    torch.jit.trace(Function(function), torch.ones(2, size)).save(name)
    with zipfile.ZipFile(name) as whole:
        parts = {part: whole.read(part) for part in whole.namelist() if not part.endswith(".debug_pkl")}
    Path(name).unlink()
    with zipfile.ZipFile(name, "w") as lean:
        for part, content in parts.items():
            lean.writestr(part, content)


def quaternions(z: Tensor) -> Tensor:
    return z.reshape(-1, 21, 4)


onnx("image.onnx", image, 3)
onnx("image-batch-1.onnx", image, 3, free=False)
torchscript("image.pt", image, 3)
onnx("sample.onnx", lambda z: z + torch.randn_like(z), 3)
onnx("normal.onnx", lambda z: ((z[:, 1:] / 2).exp(), z[:, :1]), 2, ["sigma", "mu"])
torchscript("normal.pt", lambda z: (z[:, :1], z[:, 1:]), 2)
onnx("directional.onnx", lambda z: (direction(z), 0 * z[:, :1] + 1000), 3, ["loc", "kappa"])
onnx("pose-distance.onnx", lambda z: (quaternions(z).norm(dim=2) - 1).norm(dim=1), 84)
torchscript("pose-projection.pt", lambda z: unit(quaternions(z)).reshape(-1, 84), 84)
