"""Teams of molecular spiders, solved exactly and simulated.

The names listed here are the public interface. They load on first use, so that the command line
answers at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from spiderrepro._version import __version__
from spiderrepro.errors import ConvergenceError, TooLargeError
from spiderrepro.runtime import source_files  # noqa: F401 (it reads the code as it is loaded)
from spiderrepro.team import Team

if TYPE_CHECKING:
    from spiderrepro.exact.boundary_periods import mean_steps
    from spiderrepro.exact.displacement import moments, randomness
    from spiderrepro.exact.gate import survival_probability
    from spiderrepro.exact.slow_cleavage import mean_steps_limit
    from spiderrepro.simulation.delivery import delivery
    from spiderrepro.simulation.ensemble import simulate
    from spiderrepro.simulation.reference import trajectory
    from spiderrepro.simulation.steps import simulate_steps
    from spiderrepro.staircase import diffusion_constant
    from spiderrepro.storage import load, save
    from spiderrepro.sweeps import sweep

_HOMES = {
    "delivery": "simulation.delivery",
    "diffusion_constant": "staircase",
    "load": "storage",
    "mean_steps": "exact.boundary_periods",
    "mean_steps_limit": "exact.slow_cleavage",
    "moments": "exact.displacement",
    "randomness": "exact.displacement",
    "save": "storage",
    "simulate": "simulation.ensemble",
    "simulate_steps": "simulation.steps",
    "survival_probability": "exact.gate",
    "sweep": "sweeps",
    "trajectory": "simulation.reference",
}

__all__ = [
    "ConvergenceError",
    "Team",
    "TooLargeError",
    "__version__",
    "delivery",
    "diffusion_constant",
    "load",
    "mean_steps",
    "mean_steps_limit",
    "moments",
    "randomness",
    "save",
    "simulate",
    "simulate_steps",
    "survival_probability",
    "sweep",
    "trajectory",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'spiderrepro' has no attribute {name!r}")
    return getattr(import_module(f"spiderrepro.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
