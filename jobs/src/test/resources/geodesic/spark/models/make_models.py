"""Writes the tiny models of this folder: `python make_models.py`, with torch and onnx installed.

Most compute code[k] = sum over i of (i + 1) ** k * x[i], for k = 0 and 1, of twelve values in the
order in which they arrive. The tests know that formula, so a scrambled row shows.
"""

import os
import zipfile
from pathlib import Path
from typing import Dict, Optional, Sequence, Tuple

import onnx
import torch
from torch import Tensor, nn


class Flat(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("weights", torch.stack([torch.ones(12), torch.arange(1.0, 13)], 1))

    def forward(self, x: Tensor) -> Tensor:
        return x @ self.weights


class Flattening(Flat):
    def forward(self, x: Tensor) -> Tensor:
        return x.flatten(1).float() @ self.weights


class Unbatched(Flat):
    def forward(self, x: Tensor) -> Tensor:
        return x.reshape(1, -1) @ self.weights


class Mixing(Flat):
    """Right for one row, and of the right shape but wrong for more."""

    def forward(self, x: Tensor) -> Tensor:
        return x.cumsum(0) @ self.weights


class Variational(Flat):
    def forward(self, x: Tensor) -> Tuple[Tensor, Tensor, Tensor]:
        mean = x @ self.weights
        return mean + torch.randn_like(mean), mean, -mean


class VarianceFirst(Flat):
    def forward(self, x: Tensor) -> Tuple[Tensor, Tensor]:
        mean = x @ self.weights
        return -mean, mean


class TwoInputs(Flat):
    def forward(self, x: Tensor, y: Tensor) -> Tensor:
        return (x + y) @ self.weights


def convolution() -> nn.Module:
    layer = nn.Conv2d(3, 2, 2, bias=False)
    layer.weight.data = Flat().weights.T.reshape(2, 3, 2, 2).contiguous()
    return layer


def export(
    name: str,
    model: nn.Module,
    example: Tensor,
    free_axes: Sequence[int] = (0,),
    outputs: Optional[Sequence[str]] = None,
) -> None:
    axes: Dict[int, str] = {axis: f"n{axis}" for axis in free_axes}
    torch.onnx.export(model, example, name, input_names=["x"], output_names=outputs, dynamic_axes={"x": axes})


def trace(name: str, model: nn.Module, example: Tensor) -> None:
    """Saves without the source locations that a trace records."""
    torch.jit.trace(model.eval(), example, check_trace=False).save(name)
    with zipfile.ZipFile(name) as archive:
        parts = {n: archive.read(n) for n in archive.namelist() if not n.endswith(".debug_pkl")}
    with zipfile.ZipFile(name, "w") as archive:
        for part, content in parts.items():
            archive.writestr(zipfile.ZipInfo(part), content)


def main() -> None:
    os.chdir(Path(__file__).parent)
    row = torch.zeros(1, 12)
    image = torch.zeros(1, 3, 2, 2)
    export("flat.onnx", Flat(), row)
    export("batch-1.onnx", Flat(), row, free_axes=())
    export("batch-4.onnx", Flat(), torch.zeros(4, 12), free_axes=())
    export("no-batch.onnx", Flat(), torch.zeros(12), free_axes=())
    export("double.onnx", Flat().double(), row.double())
    export("bytes.onnx", Flattening(), row.byte())
    export("symbolic.onnx", convolution(), image, free_axes=(0, 2, 3))
    export("channels-last.onnx", Flattening(), torch.zeros(1, 2, 2, 3))
    export("variance-first.onnx", VarianceFirst(), row, outputs=["log_var", "z_mean"])
    torch.onnx.export(TwoInputs(), (row, row), "two-inputs.onnx", input_names=["x", "y"])
    Path("external.onnx.data").unlink(missing_ok=True)
    external = onnx.load("flat.onnx")
    onnx.save(
        external,
        "external.onnx",
        save_as_external_data=True,
        location="external.onnx.data",
        size_threshold=0,
    )
    trace("flat.pt", Flat(), row)
    trace("double.pt", Flat().double(), row.double())
    trace("convolution.pt", convolution(), image)
    trace("unbatched.pt", Unbatched(), row)
    trace("mixing.pt", Mixing(), row)
    trace("variational.pt", Variational(), row)
    torch.save(Flat().state_dict(), "state-dict.pt")


if __name__ == "__main__":
    main()
