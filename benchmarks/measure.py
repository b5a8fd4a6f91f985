"""Timing a call, and timing and weighing a whole process."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from pathlib import Path
from tempfile import TemporaryFile

ROOT = Path(__file__).parents[1]


def seconds(*jobs: Callable[[], object], runs: int = 3) -> list[float]:
    """The best time of each job. They take turns, so that a busy moment slows them alike."""
    best = [inf] * len(jobs)
    for _ in range(runs):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


@dataclass(frozen=True)
class Run:
    """One finished process."""

    seconds: float
    peak_bytes: int


def run_rookfft(*arguments: str | Path, runs: int = 3, status: int = 0) -> Run:
    """The quickest of several whole runs of the command, which must end with this status."""
    command = [sys.executable, "-m", "rookfft_cli", *map(str, arguments)]
    return min((_run(command, status) for _ in range(runs)), key=lambda run: run.seconds)


def _run(command: list[str], status: int) -> Run:
    with TemporaryFile("w+") as notes:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=notes)
        _, code, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(code)
        if process.returncode != status:
            notes.seek(0)
            raise SystemExit(f"{' '.join(command)} ended with {process.returncode}: {notes.read()}")
    return Run(elapsed, resident_bytes(usage.ru_maxrss))


def resident_bytes(maxrss: int) -> int:
    """`ru_maxrss` is in bytes on macOS, and in KiB elsewhere."""
    return maxrss if sys.platform == "darwin" else maxrss * 1024


def run_job(*arguments: str | int) -> dict[str, float]:
    """The figures of a function in `benchmarks.jobs`, run in a process of its own."""
    command = [sys.executable, "-m", "benchmarks.jobs", *map(str, arguments)]
    figures: dict[str, float] = json.loads(subprocess.check_output(command, cwd=ROOT))
    return figures
