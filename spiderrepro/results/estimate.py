"""A number with an error bar."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spiderrepro.results.showable import Plot, Showable


@dataclass(frozen=True)
class Estimate(Showable):
    """A simulated number.

    Attributes:
        value: The estimate.
        stderr: Its standard error.
    """

    value: float
    stderr: float

    def plot(self) -> Plot:
        """Draw the value with its error bar.

        Returns:
            A new matplotlib figure.
        """
        from spiderrepro.results import plots

        return plots.estimate(self.value, self.stderr, str(self))

    def __str__(self) -> str:
        if not self.stderr > 0:
            return f"{self.value:.7g}"
        decimals = max(0, 1 - math.floor(math.log10(self.stderr)))
        return f"{self.value:.{decimals}f} ± {self.stderr:.{decimals}f}"

    def _repr_html_(self) -> str:
        return str(self)

    def _columns(self) -> dict[str, Any]:
        return {name: [value] for name, value in asdict(self).items()}


def mean_estimate(samples: NDArray) -> Estimate:
    """Estimate the mean of independent samples.

    Args:
        samples: A one-dimensional array of two or more values.

    Returns:
        The sample mean and its standard error.
    """
    return Estimate(float(samples.mean()), float(samples.std(ddof=1) / np.sqrt(len(samples))))


def variance_stderr(variance: Any, fourth_moment: Any, count: int) -> Any:
    """Compute the standard error of an unbiased sample variance.

    Args:
        variance: That variance, or an array of them.
        fourth_moment: The fourth central moment of the same samples.
        count: The number of samples.

    Returns:
        The error, which is above zero even for two different samples, and NaN for one sample.
    """
    freedom = count - 1 if count > 1 else np.nan
    return np.sqrt(np.maximum(fourth_moment - variance**2 * (count - 3) / freedom, 0) / count)
