"""mean_steps against the model checker Storm, and against one sparse LU of the whole chain."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from numpy.typing import NDArray
from scipy.sparse.linalg import spsolve

import spiderrepro as sr
from benchmarks.timing import against, seconds
from spiderrepro.exact.chain import chain_of
from spiderrepro.exact.free_region import factorise
from tests import leg_model

TEAM = sr.Team(2, 8, 0.001)
# The nearest wall that leaves the value right to 1e-6 gives the rivals their smallest chain.
WALL = 13
TRIPLES = sr.Team(3, 3, 0.02), sr.Team(3, 4, 0.02)
SOLVERS = {"SciPy's defaults": spsolve, "our LU options": lambda a, b: factorise(a).solve(b)}


def _storm_model(stormpy: Any, rates: Any, rewards: NDArray) -> Any:
    """The chain in Storm's explicit DRN format."""
    size = rates.shape[0]
    lines = ["@type: CTMC", "@parameters", "", "@reward_models", "steps periods"]
    lines += ["@nr_states", str(size), "@nr_choices", str(size), "@model"]
    rows = rates.tolil()
    for state, (steps, periods) in enumerate(rewards):
        targets, weights = rows.rows[state], rows.data[state]
        lines.append(f"state {state} !{sum(weights)} [{steps}, {periods}]" + " init" * (state == 0))
        lines.append("\taction 0 [0, 0]")
        lines += [f"\t\t{to} : {rate}" for to, rate in zip(targets, weights, strict=True)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "chain.drn")
        path.write_text("\n".join(lines) + "\n")
        return stormpy.build_model_from_drn(str(path))


def _from_scratch(team: sr.Team) -> float:
    chain_of.cache_clear()
    return sr.mean_steps(team)


def _against_sparse_lu(team: sr.Team) -> Iterator[str]:
    """The rival gets the nearest wall that is right to 1e-6, and two settings of SuperLU."""
    exact = sr.mean_steps(team)
    own = seconds(partial(_from_scratch, team), 3)
    yield f"{team}: mean_steps {exact:.7f} in {own:.3f} s"
    for wall in range(team.d, 4 * team.d):
        chain = leg_model.period_chain(team.n, team.d, team.r, wall)
        if abs(leg_model.steps_per_period(*chain, SOLVERS["our LU options"]) / exact - 1) <= 1e-6:
            break
    else:
        raise RuntimeError(f"no wall brings the whole chain of {team} to within 1e-6")
    for name, solve in SOLVERS.items():
        rival = seconds(partial(leg_model.steps_per_period, *chain, solve))
        yield (
            f"one LU with {name} on {chain[0].shape[0]:,} states, wall {wall}: "
            f"{rival:.2f} s; {rival / own:.1f} times"
        )


def against_storm() -> Iterator[str]:
    """mean_steps against general solvers. Ours includes building the chain; the rivals' do not."""
    for team in TRIPLES:
        yield from _against_sparse_lu(team)

    values = {"ours": sr.mean_steps(TEAM)}
    own = seconds(partial(_from_scratch, TEAM), 7)
    yield f"{TEAM}: mean_steps {values['ours']:.7f} in {own:.3f} s"

    rates, rewards = leg_model.period_chain(TEAM.n, TEAM.d, TEAM.r, WALL)
    plain = seconds(lambda: values.update(scipy=leg_model.steps_per_period(rates, rewards)), 3)
    yield f"plain SciPy LU on {rates.shape[0]:,} states: {values['scipy']:.7f} in {plain:.3f} s"

    try:
        import stormpy
    except ImportError:
        yield "Storm: not measured, since stormpy is not installed"
        return
    model = _storm_model(stormpy, rates, rewards)

    def storm() -> None:
        queries = stormpy.parse_properties('R{"steps"}=? [LRA]; R{"periods"}=? [LRA]')
        steps, periods = (stormpy.model_checking(model, query).get_value(0) for query in queries)
        values["storm"] = steps / periods

    rival = seconds(storm)
    same = abs(values["storm"] / values["ours"] - 1) < 1e-5
    yield (
        f"Storm {stormpy.__version__}: {values['storm']:.7f} in {rival:.2f} s; "
        f"{rival / own:.0f} times {against(same and rival / own >= 300, '300, same value')}"
    )
