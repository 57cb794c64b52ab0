"""Reads numbers, lists and ranges as people type them."""

import re
from decimal import Decimal

from spiderrepro.pipeline.user_text import reject_decimal_comma


def parse_number(text: str) -> int | float:
    reject_decimal_comma(text, is_list=False)
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    raise ValueError(f"{text!r} is not a number")


def parse_numbers(text: str, longest_range: int) -> list[int | float]:
    """A comma-separated list, in which `2:12` stands for the whole numbers from 2 to 12."""
    # Loads may start at 0, and a comma before a number with a point cannot be a decimal one.
    reject_decimal_comma(re.sub(r",(?=(?:0|[1-9]\d*)\.)", ", ", text), is_list=True)
    numbers: list[int | float] = []
    for item in text.split(","):
        parts = [parse_number(part) for part in item.split(":")]
        if len(parts) == 1:
            numbers += parts
            continue
        first, last, step = [*parts, 1][:3]
        whole = all(Decimal(part).is_finite() and part == int(part) for part in parts)
        if len(parts) > 3 or not whole or step < 1 or last < first:
            raise ValueError(f"{item!r} is not a rising range of whole numbers like 2:12 or 2:40:2")
        if (last - first) // step >= longest_range:
            raise ValueError(f"the range {item} has more than {longest_range:,} values")
        numbers += range(int(first), int(last) + 1, int(step))
    return numbers
