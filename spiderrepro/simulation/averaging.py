"""The average of several estimates."""

import math
from collections.abc import Sequence
from statistics import fmean

from spiderrepro.results import Estimate


def average_estimate(estimates: Sequence[Estimate]) -> Estimate:
    """The unweighted mean of independent estimates, with its standard error.

    Args:
        estimates: One or more estimates, whose errors are independent.

    Returns:
        Their mean. Its error is the root of the summed squared errors, over their number.

    Raises:
        ValueError: If there is no estimate.
    """
    if not estimates:
        raise ValueError("an average takes at least one estimate")
    error = math.hypot(*(estimate.stderr for estimate in estimates)) / len(estimates)
    return Estimate(fmean(estimate.value for estimate in estimates), error)
