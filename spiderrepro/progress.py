"""Progress bars with an estimate of the time left."""

import sys
from typing import Any

from tqdm import tqdm


def progress_bar(label: str, total: float, shown: bool = True, **options: Any) -> tqdm:
    """Appears only once the work proves long, and writes seldom where it cannot redraw."""
    redraws = sys.stderr.isatty() or "ipykernel" in sys.modules
    layout = "{desc}: {percentage:3.0f}%|{bar:12}| {remaining} left{postfix}"
    settings = {
        "bar_format": layout if redraws else f"{layout}\n",
        "delay": 2,
        "mininterval": 0.25 if redraws else 10,
        "maxinterval": float("inf"),
        "miniters": 0,
        "smoothing": 0,
        "leave": False,
    }
    return tqdm(desc=label, total=total, disable=not shown, **(settings | options))
