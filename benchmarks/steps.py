"""simulate_steps against the error bars of Table I."""

import time
from collections.abc import Iterator

import spiderrepro as sr
from benchmarks.timing import against
from spiderrepro.replication.claims import claims_of
from spiderrepro.replication.project import find_analysis


def table_one_error_bars() -> Iterator[str]:
    """The six rows of Table I at r=1e-6, on all cores, compilation included."""
    analysis = find_analysis("table1")
    start = time.perf_counter()
    ratios = []
    for seed, (n, d, periods) in enumerate(analysis.defaults["rows"]):
        estimate = sr.simulate_steps(
            sr.Team(n, d, 1e-6), periods=periods, seed=seed, progress=False
        )
        published = claims_of(analysis.name)[f"simulated-n{n}-d{d}"].criterion.error
        ratios.append(estimate.stderr / published)
        yield f"n={n}, d={d}: {estimate}, {ratios[-1]:.2f} of the paper's error bar"
    elapsed = time.perf_counter() - start
    yield f"{elapsed:.0f} s in all {against(elapsed <= 60 and max(ratios) <= 1, 'as tight, 60 s')}"
