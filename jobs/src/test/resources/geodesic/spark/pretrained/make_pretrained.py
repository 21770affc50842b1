"""Writes two tiny models with random weights, and the codes that their own libraries give.

Each case in codes.json names the files in which it differs from the model's folder.
"""

import json
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import torch
import transformers
from PIL import Image
from sentence_transformers import SentenceTransformer

TEXTS = ["The cat sat", "a dog", 'a "dog",\nthe Cat', "# 1 été 😀", "the dog sat on a cat " * 5, "cats"]
WORDS = "[PAD] [UNK] [CLS] [SEP] [MASK] the cat dog sat on a ##s ete , 1".split()
SIZE = {"hidden_size": 8, "num_hidden_layers": 1, "num_attention_heads": 2, "initializer_range": 0.3}
MODULES = [
    {"idx": i, "name": str(i), "path": path, "type": f"sentence_transformers.models.{kind}"}
    for i, (kind, path) in enumerate([("Transformer", ""), ("Pooling", "1_Pooling"), ("Normalize", "2_Normalize")])
]
POOLING = "1_Pooling/config.json"
PREPROCESSOR = "preprocessor_config.json"
NORMAL = {"image_mean": [0.4, 0.5, 0.6], "image_std": [0.2, 0.3, 0.4], "do_normalize": True}


def write(folder: Path, files: dict[str, Any]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(json.dumps(content))


def export(model: torch.nn.Module, inputs: dict[str, torch.Tensor], axes: dict[int, str], folder: Path) -> None:
    """Saves without the stack traces that the exporter records."""
    outputs = ["last_hidden_state", "pooler_output"]
    shapes = {name: axes for name in inputs}
    program = torch.onnx.export(model, (), kwargs=inputs, dynamic_shapes=shapes, output_names=outputs)
    for node in program.model.graph:
        node.metadata_props.clear()
    program.model.graph.metadata_props.clear()
    (folder / "onnx").mkdir(parents=True, exist_ok=True)
    program.save(folder / "onnx/model.onnx")


def text_cases(scratch: Path) -> list[dict[str, Any]]:
    pd.DataFrame({"label": range(len(TEXTS)), "text": TEXTS}).to_csv("texts.csv", index=False)
    config = transformers.BertConfig(vocab_size=len(WORDS), intermediate_size=8, max_position_embeddings=16, **SIZE)
    model = transformers.BertModel(config).eval()
    model.save_pretrained(scratch)
    tokenizer = transformers.BertTokenizer(vocab={word: i for i, word in enumerate(WORDS)})
    tokenizer.save_pretrained(scratch)
    usual = {
        "modules.json": MODULES,
        "sentence_bert_config.json": {"max_seq_length": 12},
        POOLING: {"word_embedding_dimension": 8, "pooling_mode_mean_tokens": True},
    }
    write(scratch, usual)
    shutil.copytree(scratch, "text", ignore=shutil.ignore_patterns("*.safetensors"), dirs_exist_ok=True)
    example = tokenizer(TEXTS[:3], padding=True, return_tensors="pt")
    export(model, dict(example), {0: "batch", 1: "tokens"}, Path("text"))

    modes = ["max", "cls", "mean_sqrt_len_tokens", "weightedmean", "lasttoken"]
    cases: list[dict[str, Any]] = []
    for files in [
        {},
        {"modules.json": MODULES[:2], POOLING: {"embedding_dimension": 8, "pooling_mode": modes}},
        {"config_sentence_transformers.json": {"prompts": {"q": "the dog, "}, "default_prompt_name": "q"}},
    ]:
        write(scratch, usual | files)
        cases.append({"files": files, "codes": SentenceTransformer(str(scratch)).encode(TEXTS).tolist()})
    tokens = tokenizer(TEXTS, padding=True, truncation=True, max_length=16, return_tensors="pt")
    bare = {"modules.json": None, "sentence_bert_config.json": None}
    return [*cases, {"files": bare, "codes": model(**tokens).pooler_output.tolist()}]


def image_cases(scratch: Path) -> list[dict[str, Any]]:
    Path("images").mkdir(exist_ok=True)
    random = np.random.default_rng(0)
    for i, shape in enumerate([(23, 37, 3), (30, 17, 3), (5, 6)]):
        Image.fromarray(random.integers(0, 256, shape, dtype="uint8")).save(f"images/{i}.png")
    images = [Image.open(path).convert("RGB") for path in sorted(Path("images").iterdir())]
    np.save("first-image.npy", np.array(images[0])[None])
    model = transformers.Dinov2Model(transformers.Dinov2Config(image_size=8, patch_size=4, **SIZE)).eval()
    export(model, {"pixel_values": torch.rand(2, 3, 8, 8)}, {0: "batch"}, Path("image"))

    crop = {"size": {"shortest_edge": 11}, "crop_size": {"height": 8, "width": 8}, "do_center_crop": True}
    cases: list[dict[str, Any]] = []
    for settings in [
        {"image_processor_type": "BitImageProcessor", "resample": 3, **crop, **NORMAL},
        {"image_processor_type": "ViTImageProcessor", "resample": 2, "size": 8, **NORMAL},
        {"image_processor_type": "ConvNextImageProcessor", "resample": 1, "size": 8, "crop_pct": 0.8, **NORMAL},
    ]:
        write(scratch, {PREPROCESSOR: settings})
        processor = transformers.AutoImageProcessor.from_pretrained(scratch, backend="pil")
        codes = model(**processor(images, return_tensors="pt")).pooler_output
        cases.append({"files": {PREPROCESSOR: settings}, "codes": codes.tolist()})
    write(Path("image"), cases[0]["files"])
    return cases


if __name__ == "__main__":
    os.chdir(Path(__file__).resolve().parent)
    torch.manual_seed(0)
    torch.set_grad_enabled(False)
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        write(Path(), {"codes.json": {"text": text_cases(Path(one)), "image": image_cases(Path(other))}})
