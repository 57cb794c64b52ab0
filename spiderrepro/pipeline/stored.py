"""Finished results on disk.

A result's folder is named after everything that it depends on, and appears in one rename with
checksums of its files. So it is whole or absent, and no later run touches what a report links to.
"""

import json
import os
from importlib.metadata import version
from pathlib import Path
from typing import Any

from spiderrepro.pipeline.profiles import Parameters, changes_from_standard, standard_name
from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import DATA, Analysis, analyses
from spiderrepro.report.sources import report_sources
from spiderrepro.runtime.fingerprint import code_fingerprint
from spiderrepro.runtime.records import FORMAT_VERSION, DamagedError, read_record, write_record
from spiderrepro.runtime.store import digest


def result_name(analysis: Analysis, parameters: Parameters) -> str:
    # An analysis may read its claims, to draw the published values beside its own.
    inputs = analysis.source, json.dumps(parameters, sort_keys=True), repr(claims_of(analysis.name))
    code = code_fingerprint("cli", "report"), version("matplotlib")
    return f"{analysis.name}-{digest(*code, *inputs)[:12]}"


def report_fingerprint() -> str:
    paths = [*report_sources(), *sorted(DATA.glob("claims/*.toml"))]
    return digest(code_fingerprint("cli"), *(path.read_bytes() for path in paths))


def _checksum(manifest: dict[str, Any]) -> str:
    return digest(json.dumps(manifest, sort_keys=True))


def is_current(result: Result) -> bool:
    """Whether today's analysis and code would give this result for its parameters."""
    analysis = analyses()[result.manifest["analysis"]]
    return result.folder.name == result_name(analysis, result.manifest["parameters"])


def read_result(folder: Path) -> Result:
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
    ran = manifest["analysis"], manifest["parameters"]
    values = read_record(folder / "values.json")
    return Result(folder, manifest, values, standard_name(*ran), changes_from_standard(*ran))


def seal_result(draft: Path, folder: Path, facts: dict[str, Any]) -> Result:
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
    return read_result(folder)
