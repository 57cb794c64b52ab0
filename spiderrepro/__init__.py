"""Teams of molecular spiders, solved exactly and simulated.

The names listed here are the public interface. They load on first use, so that the command line
answers at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from spiderrepro._version import __version__
from spiderrepro.runtime import fingerprint  # Notes the sources now, before anyone can edit them.
from spiderrepro.team import Team
from spiderrepro.validation import ConvergenceError, TooLargeError

if TYPE_CHECKING:
    from spiderrepro.exact.boundary_periods import mean_steps
    from spiderrepro.exact.displacement import moments, randomness
    from spiderrepro.exact.gate import survival_probability
    from spiderrepro.exact.slow_cleavage import mean_steps_limit
    from spiderrepro.push_and_wait import long_time
    from spiderrepro.saving import load, save
    from spiderrepro.simulation.arrivals import delivery
    from spiderrepro.simulation.leg_runs import trajectory
    from spiderrepro.simulation.positions import simulate
    from spiderrepro.simulation.steps import simulate_steps
    from spiderrepro.staircase import diffusion_constant
    from spiderrepro.sweeps import sweep

_HOMES = {
    "delivery": "simulation.arrivals",
    "diffusion_constant": "staircase",
    "long_time": "push_and_wait",
    "load": "saving",
    "mean_steps": "exact.boundary_periods",
    "mean_steps_limit": "exact.slow_cleavage",
    "moments": "exact.displacement",
    "randomness": "exact.displacement",
    "save": "saving",
    "simulate": "simulation.positions",
    "simulate_steps": "simulation.steps",
    "survival_probability": "exact.gate",
    "sweep": "sweeps",
    "trajectory": "simulation.leg_runs",
}

__all__ = ["ConvergenceError", "Team", "TooLargeError", "__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    """Import a public name from its module on first use."""
    if name not in _HOMES:
        raise AttributeError(f"module 'spiderrepro' has no attribute {name!r}")
    return getattr(import_module(f"spiderrepro.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
