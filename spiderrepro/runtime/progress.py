"""Shows what is running, for how long, and an estimate of the time left.

Work only tells a `Reporter` how far it is. A thread of the reporter's own does all the writing,
and starts after a second. So short work touches no stream, and a stream that fails or blocks ends
the display and nothing else.
"""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from tqdm import tqdm

Progress = bool | Callable[[str, float], None]
"""Whether to show a bar, or a function to call with a label and the share that is done."""

_SECONDS_BEFORE_SHOWING = 1.0
_SECONDS_PER_TICK = 0.25
_MOST_SECONDS_BETWEEN_LINES = 10
_MOST_SECONDS_TO_WIPE = 1
_BAR = "{percentage:3.0f}%|{bar:12}| {elapsed} gone, {remaining} left"

# Held by the outermost work, so that its parts show nothing of their own.
_screen = threading.Lock()


def tell(message: object) -> None:
    """Write a line to stderr if that is possible, so that work never fails for want of a reader."""
    with suppress(Exception):
        _write(f"{message}\n")


def _write(text: str) -> None:
    stream = sys.stderr
    stream.write(text)
    if hasattr(stream, "flush"):
        stream.flush()


class Reporter:
    """The progress of one job, which calls it with a label and the share that is done.

    A job that cannot tell how far it is has a share of None, and shows only a clock.
    """

    def __init__(self, label: str, progress: Progress, share: float | None) -> None:
        self.label = label
        self._progress = progress
        self._share = share
        self._start = time.monotonic()
        self._drawn = 0  # The length of the line that stands in the terminal.
        # Two earlier readings of the seconds gone and the share done, which give the pace.
        self._older = self._newer = 0.0, 0.0

    def __call__(self, label: str, share: float) -> None:
        self.label = label
        self._share = share
        if callable(self._progress):
            self._progress(label, share)

    def wipe(self) -> None:
        """Clear the terminal's line for other output. The next tick draws it again."""
        if self._drawn:
            with suppress(Exception):
                _write(f"\r{' ' * self._drawn}\r")

    def show_until(self, done: threading.Event) -> None:
        """Keep showing the progress on stderr until `done` is set. This runs in its own thread."""
        pause = _SECONDS_BEFORE_SHOWING
        with suppress(Exception):
            while not done.wait(pause):
                elapsed = time.monotonic() - self._start
                state = f": {self._state(elapsed)}"
                if columns := _columns_to_redraw():
                    line = self.label[: max(columns - 1 - len(state), 0)] + state
                    _write(f"\r{line.ljust(self._drawn)}")
                    self._drawn = len(line)
                    pause = _SECONDS_PER_TICK
                else:
                    # A log gets lines often at first, to show a moving clock, and then seldom.
                    _write(f"{self.label}{state}\n")
                    pause = min(2 * elapsed, _MOST_SECONDS_BETWEEN_LINES)
        self.wipe()

    def _state(self, elapsed: float) -> str:
        """Return the clock, and if the share done is known also a bar and the time left."""
        if (share := self._share) is None:
            return f"{tqdm.format_interval(elapsed)} gone"
        # The pace is measured over the later part of the time, after any compiling and resuming.
        if elapsed > 2 * self._newer[0]:
            self._older = self._newer
            self._newer = elapsed, share
        pace = max(share - self._older[1], 0) / (elapsed - self._older[0])
        return tqdm.format_meter(share, 1, elapsed, rate=pace, ascii=" #", bar_format=_BAR)


def _columns_to_redraw() -> int:
    """Return the width of the terminal or notebook, or 0 for a log, which cannot be redrawn."""
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return 120
    with suppress(AttributeError, OSError, ValueError):
        return os.get_terminal_size(sys.stderr.fileno()).columns or 80
    return 0


@contextmanager
def reporting(
    label: str, progress: Progress = True, share: float | None = None
) -> Iterator[Reporter]:
    """Show the progress of work that may be long, and yield its `Reporter`.

    It serves as a context manager or as a decorator. Only the outermost work is shown.
    """
    reporter = Reporter(label, progress, share)
    done = threading.Event()
    display = threading.Thread(target=reporter.show_until, args=(done,), daemon=True)
    is_wanted = progress is True and os.environ.get("TQDM_DISABLE", "") in ("", "0")
    is_outermost = _screen.acquire(blocking=False)
    try:
        if is_wanted and is_outermost:
            with suppress(RuntimeError):  # The system may have no thread to spare.
                display.start()
        yield reporter
    finally:
        done.set()
        if is_outermost:
            _screen.release()
        if display.is_alive():
            # Its line should be gone before anything else is printed.
            display.join(timeout=_MOST_SECONDS_TO_WIPE)
