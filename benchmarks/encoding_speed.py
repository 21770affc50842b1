"""`encode` on texts, beside ONNX Runtime from Python. Both are whole processes, from a CSV file to a Parquet file."""

import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from bench import Bench

DIALOGUES, ENCODER = "dstc8-schema-guided-dialogue/train", "all-MiniLM-L6-v2"
TEXTS, TRIAL_TEXTS, BATCHES = 100_000, 4000, (8, 16, 32, 64, 128)


def encode_in_python(model: Path, source: Path, output: Path, batch: int) -> None:
    """Sorts all texts by their length, so that no batch needs much padding. It needs tokenizers 1 or newer."""
    import onnxruntime
    from tokenizers import Tokenizer, Truncation

    table = pd.read_csv(source, keep_default_na=False)
    tokenizer = Tokenizer.from_file(str(model / "tokenizer.json")).compile()
    encodings = tokenizer.encode_batch(table.text.tolist(), padding=None, truncation=Truncation(max_length=256))
    tokens = [one.ids for one in encodings]
    order = np.argsort([len(one) for one in tokens], kind="stable")
    session = onnxruntime.InferenceSession(model / "onnx/model.onnx")
    codes = []
    for first in range(0, len(order), batch):
        some = [tokens[row] for row in order[first : first + batch]]
        ids = np.array([one + [0] * (len(some[-1]) - len(one)) for one in some])
        mask = (ids > 0).astype(np.int64)
        states = session.run(None, {"input_ids": ids, "attention_mask": mask, "token_type_ids": 0 * ids})[0]
        sums = np.einsum("btd,bt->bd", states, mask.astype(np.float32))
        codes.append(sums / np.linalg.norm(sums, axis=1, keepdims=True))
    table.assign(z=list(np.concatenate(codes)[np.argsort(order)])).to_parquet(output)


def python_seconds(bench: Bench, model: Path, source: str, batch: int) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, __file__, model, source, "rival.parquet", str(batch)], cwd=bench.folder, check=True)
    return time.perf_counter() - began


def compare(bench: Bench, clones: Path) -> None:
    files, model = sorted((clones / DIALOGUES).glob("dialogues_*.json")), clones / ENCODER
    turns = (turn for file in files for dialogue in json.loads(file.read_text()) for turn in dialogue["turns"])
    texts = pd.DataFrame({"text": [turn["utterance"] for turn in turns if turn["speaker"] == "USER"][:TEXTS]})
    texts.to_csv(bench.folder / "texts.csv", index_label="id")
    texts[:TRIAL_TEXTS].to_csv(bench.folder / "few-texts.csv", index_label="id")
    batch = min(BATCHES, key=lambda size: python_seconds(bench, model, "few-texts.csv", size))
    rival = python_seconds(bench, model, "texts.csv", batch)
    ours = bench.run("encode", "--input", "texts.csv", "--text-column", "text", "--encoder", model)
    theirs = np.stack(list(pd.read_parquet(bench.folder / "rival.parquet").z))
    cosine = np.einsum("nd,nd->n", ours.column("z", "id"), theirs).min()
    header = ["texts", "`encode`", "ONNX Runtime from Python", "its best batch", "least cosine between them"]
    bench.table(
        "Encoding texts",
        header,
        [[f"{len(texts):,}", f"{ours.seconds:.0f} s", f"{rival:.0f} s", batch, f"{cosine:.6f}"]],
    )


if __name__ == "__main__":
    encode_in_python(Path(sys.argv[1]), Path(sys.argv[2]), Path(sys.argv[3]), int(sys.argv[4]))
