"""A command on a cluster of JVMs on this machine, whose driver and executors can be killed."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from time import monotonic, sleep

from bench import ROOT

CORES = 2
# Jobs plan their chunks for this many cores, so that there are many moments between two of them.
PLANNED_CORES = 32
# These JVMs end before the optimising compiler would pay, and most of their life is loading classes.
QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
POLL_SECONDS = 0.01
# Only there to end a run that hangs.
PATIENCE_SECONDS = 600


class Job:
    """All the runs that write one output. A save is a chunk or a checkpoint that has appeared in it."""

    def __init__(
        self, folder: Path, output: str, words: list[object], settings: dict[str, int], executors: int = 2
    ) -> None:
        self.output, self.given_up, self.saves_at_start = folder / output, 0, 0
        self._log, self._scratch = folder / f"{output}.log", folder / f"{output}.tmp"
        self._seen: set[str] = set()
        self._killed: set[int] = set()
        config = folder / f"{output}.conf"
        settings = {"spark.default.parallelism": PLANNED_CORES} | settings
        config.write_text("".join(f"{name} = {value}\n" for name, value in settings.items()))
        master = f"local-cluster[{executors},{CORES // executors},1024]"
        flag = "--model" if words[0] == "train" else "--output"
        self._words = [*map(str, words), flag, output, "--master", master, "--config", config.name]

    def __enter__(self) -> "Job":
        self._start()
        return self

    def __exit__(self, *failure: object) -> None:
        self._stop()

    @property
    def saves(self) -> int:
        with suppress(FileNotFoundError):
            self._seen.update(file.name for file in self.output.glob("part-*"))
            self._seen.update(file.name for file in self.output.glob("_checkpoint*"))
        return len(self._seen)

    def is_finished(self) -> bool:
        return (self.output / "_geodesic.json").exists() and not (self.output / "_UNFINISHED").exists()

    def wait_for(self, saves: int, then_seconds: float = 0, executor: bool = False) -> bool:
        """Waits for so many saves, then for a time, and then for an executor. False if the run ends before."""
        limit, due = monotonic() + PATIENCE_SECONDS, None
        while self._driver.poll() is None and not self.is_finished():
            if self.saves >= saves and due is None:
                due = monotonic() + then_seconds
            if due is not None and monotonic() >= due and (not executor or self._executors()):
                return True
            if monotonic() > limit:
                raise RuntimeError(f"The job hangs. See {self._log}.")
            sleep(POLL_SECONDS)
        return False

    def wait_for_end(self) -> bool:
        """Whether the run has finished the output."""
        self._driver.wait(PATIENCE_SECONDS)
        if self.is_finished() and self._driver.pid not in self._killed:
            self.require_success()
        return self.is_finished()

    def require_success(self) -> None:
        if self._driver.wait(PATIENCE_SECONDS) != 0:
            raise RuntimeError(f"The job ended with exit code {self._driver.returncode}. See {self._log}.")

    def kill_driver(self) -> bool:
        """Whether it hit a live job."""
        self._killed.add(self._driver.pid)
        self._driver.kill()
        return self._driver.wait() == -signal.SIGKILL and not self.is_finished()

    def kill_executor(self) -> bool:
        """Kills the oldest, which is the likeliest to be at work. Returns whether it hit a live job."""
        for pid in self._executors():
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
                self._killed.add(pid)
                return self._driver.poll() is None and not self.is_finished()
        return False

    def rerun(self) -> None:
        """Runs the same command again, if kills explain why the last run ended."""
        if self._driver.pid not in self._killed:
            if self._driver.wait(PATIENCE_SECONDS) != 1 or not self._killed:
                raise RuntimeError(f"The job ended early, with exit code {self._driver.returncode}. See {self._log}.")
            self.given_up += 1
        self._stop()
        self._start()

    def _start(self) -> None:
        print("+ geodesic", *self._words, file=sys.stderr, flush=True)
        self._scratch.mkdir()
        self._killed.clear()
        self.saves_at_start = self.saves
        options = f'{QUICK_JVM} "-Djava.io.tmpdir={self._scratch}"'
        with self._log.open("a") as log:
            self._driver = subprocess.Popen(
                [str(ROOT / "submit-scripts/geodesic"), *self._words],
                env={**os.environ, "JAVA_TOOL_OPTIONS": options, "TMPDIR": str(self._scratch)},
                cwd=self.output.parent,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def _stop(self) -> None:
        """Ends what is left of the run's own group of processes, and removes what they had no time to."""
        with suppress(ProcessLookupError):
            os.killpg(self._driver.pid, signal.SIGKILL)
        self._driver.wait()
        while self._scratch.exists():
            shutil.rmtree(self._scratch, ignore_errors=True)

    def _executors(self) -> list[int]:
        """The living ones, oldest first. The workers of a local cluster are threads of the driver."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                # The fields after the name, from the state on: see proc(5).
                fields = (process / "stat").read_text().rpartition(")")[2].split()
                parent, started = int(fields[1]), int(fields[19])
                if parent == self._driver.pid and b"ExecutorBackend" in (process / "cmdline").read_bytes():
                    found.append((started, int(process.name)))
        return [pid for _, pid in sorted(found) if pid not in self._killed]
