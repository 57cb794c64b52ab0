"""Ensembles, sweeps and deliveries on disk: lossless .npz, and tidy .csv for other tools."""

import json
import math
from collections.abc import Iterator
from dataclasses import asdict, astuple, fields
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from spiderrepro.results import Deliveries, Delivery, Ensemble, Sweep
from spiderrepro.runtime.files import require_writable, users_file, write_csv
from spiderrepro.runtime.progress import clock
from spiderrepro.team import Team, departures
from spiderrepro.validation import user_path

FORMAT_VERSION = 3
_ADDED_IN_VERSION = {"leap": 2, "gait": 2, "teams": 2, "fast": 3}
"""A file gets the earliest version that can hold it."""

Storable = Ensemble | Sweep | Delivery | Deliveries
_Table = tuple[list[str], Iterator[Any]]
"""The names of the columns, and the rows."""
_MOMENTS = "mean", "mean_stderr", "variance", "variance_stderr"


def require_savable(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in (".csv", ".npz"):
        raise ValueError(f"{path} must end in .csv (a table) or .npz (lossless)")
    require_writable(path, overwrite)


@clock("Saving")
def save(
    result: Storable, path: str | PathLike, *, overwrite: bool = False, per_run: bool = False
) -> None:
    """Write the result of `simulate`, `sweep` or `delivery` to a file.

    Args:
        result: What to write.
        path: A .npz file, which `load` reads back, or a .csv table for other tools.
        overwrite: Replace the file if it exists.
        per_run: Give the table each run's positions or time of arrival, not their statistics.

    Example:
        >>> sr.save(sr.sweep(n=2, d=[2, 3], r=0.1), "leashes.csv")
    """
    path = user_path(path)
    require_savable(path, overwrite)
    header, arrays = _contents(result)
    with users_file(path, overwrite) as scratch:
        if path.suffix.lower() == ".npz":
            arrays["header"] = np.array(json.dumps(header))
            with scratch.open("wb") as file:
                np.savez_compressed(file, **arrays)
        else:
            header = {name: header[name] for name in header if name not in ("kind", "teams")}
            names, rows = _table(result, per_run)
            write_csv(scratch, [*names, *header], ([*row, *header.values()] for row in rows))


def _contents(result: Storable) -> tuple[dict[str, Any], dict[str, Any]]:
    source: Storable = result
    if isinstance(result, Sweep):
        header = {name: getattr(result, name) for name in ("periods", "runs", "displacement")}
        kind, arrays = "sweep", dict(result.columns)
    elif isinstance(result, Ensemble):
        team = result.team
        header = asdict(team) if departures(team) else {"n": team.n, "d": team.d, "r": team.r}
        header["runs"] = result.runs
        if result.leap:
            header["leap"] = True
        kept = ("times", *_MOMENTS, *(() if result.positions is None else ("positions",)))
        kind, arrays = "ensemble", {name: getattr(result, name) for name in kept}
    elif isinstance(result, Delivery | Deliveries):
        members = _members(result)
        kind, source = "delivery" if isinstance(result, Delivery) else "deliveries", members[0]
        header = {name: getattr(source, name) for name in ("distance", "max_time")}
        header["teams"] = [asdict(member.team) for member in members]
        arrays = {"times": np.array([member.times for member in members])}
        if any(member.fast for member in members):
            arrays["fast"] = np.array([member.fast for member in members])
    else:
        raise TypeError(
            f"save takes the result of simulate, sweep or delivery, not {type(result).__name__}"
        )
    header |= {name: getattr(source, name) for name in ("seed", "package_version")}
    version = max(_ADDED_IN_VERSION.get(name, 1) for name in [*header, *arrays])
    return header | {"format_version": version, "kind": kind}, arrays


def _members(result: Delivery | Deliveries) -> tuple[Delivery, ...]:
    return (result,) if isinstance(result, Delivery) else result.members


def _delivery_table(members: tuple[Delivery, ...], per_run: bool) -> _Table:
    any_fast = any(member.fast for member in members)
    routes = [{"fast": member.fast} if any_fast else {} for member in members]
    if not per_run:
        rows = [member.summary() | route for member, route in zip(members, routes, strict=True)]
        return list(rows[0]), (row.values() for row in rows)
    return [*asdict(members[0].team), "run", "time", "arrived", *routes[0]], (
        (*astuple(member.team), run, time, math.isfinite(time), *route.values())
        for member, route in zip(members, routes, strict=True)
        for run, time in enumerate(member.times.tolist())
    )


def _table(result: Storable, per_run: bool) -> _Table:
    if isinstance(result, Sweep):
        return list(result.columns), (row.values() for row in result.rows())
    if isinstance(result, Delivery | Deliveries):
        return _delivery_table(_members(result), per_run)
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


def load(path: str | PathLike) -> Storable:
    """Read a result back.

    Args:
        path: A .npz file written by `save` or by the command line, in this or an earlier version.

    Example:
        >>> sr.save(sr.simulate(sr.Team(n=2, d=4, r=0.1), 100, runs=50), "runs.npz")
        >>> sr.load("runs.npz").runs
        50
    """
    path = user_path(path)
    if path.suffix.lower() == ".csv":
        raise ValueError(f"{path} is a table for pandas.read_csv; load reads .npz files")
    with path.open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                arrays = dict(archive)
            header = json.loads(arrays.pop("header").item())
            version = header.pop("format_version")
            if version <= FORMAT_VERSION:
                return _result(header, arrays)
        except MemoryError:
            raise
        except Exception as error:  # Damage shows as any of ten errors, from zlib to NumPy.
            raise ValueError(f"{path} is corrupt, or not a spiderrepro result: {error}") from None
    raise ValueError(
        f"{path} has format version {version}, and this spiderrepro reads up to "
        f"{FORMAT_VERSION}; upgrade the package"
    )


def _result(header: dict[str, Any], arrays: dict[str, Any]) -> Storable:
    kind = header.pop("kind")
    if kind == "sweep":
        return Sweep(**header, columns=arrays)
    if kind == "ensemble":
        team = Team(**{f.name: header.pop(f.name) for f in fields(Team) if f.name in header})
        return Ensemble(team=team, **header, **({"positions": None} | arrays))
    teams = [Team(**team) for team in header.pop("teams")]
    routes = arrays.get("fast", [False] * len(teams))
    members = tuple(
        Delivery(team, **header, times=times, fast=bool(fast))
        for team, times, fast in zip(teams, arrays["times"], routes, strict=True)
    )
    return members[0] if kind == "delivery" else Deliveries(members)
