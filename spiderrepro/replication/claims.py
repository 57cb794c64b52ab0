"""What the paper states, as recorded in data/claims, and the test that each statement must pass."""

import math
import re
import tomllib
from dataclasses import MISSING, dataclass, fields
from functools import cache
from typing import Any

from spiderrepro.replication.project import DATA
from spiderrepro.runtime.files import read_source
from spiderrepro.validation import unknown_name

STANDARD_ERRORS = 3
"""How far a value must be from a published one, or from a bound, for the difference to count."""
_NOISIEST = 2
"""Our error may be at most this many times the published one, if we are to confirm the value."""
_BOUNDS = "at_least", "above", "at_most", "below"
_EXPECTABLE = "confirmed", "qualified", "disagrees", "inconclusive"

COUNTED = {"printed": "printed values", "worded": "worded statements"}
KINDS = *COUNTED, "definition", "implied"
"""A definition tests only our code, and an implied claim follows from another or is a part of it.
Neither counts."""

OTHER_READING = ", other reading"
"""The end of the key under which a claim's `other_quantity` is measured."""


@dataclass(frozen=True)
class Criterion:
    """The test that a measured value must pass.

    It has exactly one of four forms: `equals`, `one_of`, `value` with `error` or `within`, or
    some of the four bounds. docs/extending.md says what each form means.
    """

    equals: str | int | None = None
    one_of: list[int] | None = None
    value: float | None = None
    error: float | None = None
    within: float | None = None
    at_least: float = -math.inf
    at_most: float = math.inf
    above: float = -math.inf
    below: float = math.inf

    def __post_init__(self) -> None:
        given = {f.name: v for f in fields(self) if (v := getattr(self, f.name)) != f.default}
        forms = {"equals"}, {"one_of"}, {"value", "error"}, {"value", "within"}
        finite = all(math.isfinite(v) for v in given.values() if isinstance(v, float))
        if not (given and finite and (set(given) in forms or set(given) <= set(_BOUNDS))):
            raise ValueError(
                f"a claim needs a criterion that can fail, not {given}: give equals, one_of, "
                "value with error or within, or finite bounds"
            )

    def holds(self, measured: Any, stderr: float) -> bool | None:
        """Returns whether the value passes, or None if its statistical error leaves that open."""
        margin = STANDARD_ERRORS * stderr
        if not math.isfinite(margin) or (margin and (self.equals, self.one_of) != (None, None)):
            return None
        if self.equals is not None:
            return str(measured) == str(self.equals)
        if self.one_of is not None:
            return measured in self.one_of
        if self.value is not None and self.error is not None:
            if not abs(measured - self.value) <= STANDARD_ERRORS * math.hypot(self.error, stderr):
                return False
            return True if stderr <= _NOISIEST * self.error else None
        low = self.at_least
        high = self.at_most
        if self.value is not None and self.within is not None:
            low, high = self.value - self.within, self.value + self.within
        # Which ends of the error bar clear the lower bounds, and which the upper ones.
        ends = measured - margin, measured + margin
        high_enough = [end >= low and end > self.above for end in ends]
        low_enough = [end <= high and end < self.below for end in ends]
        if all(high_enough + low_enough):
            return True
        return None if any(high_enough) and any(low_enough) else False

    def __str__(self) -> str:
        if self.equals is not None:
            return f"equals {self.equals}"
        if self.one_of is not None:
            return "is " + " or ".join(map(str, self.one_of))
        if self.error is not None:
            return f"is within {STANDARD_ERRORS} error bars of the published value"
        if self.within is not None:
            return f"is within {self.within:g} of {self.value:g}"
        bounds = {name.replace("_", " "): getattr(self, name) for name in _BOUNDS}
        stated = [f"{name} {bound:g}" for name, bound in bounds.items() if math.isfinite(bound)]
        return "is " + " and ".join(stated)


@dataclass(frozen=True)
class Claim:
    """One statement of the paper, with its test. docs/extending.md describes the fields."""

    analysis: str
    id: str
    source: str
    statement: str
    published: str
    quantity: str
    criterion: Criterion
    expected: str = "confirmed"
    only_full: bool = False
    kind: str = "printed"
    other_criterion: Criterion | None = None
    """A second reading of the statement. If only one of the two holds, it is `qualified`."""
    other_quantity: str = ""
    """What the second reading tests, if that is not `quantity`."""
    from_formula: bool = False
    """We evaluated `published` from a formula. The paper does not print that number."""
    convention: str = ""
    """A convention that this rests on, and that we chose because it gives the paper's answer."""
    after_data: bool = False
    """A criterion was set or changed after we had seen the result."""
    ours: str = ""
    """Our result in the form of `published`, where the quantity tested is only a residual."""
    explanation: str = ""
    """Like `ours`, it may name the analysis's notes in braces."""
    topic: str = ""
    """A plain sentence for the report's summary, on what holds of a qualified claim."""

    def __post_init__(self) -> None:
        if self.expected not in _EXPECTABLE:
            raise unknown_name("expected verdict", self.expected, _EXPECTABLE)
        if self.kind not in KINDS:
            raise unknown_name("kind", self.kind, KINDS)
        if self.other_criterion is None and (self.other_quantity or self.expected == "qualified"):
            raise ValueError("a second reading needs an 'other_criterion'")

    @property
    def test(self) -> str:
        """The test in words, such as "Π equals 115/176"."""
        return f"{self.quantity} {self.criterion}"

    @property
    def other_test(self) -> str:
        """The test of the second reading in words, or an empty text if there is none."""
        if self.other_criterion is None:
            return ""
        return f"{self.other_quantity or 'it'} {self.other_criterion}"

    def filled(self, text: str, notes: dict[str, str]) -> str:
        """Returns `text` with each {name} replaced by the analysis's note of that name."""

        def note(found: re.Match) -> str:
            if found[1] not in notes:
                raise ValueError(f"{self.id} uses {found[0]}, which {self.analysis} did not note")
            return notes[found[1]]

        return re.sub(r"\{([A-Za-z_]\w*)\}", note, text)


@cache
def claims_of(analysis: str) -> dict[str, Claim]:
    """Reads an analysis's claims from data/claims.

    Args:
        analysis: The full name of the analysis.

    Returns:
        The claims by their keys. There are none if the analysis has no file of claims.

    Raises:
        ValueError: The file has a mistake. The message names the claim and the field.
    """
    path = DATA / "claims" / f"{analysis}.toml"
    if not path.exists():
        return {}
    claims = {}
    place = str(path)
    try:
        for key, entry in tomllib.loads(read_source(path)).items():
            place = f"{path}, claim {key!r}"
            given = dict(entry) | {"analysis": analysis, "id": f"{analysis.split('_')[0]}.{key}"}
            # Claim files of version 0.1 say `in_words` for this kind.
            if given.pop("in_words", False):
                given.setdefault("kind", "worded")
            for name in given.keys() & {"criterion", "other_criterion"}:
                given[name] = _built(Criterion, given[name])
            claims[key] = _built(Claim, given)
    except (TypeError, ValueError) as error:
        raise ValueError(f"in {place}: {error}") from None
    return claims


def _built(kind: Any, entry: dict[str, Any]) -> Any:
    defaults = {field.name: field.default for field in fields(kind)}
    for name in entry:
        if name not in defaults:
            raise unknown_name("field", name, defaults)
    for name, default in defaults.items():
        if default is MISSING and name not in entry:
            raise ValueError(f"the field {name!r} is missing")
    return kind(**entry)
