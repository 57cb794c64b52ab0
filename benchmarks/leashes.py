"""The trial that picks the leashes of `beyond_leads`, which then measures them on other seeds."""

from collections.abc import Iterator
from functools import partial

import spiderrepro as sr

SIZES = 2, 4, 8
LEASHES = 2, 3, 4, 5, 6, 8, 10, 12, 16
RATES_FOR_DISTANCE = 0.003, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6
RATES_FOR_DELIVERY = 0.003, 0.01, 0.02, 0.03, 0.04, 0.05, 0.07, 0.1
CLEAVAGE_TIMES = 3000
TRACK = 100
SEED = 1


def _mean_position(n: int, r: float, d: int) -> float:
    team = sr.Team(n, d, r)
    time = CLEAVAGE_TIMES / r
    if n == 2:
        return sr.moments(team, time).mean[0]
    runs = max(round(60_000 * r), 128)
    return sr.simulate(team, time, runs=runs, seed=SEED, progress=False).mean[0]


def best_leashes() -> Iterator[str]:
    """Rows [r, best d of 2, 4 and 8 spiders], of the leashes 2 to 16. It takes some minutes."""
    for r in RATES_FOR_DISTANCE:
        yield f"furthest: {[r, *(max(LEASHES, key=partial(_mean_position, n, r)) for n in SIZES)]}"
    for r in RATES_FOR_DELIVERY:
        rows = {"mean": [r], "median": [r]}
        for n in SIZES:
            # The shortest leash jams eight spiders, whose runs would take most of the time.
            teams = [sr.Team(n, d, r) for d in LEASHES if (n, d) != (8, 2)]
            options = {"max_time": 1e8, "seed": SEED, "progress": False}
            trips = sr.delivery(teams, TRACK, runs=16_000 // n, fast=True, **options)
            for measure, row in rows.items():
                row.append(trips.ranked_by(measure).soonest().team.d)
        yield from (f"soonest_by_{measure}: {row}" for measure, row in rows.items())
