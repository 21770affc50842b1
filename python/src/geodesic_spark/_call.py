"""One call from Python: its temporary files, its commands, and what they print."""

import os
import re
import sys
import tempfile
import time
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from geodesic_spark import _jvm

_LOG_PAUSE_SECONDS = 10
_FILE_OPTIONS = {"decoder", "encoder", "mesh", "jars"}
_PACKAGE = str(Path(__file__).parent) + os.sep


def warn(message: str) -> None:
    """Warns at the line that called this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def _text(name: str, value: object) -> str:
    if isinstance(value, list | tuple | np.ndarray):
        return ",".join(_text(name, item) for item in value)
    # The JVM has another working folder.
    if name in _FILE_OPTIONS and isinstance(value, str | os.PathLike) and os.path.exists(value):
        return os.path.abspath(value)
    return str(value)


def arguments(options: dict[str, object]) -> list[str]:
    """The options that are not None, as a command line has them."""
    words = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool | np.bool_):
            words += [flag] if value else []
        elif value is not None:
            words.append(f"{flag}={_text(name, value)}")
    return words


class Call:
    """Commands and calls of the library, and a private folder that is removed at the end of a `with` block."""

    def __init__(self, verbose: int, columns: Sequence[str] = ()) -> None:
        """A warning calls the coordinates by the names of the `columns`, if there are any."""
        self._columns = columns
        self._verbose = verbose
        # The user has seen these before, so they are not repeated.
        self.known_warnings: Sequence[str] = ()
        self._directory: tempfile.TemporaryDirectory[str] | None = None
        self._printed = ""
        self._shown_at = time.monotonic()
        self._rewrites = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        if self._directory:
            self._directory.cleanup()

    @property
    def folder(self) -> Path:
        """It is made when first needed."""
        self._directory = self._directory or tempfile.TemporaryDirectory(prefix="geodesic-")
        return Path(self._directory.name)

    def arrays(self, name: str, **arrays: NDArray[Any] | None) -> Path:
        """Writes the arrays that are given into one file, which messages call by the name."""
        path = self.folder / f"{name}.npz"
        given: dict[str, Any] = {key: array for key, array in arrays.items() if array is not None}
        np.savez(path, **given)
        return path

    def run(self, command: str, *operands: Path, **options: object) -> None:
        """Runs a command with the options that are not None."""
        self._request({"command": [command, *map(str, operands), *arguments(options)]}, [])

    def ask(self, name: str, arrays: Sequence[bytes | NDArray[Any]], **fields: object) -> _jvm.Answer:
        """Calls the library, with no Spark job and no file. Numbers cross as float64."""
        contents = [
            it if isinstance(it, bytes) else np.ascontiguousarray(it, "<f8").ravel().data.cast("B") for it in arrays
        ]
        return self._request({"call": name, **fields}, contents)

    def _request(self, fields: dict[str, Any], arrays: Sequence[bytes | memoryview]) -> _jvm.Answer:
        """Its warnings and its failure become Python's."""
        self._printed = ""
        answer = _jvm.run(fields, arrays, self._show)
        if answer.code != 0:
            message = ("\n" + self._printed).partition("\ngeodesic: ")[2].strip()
            message = re.sub(r" See `geodesic [a-z]+ --help`\.$", "", message)
            raise ValueError(message) if answer.code == 2 else RuntimeError(self._printed.strip())
        for line in self._printed.splitlines():
            if line.startswith("Warning: ") and line.removeprefix("Warning: ") not in self.known_warnings:
                warn(re.sub(r"'z\[(\d+)]'", self._column, line.removeprefix("Warning: ")))
        return answer

    def _column(self, coordinate: re.Match[str]) -> str:
        return repr(self._columns[int(coordinate[1])]) if len(self._columns) else coordinate[0]

    def _show(self, text: str) -> None:
        if not text.startswith("\r"):
            if self._directory:
                text = re.sub(re.escape(f"{self.folder}/") + r"(\w+)(\.np[yz]|\.parquet)?", r"\1", text)
            self._printed += text
            if self._verbose > 1:
                print(text, end="", file=sys.stderr, flush=True)
        elif self._verbose and self._rewrites:
            print(text, end="", file=sys.stderr, flush=True)
        elif self._verbose and text.strip() and time.monotonic() - self._shown_at >= _LOG_PAUSE_SECONDS:
            self._shown_at = time.monotonic()
            print(text.strip(), file=sys.stderr, flush=True)
