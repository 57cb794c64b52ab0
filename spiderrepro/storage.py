"""Ensembles and sweeps on disk: lossless .npz, and tidy .csv for other tools."""

import json
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from spiderrepro.results import Ensemble, Sweep
from spiderrepro.runtime.files import require_writable, whole_file, write_csv
from spiderrepro.team import Team

FORMAT_VERSION = 2
"""Adds `leap`. A result that version 1 can hold is written as version 1, for older readers."""
_MOMENTS = "mean", "mean_stderr", "variance", "variance_stderr"


def require_savable(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in (".csv", ".npz"):
        raise ValueError(f"{path} must end in .csv (a table) or .npz (lossless)")
    require_writable(path, overwrite)


def save(
    result: Ensemble | Sweep,
    path: str | PathLike,
    *,
    overwrite: bool = False,
    per_run: bool = False,
) -> None:
    """Write the result of `simulate` or `sweep` to a file.

    Args:
        result: What to write.
        path: A .npz file, which `load` reads back, or a .csv table for other tools.
        overwrite: Replace the file if it exists.
        per_run: Give an ensemble's table a position per run and time, not moments per time.

    Example:
        >>> sr.save(sr.sweep(n=2, d=[2, 3], r=0.1), "leashes.csv")
    """
    path = Path(path)
    require_savable(path, overwrite)
    header, arrays = _contents(result)
    with whole_file(path, overwrite) as scratch:
        if path.suffix.lower() == ".npz":
            arrays["header"] = np.array(json.dumps(header))
            with scratch.open("wb") as file:
                np.savez_compressed(file, **arrays)
        else:
            del header["kind"]
            names, rows = _table(result, per_run)
            write_csv(scratch, [*names, *header], ([*row, *header.values()] for row in rows))


def _contents(result: Ensemble | Sweep) -> tuple[dict[str, Any], dict[str, Any]]:
    if isinstance(result, Sweep):
        header = {name: getattr(result, name) for name in ("periods", "runs", "displacement")}
        kind, arrays = "sweep", dict(result.columns)
    elif isinstance(result, Ensemble):
        header = asdict(result.team) | {"runs": result.runs}
        if result.leap:
            header["leap"] = True
        kept = ("times", *_MOMENTS, *(() if result.positions is None else ("positions",)))
        kind, arrays = "ensemble", {name: getattr(result, name) for name in kept}
    else:
        raise TypeError(f"save takes the result of simulate or sweep, not {type(result).__name__}")
    header |= {"seed": result.seed, "package_version": result.package_version}
    version = FORMAT_VERSION if "leap" in header | arrays else 1
    return header | {"format_version": version, "kind": kind}, arrays


def _table(result: Ensemble | Sweep, per_run: bool) -> tuple[list[str], Iterator[Any]]:
    if isinstance(result, Sweep):
        return list(result.columns), (row.values() for row in result.rows())
    times = result.times.tolist()
    if not per_run:
        moments = (getattr(result, name).tolist() for name in _MOMENTS)
        return ["time", *_MOMENTS], zip(times, *moments, strict=True)
    if result.positions is None:
        raise ValueError("this ensemble kept no positions, so it cannot be saved per run")
    return ["run", "time", "x"], (
        (run, time, x)
        for run, positions in enumerate(result.positions)
        for time, x in zip(times, positions.tolist(), strict=True)
    )


def load(path: str | PathLike) -> Ensemble | Sweep:
    """Read a result back.

    Args:
        path: A .npz file written by `save` or by the command line, in this or an earlier version.

    Example:
        >>> sr.save(sr.simulate(sr.Team(n=2, d=4, r=0.1), 100, runs=50), "runs.npz")
        >>> sr.load("runs.npz").runs
        50
    """
    if Path(path).suffix.lower() == ".csv":
        raise ValueError(f"{path} is a table for pandas.read_csv; load reads .npz files")
    with Path(path).open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                arrays = dict(archive)
            header = json.loads(arrays.pop("header").item())
            version = header.pop("format_version")
            if version <= FORMAT_VERSION:
                return _result(header, arrays)
        except _DAMAGE as error:
            raise ValueError(f"{path} is corrupt, or not a spiderrepro result: {error}") from None
    raise ValueError(
        f"{path} has format version {version}, and this spiderrepro reads up to "
        f"{FORMAT_VERSION}; upgrade the package"
    )


_DAMAGE = (
    AttributeError,
    EOFError,
    KeyError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
    zipfile.BadZipFile,
    zlib.error,
)


def _result(header: dict[str, Any], arrays: dict[str, Any]) -> Ensemble | Sweep:
    if header.pop("kind") == "sweep":
        return Sweep(**header, columns=arrays)
    team = Team(header.pop("n"), header.pop("d"), header.pop("r"))
    return Ensemble(team=team, **header, **({"positions": None} | arrays))
