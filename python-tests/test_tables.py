"""Files as pandas, pyarrow, datasets, SciPy and scikit-learn write them, and labels as Python users have them."""

import csv
import warnings
from pathlib import Path

import datasets
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
import scipy.sparse
from manual import RESOURCES
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist
from sklearn.datasets import dump_svmlight_file

from geodesic_spark import Geodesics
from geodesic_spark._call import Call
from geodesic_spark._labels import Labels

X = np.random.default_rng(0).normal(size=(12, 4)) * (np.arange(48).reshape(12, 4) % 3 > 0)
FRAME = pd.DataFrame({"embedding": list(X)})


def encoded(name: str, **options: object) -> pd.DataFrame:
    """The table that a full PCA makes of an input, whose distances must be those of X."""
    output = Path(f"{name}-points").resolve()
    with Call(verbose=0) as call:
        call.run("encode", input=Path(name).resolve(), encoder="pca:4", output=output, overwrite=True, **options)
    points = pd.read_parquet(output).sort_values("id")
    assert_allclose(pdist(np.stack(points.z)), pdist(X), atol=1e-5)
    return points


def test_sparse_matrices_are_read_as_their_rows() -> None:
    for kind in "csr", "csc", "coo":
        scipy.sparse.save_npz(f"{kind}.npz", scipy.sparse.csr_array(X).asformat(kind))
        encoded(f"{kind}.npz")
    scipy.io.mmwrite("x.mtx", scipy.sparse.coo_array(X))
    encoded("x.mtx")
    dump_svmlight_file(X, np.arange(12), "x.txt", comment="twelve rows")
    assert list(encoded("x.txt").label) == list(range(12))
    scipy.sparse.save_npz("bsr.npz", scipy.sparse.bsr_array(X))
    with pytest.raises(ValueError, match="sparse array of SciPy in the format 'bsr'"):
        encoded("bsr.npz")


def test_ids_are_the_index_that_pandas_shows() -> None:
    Path("slices").mkdir()
    sliced = FRAME.set_axis(pd.RangeIndex(100, 124, 2))
    sliced[:5].to_parquet("slices/b.parquet")
    sliced[5:].to_parquet("slices/a.parquet")
    assert list(encoded("slices").id) == list(sliced.index)
    # The range of the whole table stays in the metadata of its part.
    pq.write_table(pa.Table.from_pandas(pd.concat([FRAME] * 2).set_axis(pd.RangeIndex(5, 29)))[:12], "cut.parquet")
    assert list(encoded("cut.parquet").id) == list(pd.read_parquet("cut.parquet").index) == list(range(12))


def test_columns_that_pyarrow_added_to_our_output_are_read() -> None:
    FRAME.assign(gone=1, n=np.arange(12)).to_parquet("first.parquet")
    encoded("first.parquet")
    table = pq.read_table("first.parquet-points").sort_by("id").drop_columns(["id", "gone"])
    table = table.set_column(1, "n", table["n"].cast(pa.string()))
    table = table.append_column("id", pa.array(range(50, 62))).append_column("label", pa.array(["a", "b"] * 6))
    assert b"org.apache.spark.sql.parquet.row.metadata" in table.schema.metadata
    pq.write_table(table, "extended.parquet")
    points = encoded("extended.parquet")
    assert list(points.columns) == ["id", "z", "n", "label"]
    assert list(points.iloc[11].drop("z")) == [61, "11", "b"]


def test_partition_values_are_decoded() -> None:
    places = ["café", "100% 北京/a+b"] * 6
    FRAME.assign(id=range(12), place=places).to_parquet("parts", partition_cols=["place"])
    assert list(encoded("parts").place) == places


def test_minus_one_of_a_class_label_is_no_label_even_beside_two_classes() -> None:
    table = datasets.Dataset.from_dict({"embedding": X, "label": [-1, 0, 1] * 4})
    table.cast_column("label", datasets.ClassLabel(names=["no", "yes"])).to_parquet("classes.parquet")
    assert_allclose(encoded("classes.parquet").label, [np.nan, 0, 1] * 4)


def test_the_vector_in_a_list_of_one_response_is_read_and_none_is_lost() -> None:
    rows = [{"response": {"body": {"data": [{"index": 0, "embedding": list(x)}], "tags": ["a", "b"]}}} for x in X]
    pq.write_table(pa.Table.from_pylist(rows), "batch.parquet")
    assert list(encoded("batch.parquet")["response.body.tags"].iloc[0]) == ["a", "b"]
    rows[3]["response"]["body"]["data"] *= 2
    pq.write_table(pa.Table.from_pylist(rows), "batch.parquet")
    with pytest.raises(ValueError, match="row 4.*several entries"):
        encoded("batch.parquet")


def test_dummy_columns_in_parquet_are_asked_about() -> None:
    dummies = pd.get_dummies(np.arange(12) % 5 + 1, prefix="ward", dtype=float)
    pd.DataFrame(X, columns=list("abcd")).join(dummies).to_parquet("dummies.parquet")
    with pytest.raises(ValueError, match="only 0 and 1.*--columns"):
        encoded("dummies.parquet")


def test_python_takes_the_same_labels_for_missing_as_the_commands() -> None:
    with open(RESOURCES / "labels/cases.csv") as file:
        for case in csv.DictReader(file, delimiter=";"):
            y = case["labels"].split()
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                labels = Labels(y, len(y), needs_unlabelled=case["needs_unlabelled"] == "true")
            assert sorted(np.array(y)[labels.codes < 0]) == case["marks"].split(), case
            assert len(caught) == int(case["warnings"]), case


@pytest.mark.filterwarnings("ignore:.*(separate pieces|drawn again)")
def test_a_model_keeps_the_names_of_a_data_frames_columns_for_the_commands() -> None:
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"dose": random.uniform(size=200), "smoker": random.integers(0, 2, 200)})
    geodesics = Geodesics(steps=50, missing_labels=[]).fit(frame)
    with pytest.warns(UserWarning, match="only 0 and 1 in 'smoker'"):
        assert set(geodesics.augment(frame, np.arange(200) % 4 - 1, 20)[1]) == {-1, 0, 1, 2}
    geodesics.save("named")
    frame.rename(columns={"dose": "smoker", "smoker": "age"}).to_csv("other.csv", index=False)
    paths = {name: Path(path).resolve() for name, path in {"model": "named", "points": "other.csv"}.items()}
    with Call(verbose=0) as call, pytest.raises(ValueError, match="where dose, smoker are expected"):
        call.run("project", output=call.folder / "projected", **paths)
    Path("named/python.json").unlink()
    assert list(Geodesics.load("named").feature_names_in_) == ["dose", "smoker"]
