"""How the child JVM ends. These tests come after those that share it, since another takes long to start."""

import io
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest
from manual import SPHERE_MODEL

from geodesic_spark import Geodesics, _jvm


class ImpatientTerminal(io.StringIO):
    """Raises what Ctrl-C does, when it is shown some progress."""

    def isatty(self) -> bool:
        return True

    def write(self, text: str) -> int:
        if "Training" in text:
            raise KeyboardInterrupt
        return super().write(text)


def quarter_circle() -> float:
    return Geodesics.load(SPHERE_MODEL).distances([[1, 0, 0], [0, 1, 0]])[0, 1]


def test_ctrl_c_ends_the_work_and_the_next_call_starts_again(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    quarter_circle()
    jvm = _jvm._current
    (scratch := tmp_path / "a temporary folder").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(sys, "stderr", ImpatientTerminal())
        Geodesics().fit(np.random.default_rng(0).normal(size=(300, 2))).project([[0, 0]])
    assert not jvm.is_alive() and not any(scratch.iterdir())

    with monkeypatch.context() as patch, pytest.raises(RuntimeError, match="no Java found"):
        patch.setenv("JAVA_HOME", str(tmp_path))
        quarter_circle()
    assert quarter_circle() == pytest.approx(np.pi / 2, abs=0.01)


def test_the_jvm_ends_when_its_parent_does() -> None:
    quarter_circle()
    _jvm._current.requests.close()
    assert _jvm._current._process.wait() == 0
