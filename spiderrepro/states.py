"""Tables of states, one integer row per state, and the hops between them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from spiderrepro.team import MOVE_PROBABILITY, leash_allows

Rows = NDArray[np.int64]


def row_keys(rows: Rows, lowest: int, highest: int) -> NDArray:
    """One sortable key per row of entries in [lowest, highest]."""
    base, width = highest - lowest + 1, rows.shape[1]
    if base**width < 2**63:
        return (rows - lowest) @ base ** np.arange(width - 1, -1, -1)
    return np.ascontiguousarray(rows - lowest, dtype=">u4").view(f"V{4 * width}").ravel()


class StateTable:
    """Finds the numbers of many states at once."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        # One spare value at either end stands for everything out of range.
        self._range = int(rows.min()) - 1, int(rows.max()) + 1
        keys = row_keys(rows, *self._range)
        self._order = np.argsort(keys)
        self._keys = keys[self._order]

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, rows: Rows) -> Rows:
        """The number of each row, or -1 where the table does not hold it."""
        keys = row_keys(np.clip(rows, *self._range), *self._range)
        slot = np.minimum(np.searchsorted(self._keys, keys), len(self) - 1)
        return np.where(self._keys[slot] == keys, self._order[slot], -1)


def reachable(seeds: Rows, successors: Callable[[Rows], Rows], lowest: int, highest: int) -> Rows:
    """Every row that repeated `successors` leads to from `seeds`, breadth first."""
    seen, first = np.unique(row_keys(seeds, lowest, highest), return_index=True)
    found = [seeds[first]]
    while len(found[-1]):
        rows = successors(found[-1])
        keys, first = np.unique(row_keys(rows, lowest, highest), return_index=True)
        slot = np.searchsorted(seen, keys)
        new = seen[np.minimum(slot, len(seen) - 1)] != keys
        seen = np.insert(seen, slot[new], keys[new])
        found.append(rows[first[new]])
    return np.concatenate(found)


class Hops(NamedTuple):
    """Hop k takes row `source[k]` to `target[k]` by moving `spider[k]` by `step[k]`."""

    source: Rows
    spider: Rows
    step: Rows
    target: Rows


def hops(u: Rows, d: int) -> Hops:
    """Every move of one leg that the leash allows, from each row of `u`."""
    steps = np.array([-1, 1])
    lowest, highest = u.min(axis=1)[:, None, None], u.max(axis=1)[:, None, None]
    source, spider, side = np.nonzero(leash_allows(u[:, :, None] + steps, lowest, highest, d))
    target = u[source]
    target[np.arange(len(source)), spider] += steps[side]
    return Hops(source, spider, steps[side], target)


def hop_rates(source: Rows, target: Rows, size: int) -> "scipy.sparse.csc_array":
    """The rates [source, target] of hops between numbered states. A target of -1 is left out."""
    found = target >= 0
    entries = np.full(found.sum(), MOVE_PROBABILITY), (source[found], target[found])
    return scipy.sparse.csc_array(entries, shape=(size, size))
