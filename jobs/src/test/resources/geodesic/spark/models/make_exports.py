"""Writes the models of the folder exports/ as PyTorch does by default, with its results.

Run `python make_exports.py onnx` with PyTorch 2.16, onnx and onnxscript, and `python make_exports.py
torchscript` with PyTorch 2.15, the last that writes it. codes.npy holds what PyTorch gives for x.npy.
"""

import os
import sys
import zipfile
from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import TensorProto, helper
from torch import Tensor, nn

# Input channels, output channels, kernel, stride, groups, whether transposed, and the input's side.
LAYERS = [
    (100, 512, 4, 1, 1, True, 1),
    (20, 10, 4, 1, 1, False, 8),
    (3, 12, 4, 2, 1, False, 16),
    (12, 24, 4, 2, 1, False, 8),
    (24, 48, 3, 2, 1, False, 7),
    (1, 5, 5, 1, 1, False, 12),
    (17, 33, 1, 1, 1, False, 6),
    (64, 32, 3, 1, 1, False, 4),
    (36, 36, 3, 1, 36, False, 6),
    (36, 18, 3, 1, 2, False, 6),
    (48, 20, 4, 2, 1, True, 4),
    (10, 3, 3, 2, 1, True, 9),
    (130, 70, 2, 1, 1, False, 3),
]


class Sweep(nn.Module):
    """One output for each layer. The weights come from a formula, which keeps the file small."""

    def __init__(self) -> None:
        super().__init__()
        self.layers = LAYERS

    def forward(self, x: Tensor) -> list[Tensor]:
        outputs = []
        for inputs, count, kernel, stride, groups, transposed, side in self.layers:
            image = x[:, : inputs * side * side].reshape(-1, inputs, side, side)
            first, second = (inputs, count) if transposed else (count, inputs // groups)
            steps = torch.arange(first * second * kernel * kernel)
            weights = (steps * steps % 1009 - 504).float().reshape(first, second, kernel, kernel)
            if transposed:
                outputs.append(torch.conv_transpose2d(image, weights, None, [stride, stride]))
            else:
                outputs.append(torch.conv2d(image, weights, None, stride, 0, 1, groups))
        return outputs


def sweep_as_onnx() -> onnx.ModelProto:
    """The same layers node by node, as the exporter would store the weights."""
    nodes: list[onnx.NodeProto] = []

    def node(kind: str, *inputs: str, **attributes: object) -> str:
        name = f"{kind}{len(nodes)}"
        nodes.append(helper.make_node(kind, inputs, [name], **attributes))
        return name

    def one(value: int) -> str:
        return node("Constant", value_int=value)

    def many(*values: int) -> str:
        return node("Constant", value_ints=values)

    outputs = []
    for inputs, count, kernel, stride, groups, transposed, side in LAYERS:
        part = node("Slice", "x", many(0), many(inputs * side * side), many(1))
        image = node("Reshape", part, many(-1, inputs, side, side))
        first, second = (inputs, count) if transposed else (count, inputs // groups)
        steps = node("Range", one(0), one(first * second * kernel * kernel), one(1))
        whole = node("Sub", node("Mod", node("Mul", steps, steps), one(1009)), one(504))
        flat = node("Cast", whole, to=TensorProto.FLOAT)
        weights = node("Reshape", flat, many(first, second, kernel, kernel))
        kind = "ConvTranspose" if transposed else "Conv"
        name = node(kind, image, weights, strides=[stride, stride], group=groups)
        outputs.append(helper.make_tensor_value_info(name, TensorProto.FLOAT, None))
    x = helper.make_tensor_value_info("x", TensorProto.FLOAT, ["n", 1296])
    graph = helper.make_graph(nodes, "sweep", [x], outputs)
    return helper.make_model(graph, ir_version=8, opset_imports=[helper.make_opsetid("", 17)])


class Rounding(nn.Module):
    def __init__(self, inner: nn.Module) -> None:
        super().__init__()
        self.inner = inner

    def forward(self, x: Tensor) -> Tensor:
        return self.inner(x).bfloat16()


def network() -> nn.Module:
    torch.manual_seed(0)
    return nn.Sequential(nn.Linear(12, 32), nn.LayerNorm(32), nn.GELU(), nn.Linear(32, 3)).eval()


def save_script(name: str, module: torch.jit.ScriptModule) -> None:
    """Saves without the source locations that a trace records."""
    module.save(name)
    with zipfile.ZipFile(name) as archive:
        parts = {n: archive.read(n) for n in archive.namelist() if not n.endswith(".debug_pkl")}
    with zipfile.ZipFile(name, "w") as archive:
        for part, content in parts.items():
            archive.writestr(zipfile.ZipInfo(part), content)


def save_onnx(name: str, model: nn.Module, x: Tensor, **options: object) -> None:
    """Saves without the stack traces that the exporter records."""
    program = torch.onnx.export(model, (x,), **options)
    for node in program.model.graph:
        node.metadata_props.clear()
    program.save(name, external_data=True)


def write_torchscript(x: Tensor) -> None:
    save_script("traced.pt", torch.jit.trace(network(), x))
    save_script("half.pt", torch.jit.trace(network().half(), x.half()))
    save_script("bfloat16.pt", torch.jit.trace(network().bfloat16(), x.bfloat16()))
    save_script("bfloat16-output.pt", torch.jit.trace(Rounding(network()), x))
    save_script("convolutions.pt", torch.jit.script(Sweep()))


def write_onnx(x: Tensor) -> None:
    np.save("x.npy", x.numpy())
    np.save("codes.npy", network()(x).numpy())
    save_onnx("before-renaming.onnx", network(), x[:2])
    Path("before-renaming.onnx").rename("renamed.onnx")
    free = ({0: "batch"},)
    save_onnx("opset-23.onnx", network(), x, dynamic_shapes=free, opset_version=23)
    save_onnx("half.onnx", network().half(), x.half(), dynamic_shapes=free)
    save_onnx("bfloat16-output.onnx", Rounding(network()).eval(), x, dynamic_shapes=free)
    newest = onnx.load("opset-23.onnx")
    newest.ir_version = 13
    onnx.save(newest, "ir-13.onnx")
    for weights in Path().glob("*.data"):
        if weights.stat().st_size == 0:
            weights.unlink()
    onnx.save(sweep_as_onnx(), "convolutions.onnx")


def main() -> None:
    folder = Path(__file__).resolve().parent / "exports"
    folder.mkdir(exist_ok=True)
    os.chdir(folder)
    torch.set_grad_enabled(False)
    x = torch.randn(7, 12, generator=torch.Generator().manual_seed(1))
    {"onnx": write_onnx, "torchscript": write_torchscript}[sys.argv[1]](x)


if __name__ == "__main__":
    main()
