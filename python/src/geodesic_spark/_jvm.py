"""Runs commands and calls of the library in one child JVM, which lives as long as this process. `Bridge.java` is the other end."""

import atexit
import contextlib
import json
import os
import shutil
import subprocess
import tempfile
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from geodesic_spark import _launcher

_MARK = b"geodesic-bridge "
_COLUMNS = 100
_SHOWN_LOG_CHARACTERS = 3000


@dataclass
class Answer:
    """An exit code, and the fields and arrays with which the library has answered."""

    code: int = 0
    fields: dict[str, Any] = field(default_factory=dict)
    arrays: list[bytes] = field(default_factory=list)


class _Jvm:
    def __init__(self) -> None:
        environment = _launcher.environment()
        # The files that cross are local, so no cluster's settings may apply.
        environment.pop("SPARK_HOME", None)
        environment.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        self._folder = Path(tempfile.mkdtemp(prefix="geodesic-jvm-"))
        quoted = json.dumps(f"-Djava.io.tmpdir={self._folder}", ensure_ascii=False)
        environment["JDK_JAVA_OPTIONS"] = (
            f"{quoted} -Dgeodesic.columns={_COLUMNS} {environment.get('JDK_JAVA_OPTIONS', '')}"
        )
        self._log = tempfile.TemporaryFile(buffering=0)
        # In a session of its own, it does not get the Ctrl-C that is typed between two calls.
        self._process = subprocess.Popen(
            [*_launcher.COMMAND, "bridge"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if environment.get("GEODESIC_LOG") else self._log,
            cwd=self._folder,
            env=environment,
            start_new_session=True,
        )
        assert self._process.stdin and self._process.stdout
        self.requests, self._answers = self._process.stdin, self._process.stdout

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def _send(self, content: bytes | memoryview) -> None:
        """It bypasses the stream's buffer, which a forked process would write again."""
        left = memoryview(content)
        while left:
            left = left[os.write(self.requests.fileno(), left) :]

    def run(self, fields: dict[str, Any], arrays: Sequence[bytes | memoryview], show: Callable[[str], None]) -> Answer:
        # If the JVM has ended, its log says why.
        with contextlib.suppress(BrokenPipeError):
            self._send(json.dumps(fields | {"sizes": [len(array) for array in arrays]}).encode() + b"\n")
            for array in arrays:
                self._send(array)
        answer = Answer()
        for line in self._answers:
            stray, mark, text = line.partition(_MARK)
            self._log.write(stray)
            message = json.loads(text) if mark else None
            if isinstance(message, int):
                answer.code = message
                return answer
            if isinstance(message, dict):
                answer = Answer(fields=message, arrays=[self._answers.read(size) for size in message["sizes"]])
            elif message:
                show(message)
        code = self._process.wait()
        self._log.seek(0)
        lines = self._log.read().decode(errors="replace").splitlines()
        log = "\n".join(line for line in lines if "Picked up JDK_JAVA_OPTIONS" not in line)[-_SHOWN_LOG_CHARACTERS:]
        raise RuntimeError(f"Java ended with code {code}.\n{log}".strip())

    def kill(self) -> None:
        """Nothing is lost by that: all that the JVM writes is temporary."""
        self._process.kill()
        self._process.wait()
        for stream in (self.requests, self._answers, self._log):
            stream.close()
        shutil.rmtree(self._folder, ignore_errors=True)


_lock = threading.Lock()
_current: _Jvm | None = None


def run(fields: dict[str, Any], arrays: Sequence[bytes | memoryview], show: Callable[[str], None]) -> Answer:
    """Sends a request, hands each piece of its output to `show`, and returns its answer.

    Ctrl-C and any fault end the JVM, so that no work goes on unseen. The next call starts another.
    """
    global _current
    with _lock:
        if _current and not _current.is_alive():
            _stop()
        _current = _current or _Jvm()
        answer = None
        try:
            answer = _current.run(fields, arrays, show)
            return answer
        finally:
            if answer is None or answer.code not in (0, 2):
                _stop()


@atexit.register
def _stop() -> None:
    global _current
    jvm, _current = _current, None
    if jvm:
        jvm.kill()


def _leave_to_parent() -> None:
    """A forked process must neither speak to its parent's JVM nor keep it alive."""
    global _lock, _current
    if _current:
        _current.requests.close()
    _lock, _current = threading.Lock(), None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_parent)
