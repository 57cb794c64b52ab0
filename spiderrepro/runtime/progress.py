"""What is running, for how long, and an estimate of the time left."""

import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any

from tqdm import tqdm

_SECONDS_BEFORE_SHOWING = 1
_SECONDS_PER_TICK = 0.25
_MOST_SECONDS_BETWEEN_LINES = 10

_open_bars: list[tqdm] = []


def tell(message: object) -> None:
    """Writes a line to stderr, if there is one. Work never fails for want of a reader."""
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            print(message, file=sys.stderr, flush=True)


class _Bar(tqdm):
    """One that both the work and its ticking clock may update."""

    monitor_interval = 0

    def update(self, n: float | None = 1) -> Any:
        with self.get_lock():
            return super().update(n)


# tqdm's own lock is one of `multiprocessing`, and making it fixes the start method.
_Bar.set_lock(threading.RLock())


class _LoggedBar(_Bar):
    """Whole lines, with none of the carriage returns and blanks that redraw a terminal."""

    def display(self, msg: str | None = None, pos: int | None = None) -> None:
        if msg is None:
            tell(self)
            # Often at first, to show that the clock moves, and then seldom.
            self.mininterval = min(2 * self.format_dict["elapsed"], _MOST_SECONDS_BETWEEN_LINES)

    def external_write_mode(self) -> AbstractContextManager:
        return nullcontext()


@contextmanager
def progress_bar(label: str, total: float, shown: bool = True, **options: Any) -> Iterator[tqdm]:
    """Appears once the work proves long. Its clock moves even while no piece of work ends."""
    shown = shown and sys.stderr is not None and not getattr(sys.stderr, "closed", False)
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    redraws = shown and (in_notebook or sys.stderr.isatty())
    settings: dict[str, Any] = {
        "bar_format": "{desc}: {percentage:3.0f}%|{bar:12}| {elapsed} gone, {remaining} left",
        "delay": _SECONDS_BEFORE_SHOWING,
        "mininterval": _SECONDS_PER_TICK,
        "miniters": 0,
        "smoothing": 0,
        "leave": False,
    }
    if not shown:
        settings["disable"] = True  # Otherwise that is left to TQDM_DISABLE.
    kind = _Bar if redraws else _LoggedBar
    with kind(desc=label, total=total, **(settings | options)) as bar, _ticking(bar):
        yield bar


@contextmanager
def _ticking(bar: tqdm) -> Iterator[None]:
    done = threading.Event()

    def tick() -> None:
        while not done.wait(_SECONDS_PER_TICK):
            bar.update(0)

    if not bar.disable:
        threading.Thread(target=tick, daemon=True).start()
    _open_bars.append(bar)
    try:
        yield
    finally:
        _open_bars.pop()
        # With the lock, no tick is half-way through drawing when the bar is wiped.
        with bar.get_lock():
            done.set()
            bar.close()


@contextmanager
def clock(label: str, shown: bool = True) -> Iterator[None]:
    """For work that cannot say how far it is. As a part of larger work, it shows nothing."""
    if _open_bars or threading.current_thread() is not threading.main_thread():
        yield
    else:
        with progress_bar(label, 1, shown, bar_format="{desc}: {elapsed} gone"):
            yield
