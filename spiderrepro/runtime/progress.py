"""Progress bars with an estimate of the time left."""

import sys
import threading
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any

from tqdm import tqdm


def tell(message: object) -> None:
    """Writes a line to stderr, if there is one. Work never fails for want of a reader."""
    if sys.stderr is not None:
        with suppress(OSError, ValueError):
            print(message, file=sys.stderr, flush=True)


class _Bar(tqdm):
    """tqdm's own lock is one of `multiprocessing`, and making it fixes the start method."""


_Bar.set_lock(threading.RLock())


class _LoggedBar(_Bar):
    """Whole lines, with none of the carriage returns and blanks that redraw a terminal."""

    def display(self, msg: str | None = None, pos: int | None = None) -> None:
        if msg is None:
            tell(self)

    def external_write_mode(self) -> AbstractContextManager:
        return nullcontext()


def progress_bar(label: str, total: float, shown: bool = True, **options: Any) -> tqdm:
    """Appears only once the work proves long, and writes seldom where it cannot redraw."""
    shown = shown and sys.stderr is not None and not getattr(sys.stderr, "closed", False)
    redraws = shown and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    settings = {
        "bar_format": "{desc}: {percentage:3.0f}%|{bar:12}| {remaining} left{postfix}",
        "delay": 2,
        "mininterval": 0.25 if redraws else 10,
        "maxinterval": float("inf"),
        "miniters": 0,
        "smoothing": 0,
        "leave": False,
    }
    bar = _Bar if redraws else _LoggedBar
    return bar(desc=label, total=total, disable=not shown, **(settings | options))
