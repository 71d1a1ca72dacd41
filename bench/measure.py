"""Times one process, and finds the peak memory of it and its children."""

import contextlib
import os
import subprocess
import tempfile
import threading
from dataclasses import dataclass
from time import perf_counter

import psutil

SAMPLE_SECONDS = 0.5


@dataclass
class Usage:
    seconds: float
    peak_bytes: int
    output: str


def resident_bytes(pid: int) -> int:
    with contextlib.suppress(psutil.Error):
        root = psutil.Process(pid)
        return sum(process.memory_info().rss for process in [root, *root.children(recursive=True)])
    return 0


def measure(command: list[str]) -> Usage:
    # These two pin an old OpenBLAS kernel on some machines, which would slow the peers.
    environment = {
        key: value for key, value in os.environ.items() if not key.startswith("OPENBLAS_")
    }
    finished = threading.Event()
    samples = [0]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors, env=environment)

        def sample() -> None:
            while not finished.wait(SAMPLE_SECONDS):
                samples.append(resident_bytes(process.pid))

        threading.Thread(target=sample, daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = perf_counter() - started
        finished.set()
        output.seek(0)
        errors.seek(0)
        if status != 0:
            raise RuntimeError(f"{' '.join(command)} failed:\n{errors.read()[-3000:]}")
        own_peak = usage.ru_maxrss * (1 if psutil.MACOS else 1024)
        return Usage(seconds, max(own_peak, *samples), output.read())
