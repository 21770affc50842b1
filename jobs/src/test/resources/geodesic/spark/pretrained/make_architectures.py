"""Writes tiny models of further architectures with random weights, and the codes that their own libraries give.

Each network has only the outputs that optimum-cli exports for it. Run make_pretrained.py first, for the inputs.
"""

import json
import os
import tempfile
from pathlib import Path
from typing import Any

import timm.data
import tokenizers
import torch
import transformers
from make_pretrained import MODULES, NORMAL, POOLING, SIZE, write
from PIL import Image
from sentence_transformers import SentenceTransformer

TEXTS = ["the cat", " a dog ", "the dog sat on a cat " * 3, "cat"]
WORDS = ["<unk>", "<s>", "</s>", " ", *"the cat dog sat on a".split()]
SMALL = SIZE | {"intermediate_size": 8}
SQUARE = {"image_processor_type": "ViTImageProcessor", "resample": 2, "size": {"height": 8, "width": 8}, **NORMAL}


class Outputs(torch.nn.Module):
    """Gives some of a model's outputs."""

    def __init__(self, model: torch.nn.Module, inputs: list[str], outputs: list[str]) -> None:
        super().__init__()
        self.model, self.inputs, self.outputs = model, inputs, outputs

    def forward(self, *values: torch.Tensor) -> tuple[torch.Tensor, ...]:
        result = self.model(**dict(zip(self.inputs, values, strict=True)))
        return tuple(result[name] for name in self.outputs)


def save(name: str, model: torch.nn.Module, inputs: dict[str, torch.Tensor], outputs: list[str]) -> None:
    """A model of transformers gets its config.json too. Only the rows and the tokens of an input are free."""
    folder = Path(name)
    folder.mkdir(exist_ok=True)
    if isinstance(model, transformers.PreTrainedModel):
        model.config.save_pretrained(folder)
        model = Outputs(model, list(inputs), outputs)
    axes = {key: {0: f"{key}_rows"} | ({1: "tokens"} if value.ndim == 2 else {}) for key, value in inputs.items()}
    names = {"input_names": list(inputs), "output_names": outputs, "dynamic_axes": axes}
    torch.onnx.export(model.eval(), tuple(inputs.values()), folder / "model.onnx", dynamo=False, **names)


def tokenizer(**settings: Any) -> transformers.PreTrainedTokenizerFast:
    """Each blank is a token, so that stripping a text would change its code."""
    words = tokenizers.Tokenizer(tokenizers.models.WordLevel({word: i for i, word in enumerate(WORDS)}, "<unk>"))
    words.pre_tokenizer = tokenizers.pre_tokenizers.Split(" ", "isolated")
    words.post_processor = tokenizers.processors.TemplateProcessing("$A </s>", special_tokens=[("</s>", 2)])
    return transformers.PreTrainedTokenizerFast(tokenizer_object=words, pad_token="</s>", **settings)


def siglip(pixels: torch.Tensor) -> dict[str, torch.Tensor]:
    """One network of both halves, whose preprocessor is only in processor_config.json."""
    text = SMALL | {"vocab_size": len(WORDS), "max_position_embeddings": 12, "pad_token_id": 1}
    config = transformers.SiglipConfig(text_config=text, vision_config=SMALL | {"image_size": 8, "patch_size": 4})
    model = transformers.SiglipModel(config).eval()
    words = tokenizer(model_max_length=12, model_input_names=["input_ids"])
    inputs = {**words(TEXTS, padding="max_length", truncation=True, return_tensors="pt"), "pixel_values": pixels}
    save("siglip", model, inputs, ["logits_per_image", "logits_per_text", "text_embeds", "image_embeds"])
    words.save_pretrained("siglip")
    write(Path("siglip"), {"processor_config.json": {"image_processor": SQUARE}})
    return {"siglip-texts": model(**inputs).text_embeds, "siglip": model(**inputs).image_embeds}


def sentences(scratch: Path) -> dict[str, torch.Tensor]:
    """A model with a saved truncate_dim, and a prompt that is not its default."""
    model = transformers.BertModel(transformers.BertConfig(vocab_size=len(WORDS), max_position_embeddings=16, **SMALL))
    words = tokenizer(model_input_names=["input_ids", "attention_mask"])
    model.save_pretrained(scratch)
    save("truncated", model, dict(words(TEXTS[:2], padding=True, return_tensors="pt")), ["last_hidden_state"])
    for folder in scratch, Path("truncated"):
        words.save_pretrained(folder)
        files = {
            "modules.json": MODULES,
            POOLING: {"embedding_dimension": 8, "pooling_mode": "mean"},
            "sentence_bert_config.json": {"max_seq_length": 12},
            "config_sentence_transformers.json": {"truncate_dim": 5, "prompts": {"query": "on "}},
        }
        write(folder, files)
    loaded = SentenceTransformer(str(scratch))
    loaded.max_seq_length = 7
    return {"truncated": loaded.encode(TEXTS, prompt="on ", convert_to_tensor=True)}


def states(pixels: torch.Tensor) -> dict[str, torch.Tensor]:
    swin = {"embed_dim": 4, "depths": [1], "num_heads": [1], "window_size": 2, "initializer_range": 0.3}
    resnet = {"embedding_size": 4, "hidden_sizes": [8], "depths": [1], "layer_type": "basic"}
    vit = transformers.ViTConfig(image_size=8, patch_size=4, architectures=["ViTForImageClassification"], **SMALL)
    models = {
        "swin": transformers.SwinModel(transformers.SwinConfig(image_size=8, patch_size=4, **swin)),
        "resnet": transformers.ResNetModel(transformers.ResNetConfig(**resnet)),
        "vit": transformers.ViTModel(vit),
        "classifier": transformers.ResNetForImageClassification(transformers.ResNetConfig(num_labels=3, **resnet)),
    }
    outputs = {"vit": ["last_hidden_state", "pooler_output"], "classifier": ["logits"]}
    for name, model in models.items():
        save(name, model.eval(), {"pixel_values": pixels}, outputs.get(name, ["last_hidden_state"]))
        write(Path(name), {"preprocessor_config.json": SQUARE})
    return {
        "swin": models["swin"](pixels).pooler_output,
        "resnet": models["resnet"](pixels).pooler_output.flatten(1),
        "vit": models["vit"](pixels).last_hidden_state[:, 0],
        "classifier": models["classifier"](pixels).logits,
    }


def of_timm(images: list[Image.Image]) -> dict[str, torch.Tensor]:
    """A linear network is enough to show each pixel of timm's preprocessing."""
    settings = {"input_size": [3, 8, 8], "interpolation": "bicubic", "crop_pct": 0.7, "crop_mode": "center"}
    settings |= {"mean": NORMAL["image_mean"], "std": NORMAL["image_std"]}
    pixels = torch.stack([timm.data.create_transform(**settings)(image) for image in images])
    model = torch.nn.Sequential(torch.nn.Flatten(), torch.nn.Linear(3 * 8 * 8, 4))
    save("timm", model, {"x": pixels}, ["linear"])
    write(Path("timm"), {"config.json": {"num_classes": 10, "num_features": 4, "pretrained_cfg": settings}})
    return {"timm": model(pixels)}


if __name__ == "__main__":
    os.chdir(Path(__file__).resolve().parent)
    torch.manual_seed(0)
    torch.set_grad_enabled(False)
    pictures = [Image.open(path).convert("RGB") for path in sorted(Path("images").iterdir())]
    with tempfile.TemporaryDirectory() as temporary:
        write(Path(temporary), {"preprocessor_config.json": SQUARE})
        processor = transformers.AutoImageProcessor.from_pretrained(temporary, backend="pil")
        prepared = processor(pictures, return_tensors="pt").pixel_values
    with tempfile.TemporaryDirectory() as temporary:
        codes = siglip(prepared) | sentences(Path(temporary)) | states(prepared) | of_timm(pictures)
    Path("blanks.txt").write_text("\n".join(TEXTS) + "\n")
    Path("architectures.json").write_text(json.dumps({name: rows.tolist() for name, rows in codes.items()}))
