"""A number with an error bar."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from spiderrepro.results.tables import Showable


@dataclass(frozen=True)
class Estimate(Showable):
    """A simulated value and its standard error."""

    value: float
    stderr: float

    def __str__(self) -> str:
        if not self.stderr > 0:
            return f"{self.value:.7g}"
        decimals = max(0, 1 - math.floor(math.log10(self.stderr)))
        return f"{self.value:.{decimals}f} ± {self.stderr:.{decimals}f}"

    def _repr_html_(self) -> str:
        return str(self)

    def _columns(self) -> dict[str, Any]:
        return {name: [value] for name, value in asdict(self).items()}
