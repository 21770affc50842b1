"""Small PyTorch networks, and their files."""

from itertools import pairwise
from pathlib import Path

import torch
from torch import Tensor, nn


def dense(*sizes: int) -> nn.Sequential:
    layers = [layer for a, b in pairwise(sizes) for layer in (nn.Linear(a, b), nn.SiLU())]
    return nn.Sequential(*layers[:-1])


def export(model: nn.Module, file: Path, **example: Tensor) -> None:
    """Writes ONNX with a free batch size."""
    free = {name: {0: "batch"} for name in example}
    inputs = tuple(example.values())
    torch.onnx.export(model.eval(), inputs, str(file), input_names=list(example), dynamic_axes=free, verbose=False)
