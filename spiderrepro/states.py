"""A team's states as the nodes of a graph, whose edges are the hops of single legs.

On product, a state is the u of every spider (team.py), and a hop changes one u by one. A master
equation needs these states numbered, and the rates between the numbers:

    u = ...                                # [state, spider]
    moves = hops(u, d)                     # every hop that the leash allows
    target = StateTable(u).find(moves.target)
    rates = hop_rates(moves.source, target, len(u))

There may be a million states, so every function takes a whole table of them, one to a row.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from spiderrepro.team import MOVE_PROBABILITY, leash_allows

Rows = NDArray[np.int64]


class Hops(NamedTuple):
    """A list of hops, as four arrays.

    Hop k takes the state in row `source[k]` to the state `target[k]`, by adding `step[k]` to the u
    of spider number `spider[k]`.
    """

    source: Rows
    spider: Rows
    step: Rows
    target: Rows


def hops(u: Rows, d: int) -> Hops:
    """List every move of one leg that the leash allows, without regard to substrate.

    Args:
        u: The states, as an array [state, spider].
        d: The leash length in sites.

    Returns:
        The hops out of all these states, ordered by state.
    """
    # Try both steps for every spider of every state: the axes are [state, spider, side].
    steps = np.array([-1, 1])
    lowest = u.min(axis=1)[:, None, None]
    highest = u.max(axis=1)[:, None, None]
    source, spider, side = np.nonzero(leash_allows(u[:, :, None] + steps, lowest, highest, d))

    # Copy the state once for each allowed hop, and make that hop.
    target = u[source]
    target[np.arange(len(source)), spider] += steps[side]
    return Hops(source, spider, steps[side], target)


def hop_rates(source: Rows, target: Rows, size: int) -> "scipy.sparse.csc_array":
    """The sparse matrix [source, target] of the rates of hops between `size` numbered states.

    A hop whose target is -1 leaves the numbered states, and is left out.
    """
    found = target >= 0
    rates = np.full(found.sum(), MOVE_PROBABILITY)
    return scipy.sparse.csc_array((rates, (source[found], target[found])), shape=(size, size))


class StateTable:
    """Numbers the states in `rows`, and looks many up at once, by binary search."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        # One spare value at either end stands for everything out of range.
        self._range = int(rows.min()) - 1, int(rows.max()) + 1
        keys = _row_keys(rows, *self._range)
        self._order = np.argsort(keys)
        self._keys = keys[self._order]

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, rows: Rows) -> Rows:
        """The number of each row, or -1 where the table does not hold it."""
        keys = _row_keys(np.clip(rows, *self._range), *self._range)
        slot = np.minimum(np.searchsorted(self._keys, keys), len(self) - 1)
        return np.where(self._keys[slot] == keys, self._order[slot], -1)


def reachable(seeds: Rows, successors: Callable[[Rows], Rows], lowest: int, highest: int) -> Rows:
    """Find every state that can be reached from `seeds`, by breadth-first search.

    `successors` maps a table of states to all states one move on. Every entry of a state must lie
    between `lowest` and `highest`.
    """
    seen, first = np.unique(_row_keys(seeds, lowest, highest), return_index=True)
    layers = [seeds[first]]
    while len(layers[-1]):
        # Go one move on from the last layer, and drop duplicates.
        rows = successors(layers[-1])
        keys, first = np.unique(_row_keys(rows, lowest, highest), return_index=True)
        # What was not seen before is the next layer. `seen` stays sorted.
        slot = np.searchsorted(seen, keys)
        new = seen[np.minimum(slot, len(seen) - 1)] != keys
        seen = np.insert(seen, slot[new], keys[new])
        layers.append(rows[first[new]])
    return np.concatenate(layers)


def _row_keys(rows: Rows, lowest: int, highest: int) -> NDArray:
    """One sortable key for each row, whose entries must lie between `lowest` and `highest`."""
    base = highest - lowest + 1
    width = rows.shape[1]
    if base**width < 2**63:
        # Read the row as the digits of one number.
        return (rows - lowest) @ base ** np.arange(width - 1, -1, -1)
    # That number would overflow, so use the row's bytes as its key.
    return np.ascontiguousarray(rows - lowest, dtype=">u4").view(f"V{4 * width}").ravel()
