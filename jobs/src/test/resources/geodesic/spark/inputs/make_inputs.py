"""Writes the folder libraries/ as pandas, pyarrow, datasets, DuckDB, NumPy, safetensors and Pillow do.

Row r of each table is the point (r + 0.5, -r, 0.25), for r from 0 to 3.
"""

import datetime
import decimal
import io
import os
import uuid
from pathlib import Path

import datasets
import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import safetensors.torch
import torch
from PIL import Image, ImageOps

X = np.array([[r + 0.5, -r, 0.25] for r in range(4)], dtype="float32")
WORDS = ["cat", "été", "dog", "cat"]
BESIDE = {"year": [2000, 2001, 2002, 2003], "score": [0.1, 0.2, 0.3, 0.4]}
MOMENT = datetime.datetime(2024, 5, 6, 7, 8, 9)


def write_pandas() -> None:
    table = pd.DataFrame({"embedding": list(X), "label": pd.Categorical(WORDS), **BESIDE})
    table["at"] = pd.Timestamp(MOMENT, tz="UTC")
    table["took"] = pd.Timedelta(seconds=1)
    table["span"] = pd.interval_range(0, 4)
    table["nothing"] = None
    table.to_parquet("pandas.parquet")
    table[["embedding", "label", *BESIDE]].to_csv("pandas.csv")
    table[["embedding", "label", *BESIDE]].to_json("pandas.jsonl", orient="records", lines=True)
    pd.DataFrame(X).to_json("pandas-default.json")
    pd.DataFrame({"v": [str(row) for row in X.tolist()], **BESIDE}).to_parquet("strings.parquet")
    pd.DataFrame({"embedding": [row.tobytes() for row in X], **BESIDE}).to_parquet("bytes.parquet")
    pd.DataFrame(X.astype("float16"), columns=["z0", "z1", "z2"]).to_parquet("half-columns.parquet")
    pd.Series(WORDS, name="kind").to_csv("labels.csv")


def write_pyarrow() -> None:
    half = pa.FixedSizeListArray.from_arrays(pa.array(X.astype("float16").ravel()), 3)
    columns = {
        "id": pa.array([uuid.UUID(int=r).bytes for r in range(4)], pa.uuid()),
        "embedding": half,
        "price": pa.array([decimal.Decimal("-1.50")] * 4, pa.decimal128(5, 2)),
        "huge": pa.array([decimal.Decimal("2.5")] * 4, pa.decimal256(50, 1)),
        "day": [MOMENT.date()] * 4,
        "clock": [MOMENT.time()] * 4,
        "at": pa.array([MOMENT] * 4, pa.timestamp("ms", "UTC")),
        "count": pa.array([2**32 - 1] * 4, pa.uint32()),
        "tags": pa.array([[("a", 1)], None, [], [("b", None)]], pa.map_(pa.string(), pa.int32())),
        "Day": [None] * 4,
    }
    pq.write_table(pa.table(columns), "types.parquet", row_group_size=3)
    pq.write_to_dataset(pa.table({"z": half, "site": [1, 1, 2, 2]}), "parts", ["site"], basename_template="{i}.parquet")
    nested = [{"text": row, "model": {"name": "m"}} for row in X.tolist()]
    meta = [{"key": f"k{r}", "class": r % 2} for r in range(4)]
    pq.write_table(pa.table({"vector": nested, "meta": meta, **BESIDE}), "nested.parquet")
    tensors = pa.FixedShapeTensorArray.from_numpy_ndarray(X)
    pq.write_table(pa.table({"t": tensors}), "tensor.parquet", compression="lz4", data_page_version="2.0")


def png(pixels: np.ndarray) -> bytes:
    file = io.BytesIO()
    Image.fromarray(pixels.astype("uint8")).save(file, "PNG")
    return file.getvalue()


def write_datasets() -> None:
    table = datasets.Dataset.from_dict({"text": WORDS, "embedding": X, **BESIDE})
    table.to_parquet("datasets.parquet")
    table.to_csv("datasets.csv")
    table.save_to_disk("datasets-on-disk")
    files = [png(np.array([[51 * r, 255]])) for r in range(3)] + [b"damaged"]
    images = datasets.Dataset.from_dict({"image": [{"bytes": file, "path": None} for file in files], **BESIDE})
    images.cast_column("image", datasets.Image(decode=False)).to_parquet("images.parquet")


def write_duckdb() -> None:
    duckdb.sql("""create table t as select r id, [r + 0.5, -r, 0.25]::float[3] embedding, r::hugeint big,
        '00000000-0000-0000-0000-000000000001'::uuid u, interval 1 day took, time '07:08:09' clock,
        '{"a": 1}'::json j, 'x'::enum('x') e, [timestamp_ns '2024-05-06'] moments from range(4) s(r)""")
    for name in ["duckdb.parquet", "duckdb.csv", "duckdb.jsonl"]:
        duckdb.sql(f"copy t to '{name}'")
    duckdb.sql("copy (select r + 0.5 x, -r::decimal(30, 2) y, 0.25 z from range(4) s(r)) to 'decimals.parquet'")


def write_arrays() -> None:
    np.savez("arrays.npz", X=X, y=[7, 8, 9, 7], ids=["a", "b", "c", "d"], notes=np.array([{}]), mean=X.mean(0))
    np.savez_compressed("packed.npz", np.asfortranarray(X))
    np.savez("splits.npz", x_train=X, y_train=[1.0, 2, 3, 4], x_test=X[:2], y_test=[5, 6])
    np.save("points.npy", X)
    np.save("labels.npy", WORDS)
    tensors = {"embeddings": torch.tensor(X).bfloat16(), "labels": torch.tensor([7, 8, 9, 7])}
    safetensors.torch.save_file(tensors, "bfloat16.safetensors", {"by": "test"})


def write_turned_images() -> None:
    """Each N.png is stored with the EXIF orientation N, and each N-upright.png is what Pillow makes of it."""
    Path("turned").mkdir(exist_ok=True)
    for code in range(1, 9):
        exif = Image.Exif()
        exif[0x0112] = code
        Image.fromarray(np.arange(6, dtype="uint8").reshape(2, 3)).save(f"turned/{code}.png", exif=exif)
        ImageOps.exif_transpose(Image.open(f"turned/{code}.png")).save(f"turned/{code}-upright.png", exif=b"")


if __name__ == "__main__":
    folder = Path(__file__).resolve().parent / "libraries"
    folder.mkdir(exist_ok=True)
    os.chdir(folder)
    for write in [write_pandas, write_pyarrow, write_datasets, write_duckdb, write_arrays, write_turned_images]:
        write()
