"""What a finished analysis has handed in."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Result:
    folder: Path
    manifest: dict[str, Any]
    values: dict[str, Any]
    profile: str | None
    """`full`, `quick`, or None if the parameters are the user's own."""
    changes: dict[str, Any]
    """The parameters that differ from the nearest standard profile."""
