"""How Numba compiles this package. It lets compiled code call the rules of team.py as well.

Nothing here is called from C. Leaving out Numba's wrappers for that shortens every compilation.
"""

from collections.abc import Callable
from typing import Any

from numba import njit
from numba.extending import register_jitable

from spiderrepro import team


def kernel(**options: Any) -> Callable[[Any], Any]:
    """Return Numba's `njit` decorator, set up for a loop that runs beside other threads."""
    return njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)  # type: ignore[call-overload]


jitable = register_jitable(forceinline=True, no_cfunc_wrapper=True)
"""A decorator that lets kernels call a function, and inline it. It stays callable from Python."""

jitable(team.can_reach_substrate)
jitable(team.landing_u)
jitable(team.leash_allows)
jitable(team.leash_ceiling)
jitable(team.leash_floor)
jitable(team.leaving_u)
jitable(team.on_substrate)
jitable(team.right_leg_step)
