"""JSON files that carry a format version."""

import json
from pathlib import Path
from typing import Any

from spiderrepro.runtime.files import write_text

FORMAT_VERSION = 1


class DamagedError(ValueError):
    """A stored file is not as it was written."""


def read_record(path: Path, *required: str) -> dict[str, Any]:
    try:
        record = json.loads(path.read_bytes())
        version = record["format_version"]
        if version <= FORMAT_VERSION:
            return {name: record[name] for name in required} | record
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise DamagedError(f"{path} is corrupt ({type(error).__name__}: {error})") from None
    raise ValueError(f"{path} has format version {version}; upgrade spiderrepro to read it")


def write_record(path: Path, record: dict[str, Any], indent: int | None = 1) -> None:
    write_text(path, json.dumps({"format_version": FORMAT_VERSION} | record, indent=indent) + "\n")
