"""Identifies the code behind a result, so that a result of other code is never reused."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

PACKAGE = Path(__file__).parent.parent


def digest(*parts: str | bytes) -> str:
    combined = hashlib.sha256()
    for part in parts:
        combined.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return combined.hexdigest()


@cache
def code_fingerprint() -> str:
    """Covers the package's source, and the libraries that draw its numbers and solve its chains."""
    names = sorted(path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py"))
    sources = (
        name + (PACKAGE / name).read_text(encoding="utf-8")
        for name in names
        if not name.startswith("_bundled/")
    )
    return digest(*sources, version("numpy"), version("scipy"))
