"""Raw texts, images and pixels go in, and come out again."""

import itertools
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from manual import RESOURCES, ROOT, SPHERE_MODEL
from numpy.testing import assert_allclose
from PIL import Image

from geodesic_spark import GeodesicOversampler, Geodesics

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MODELS = RESOURCES / "pretrained"
CODES = json.loads((MODELS / "codes.json").read_text())


def test_texts_are_encoded_as_their_library_does_and_come_back_as_texts() -> None:
    texts = pd.Series([" ".join(words) for words in itertools.product(["the", "cat", "sat", "dog"], repeat=3)])
    labels = np.where(texts.str.startswith("cat"), "cat", "other")
    sampler = GeodesicOversampler(Geodesics(encoder=MODELS / "text", steps=20, width=8))
    more, classes = sampler.fit_resample(texts, labels)
    assert list(more.str.startswith("cat")) == list(classes == "cat") and sum(classes == "cat") == 48

    sampler.geodesics_.save("texts")
    loaded = Geodesics.load("texts")
    assert_allclose(loaded.encode(["The cat sat", "a dog"]), CODES["text"][0]["codes"][:2], atol=1e-5)
    nodes = np.stack([loaded.points_[[5, 9]] + 1e-6, np.full((2, 8), np.nan)])
    assert loaded.decode(nodes).tolist() == [[texts[5], texts[9]], [None, None]]
    with pytest.raises(ValueError, match="Row 1 of X is ' '"):
        loaded.kneighbors(["a", " "])


def test_images_may_be_paths_bytes_or_those_of_pillow() -> None:
    files = sorted((MODELS / "images").iterdir())
    geodesics = Geodesics.load(SPHERE_MODEL).set_params(encoder=MODELS / "image")
    codes = geodesics.encode([files[0], files[1].read_bytes(), Image.open(files[2])])
    assert_allclose(codes, CODES["image"][0]["codes"], atol=5e-3)


def test_a_pca_is_fitted_once_and_decodes_to_the_shape_of_the_rows() -> None:
    random = np.random.default_rng(0)
    images = (random.normal(size=(80, 2)) @ random.normal(size=(2, 12))).reshape(80, 3, 4)
    Geodesics(encoder="pca:2", steps=1, width=8).fit(images).save("pca")
    loaded = Geodesics.load("pca")
    assert_allclose(loaded.decode(loaded.encode(images[:3])), images[:3], atol=1e-5)


def test_points_are_projected_onto_the_sphere() -> None:
    assert_allclose(Geodesics.load(SPHERE_MODEL).project([[0, 0.612, 0.816]]), [[0, 0.6, 0.8]], atol=5e-3)


def test_format_two_still_opens() -> None:
    folder = shutil.copytree(ROOT / "python-tests/saved-v2", Path("two"))
    shutil.copytree(SPHERE_MODEL, folder, dirs_exist_ok=True)
    assert list(Geodesics.load(folder).decode([[0, 0.1, 0.9], [1, 0, 0]])) == ["north", "east"]
