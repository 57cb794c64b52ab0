"""The command line from outside: whole builds, --help and Ctrl-C."""

import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import psutil

from benchmarks.timing import against, seconds


def _start(*arguments: str) -> psutil.Popen:
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    foreground = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    command = [sys.executable, "-m", "spiderrepro", *arguments]
    return psutil.Popen(command, preexec_fn=foreground, **quiet)


def _watched(*arguments: str) -> tuple[float, float]:
    """Seconds, and the peak in GB of the resident memory of all its processes together."""
    start = time.perf_counter()
    process = _start(*arguments)
    peak = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.2)
    if process.returncode:
        raise RuntimeError(f"spiderrepro {' '.join(arguments)} failed")
    return time.perf_counter() - start, peak / 1e9


def full_profile() -> Iterator[str]:
    """Both profiles with empty caches, and a rebuild with nothing changed; pandoc."""
    for profile in ("quick", "full"):
        with tempfile.TemporaryDirectory() as out:
            build = "reproduce", "--profile", profile, "--renderer", "pandoc", "--out", out
            elapsed, memory = _watched(*build, "--recompute")
            _watched("check", "--out", out)
            rebuilt, _ = _watched(*build)
        limit = {"quick": 180, "full": 600}[profile]
        verdict = against(elapsed <= limit and memory <= 4, f"{limit} s, 4 GB")
        yield f"{profile}: {elapsed:.0f} s, {memory:.1f} GB, check passed {verdict}"
        yield f"{profile} again: {rebuilt:.1f} s {against(rebuilt <= 15, '15 s')}"


def response() -> Iterator[str]:
    """How soon --help answers, and the slowest stop after Ctrl-C at 1, 3 and 8 s."""
    helped = seconds(lambda: _start("--help").wait(), 5)
    yield f"--help: {helped:.2f} s {against(helped < 0.5, '0.5 s')}"
    for command in (
        "simulate --n 4 --d 8 --r 0.01 --time 1e10",
        "sweep --n 3 --d 7:9 --r 0.01 --sigma",
        "exact --n 3 --d 9 --r 0.01",
        "reproduce --out",
    ):
        delays = []
        for wait in (1, 3, 8):
            with tempfile.TemporaryDirectory() as out:
                process = _start(*command.split(), *[out] * command.endswith("--out"))
                time.sleep(wait)
                process.send_signal(signal.SIGINT)
                delays.append(seconds(process.wait))
        slowest = max(delays)
        yield f"Ctrl-C in {command.split()[0]}: {slowest:.2f} s {against(slowest < 2, '2 s')}"
