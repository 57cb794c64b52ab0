"""Finished results on disk.

A result's folder is named after everything that it depends on, and appears in one rename with
checksums of its files. So it is whole or absent, and no later run touches what a report links to.
"""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spiderrepro.pipeline.profiles import Parameters, standard_name
from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.sources import DATA, REPORTS, Analysis, analyses
from spiderrepro.runtime.fingerprint import code_fingerprint, digest
from spiderrepro.runtime.records import FORMAT_VERSION, DamagedError, read_record, write_record


def result_name(analysis: Analysis, parameters: Parameters) -> str:
    # An analysis may draw the published values beside its own.
    published = [(c.criterion.value, c.criterion.error) for c in claims_of(analysis.name).values()]
    inputs = json.dumps([parameters, [pair for pair in published if pair[1]]], sort_keys=True)
    return f"{analysis.name}-{digest(code_fingerprint(), analysis.source, inputs)[:12]}"


def report_fingerprint() -> str:
    paths = sorted([*REPORTS.glob("*.*"), *DATA.glob("claims/*.toml")])
    return digest(code_fingerprint(), *(path.read_bytes() for path in paths if path.is_file()))


def _checksum(manifest: dict[str, Any]) -> str:
    return digest(json.dumps(manifest, sort_keys=True))


@dataclass(frozen=True)
class Result:
    folder: Path
    manifest: dict[str, Any]
    values: dict[str, Any]

    @property
    def profile(self) -> str | None:
        """`full`, `quick`, or None if the parameters are the user's own."""
        return standard_name(self.manifest["analysis"], self.manifest["parameters"])

    @property
    def is_current(self) -> bool:
        """Whether today's analysis and code would give this result for its parameters."""
        analysis = analyses()[self.manifest["analysis"]]
        return self.folder.name == result_name(analysis, self.manifest["parameters"])

    @classmethod
    def read(cls, folder: Path) -> "Result":
        manifest = read_record(folder / "manifest.json", "analysis", "parameters", "checksums")
        if manifest.pop("checksum", None) != _checksum(manifest):
            raise DamagedError(f"{folder / 'manifest.json'} is corrupt or was edited")
        for name, checksum in manifest["checksums"].items():
            path = folder / name
            if not path.is_file():
                raise DamagedError(f"{path} is missing")
            # Jupyter saves a notebook as soon as a reader opens it.
            if path.suffix != ".ipynb" and digest(path.read_bytes()) != checksum:
                raise DamagedError(f"{path} is corrupt or was edited")
        return cls(folder, manifest, read_record(folder / "values.json"))

    @classmethod
    def seal(cls, draft: Path, folder: Path, facts: dict[str, Any]) -> "Result":
        checksums = {}
        for path in sorted(filter(Path.is_file, draft.iterdir())):
            with path.open("rb+") as file:
                os.fsync(file.fileno())
                checksums[path.name] = digest(file.read())
        manifest = {"format_version": FORMAT_VERSION, **facts, "checksums": checksums}
        write_record(draft / "manifest.json", manifest | {"checksum": _checksum(manifest)})
        if folder.exists():
            folder.rename(draft.with_name(f"{draft.name}.replaced"))
        draft.rename(folder)
        return cls.read(folder)
