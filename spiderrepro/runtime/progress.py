"""Progress bars with an estimate of the time left."""

import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from tqdm import tqdm


class _LoggedBar(tqdm):
    """Whole lines, with none of the carriage returns and blanks that redraw a terminal."""

    def display(self, msg: str | None = None, pos: int | None = None) -> None:
        if msg is None:
            print(self, file=sys.stderr, flush=True)

    def external_write_mode(self) -> AbstractContextManager:
        return nullcontext()


def progress_bar(label: str, total: float, shown: bool = True, **options: Any) -> tqdm:
    """Appears only once the work proves long, and writes seldom where it cannot redraw."""
    redraws = sys.stderr.isatty() or "ipykernel" in sys.modules
    settings = {
        "bar_format": "{desc}: {percentage:3.0f}%|{bar:12}| {remaining} left{postfix}",
        "delay": 2,
        "mininterval": 0.25 if redraws else 10,
        "maxinterval": float("inf"),
        "miniters": 0,
        "smoothing": 0,
        "leave": False,
    }
    bar = tqdm if redraws else _LoggedBar
    return bar(desc=label, total=total, disable=not shown, **(settings | options))
