"""Ensembles, sweeps and deliveries on disk: lossless .npz, and tidy .csv for other tools."""

import json
import math
from collections.abc import Iterator
from dataclasses import asdict, fields
from functools import singledispatch
from itertools import chain, repeat
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from spiderrepro.results import Deliveries, Delivery, Ensemble, Sweep
from spiderrepro.runtime.files import require_writable, users_file, write_csv
from spiderrepro.runtime.progress import reporting
from spiderrepro.team import Team, departures
from spiderrepro.validation import user_path

FORMAT_VERSION = 3
_ADDED_IN_VERSION = {"leap": 2, "gait": 2, "teams": 2, "fast": 3}
"""The version that introduced each entry. A file gets the earliest version that can hold it."""

Storable = Ensemble | Sweep | Delivery | Deliveries
_Contents = tuple[dict[str, Any], dict[str, Any], Iterator[Any]]
"""A file's header, its arrays, and its table: the names of the columns, and then the rows."""
_ORIGIN = "seed", "package_version"
_MOMENTS = "mean", "mean_stderr", "variance", "variance_stderr"


def require_savable(path: Path, overwrite: bool) -> None:
    """Raise an error if a result could not be saved to `path`, before any work is spent on it."""
    if path.suffix.lower() not in (".csv", ".npz"):
        raise ValueError(f"{path} must end in .csv (a table) or .npz (lossless)")
    require_writable(path, overwrite)


@reporting("Saving")
def save(
    result: Storable, path: str | PathLike, *, overwrite: bool = False, per_run: bool = False
) -> None:
    """Write the result of `simulate`, `sweep` or `delivery` to a file.

    Args:
        result: What to write.
        path: A .npz file, which `load` reads back, or a .csv table for other tools.
        overwrite: Replace the file if it exists.
        per_run: Give the table each run's positions or time of arrival, not their statistics.

    Raises:
        ValueError: If the path has another suffix, or `per_run` needs positions that were not kept.
        TypeError: If `result` is of another kind.
        FileExistsError: If the file exists and `overwrite` is false.
        OSError: If the file cannot be written. An existing file is then left as it was.

    Example:
        >>> sr.save(sr.sweep(n=2, d=[2, 3], r=0.1), "leashes.csv")
    """
    path = user_path(path)
    require_savable(path, overwrite)
    header, arrays, table = _contents(result, per_run)
    header["format_version"] = max(_ADDED_IN_VERSION.get(name, 1) for name in [*header, *arrays])
    with users_file(path, overwrite) as scratch:
        if path.suffix.lower() == ".npz":
            with scratch.open("wb") as file:
                np.savez_compressed(file, **arrays, header=json.dumps(header))
        else:
            header = {name: header[name] for name in header if name not in ("kind", "teams")}
            write_csv(scratch, [*next(table), *header], ([*row, *header.values()] for row in table))


@singledispatch
def _contents(result: object, per_run: bool) -> _Contents:
    """Return the header, arrays and table to save. Each kind of result registers its own."""
    name = type(result).__name__
    raise TypeError(f"save takes the result of simulate, sweep or delivery, not {name}")


@_contents.register
def _of_sweep(result: Sweep, per_run: bool) -> _Contents:
    header = _values(result, "periods", "runs", "displacement", *_ORIGIN) | {"kind": "sweep"}
    return header, result.columns, chain([result.columns], map(dict.values, result.rows()))


@_contents.register
def _of_ensemble(result: Ensemble, per_run: bool) -> _Contents:
    team = asdict(result.team) if departures(result.team) else _values(result.team, "n", "d", "r")
    header = team | {"runs": result.runs} | ({"leap": True} if result.leap else {})
    arrays = _values(result, "times", *_MOMENTS)
    if result.positions is not None:
        arrays["positions"] = result.positions

    def table() -> Iterator[Any]:
        times = result.times.tolist()
        if not per_run:
            yield "time", *_MOMENTS
            yield from zip(times, *(arrays[name].tolist() for name in _MOMENTS), strict=True)
        elif result.positions is None:
            raise ValueError("this ensemble kept no positions, so it cannot be saved per run")
        else:
            yield "run", "time", "x"
            for run, positions in enumerate(result.positions):
                yield from zip(repeat(run), times, positions.tolist())

    return header | _values(result, *_ORIGIN) | {"kind": "ensemble"}, arrays, table()


@_contents.register
def _of_deliveries(result: Delivery | Deliveries, per_run: bool) -> _Contents:
    kind = "delivery" if isinstance(result, Delivery) else "deliveries"
    trips = [result] if isinstance(result, Delivery) else result
    header = _values(trips[0], "distance", "max_time", *_ORIGIN)
    header |= {"teams": [asdict(trip.team) for trip in trips], "kind": kind}
    arrays = {"times": np.array([trip.times for trip in trips])}
    if any(trip.fast for trip in trips):
        arrays["fast"] = np.array([trip.fast for trip in trips])

    def table() -> Iterator[Any]:
        for place, trip in enumerate(trips):
            route = {"fast": trip.fast} if "fast" in arrays else {}
            for number, row in enumerate(_runs_of(trip) if per_run else [trip.summary()]):
                if place == number == 0:
                    yield [*row, *route]
                yield [*row.values(), *route.values()]

    return header, arrays, table()


def _runs_of(trip: Delivery) -> Iterator[dict[str, Any]]:
    """Yield one row of a table for each run."""
    team = asdict(trip.team)
    for run, time in enumerate(trip.times.tolist()):
        yield team | {"run": run, "time": time, "arrived": math.isfinite(time)}


def _values(owner: object, *names: str) -> dict[str, Any]:
    return {name: getattr(owner, name) for name in names}


def load(path: str | PathLike) -> Storable:
    """Read a saved result back from a file.

    Args:
        path: A .npz file written by `save` or by the command line, in this or an earlier version.

    Returns:
        The ensemble, sweep, delivery or deliveries. Several deliveries are ranked by the mean.

    Raises:
        ValueError: If the file is a .csv table, is corrupt, or needs a later spiderrepro.
        OSError: If the file cannot be opened.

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
    """Rebuild a result from the header and arrays of a .npz file."""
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
