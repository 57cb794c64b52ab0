"""Reads TOML, numbers, lists and ranges as people and their editors write them."""

import codecs
import math
import re
import tomllib
import warnings
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

from spiderrepro.limits import MAX_SWEEP_TEAMS

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COMMA_BETWEEN_DIGITS = re.compile(r"\d+,\d+")
# In a list, "2,3" is two numbers, but no list here starts with 0 or holds a number like 05.
_DECIMAL_COMMA_IN_LIST = re.compile(r"(?<![\d.eE+-])-?(0,\d+|\d+,0\d+)")


def reject_decimal_comma(text: str, is_list: bool) -> None:
    """Raises ValueError if the text seems to hold a number with a decimal comma."""
    found = (_DECIMAL_COMMA_IN_LIST if is_list else _COMMA_BETWEEN_DIGITS).search(text)
    if found:
        raise ValueError(
            f"{found[0]} looks like a number with a decimal comma; use a decimal point, "
            "as in 0.01, and no thousands separator"
        )


def parse_toml(text: str) -> dict[str, Any]:
    """Parses TOML, but first refuses decimal commas, which in a list would pass for two numbers."""
    open_lists = 0
    for number, line in enumerate(text.split("\n"), 1):
        value = line.partition("#")[0]
        if '"' not in value and "'" not in value:
            try:
                reject_decimal_comma(value, is_list=open_lists > 0 or "[" in value)
            except ValueError as error:
                raise ValueError(f"line {number}: {error}") from None
            open_lists += value.count("[") - value.count("]")
    return tomllib.loads(text)


def read_text(path: Path) -> str:
    """Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, with any line ending."""
    data = path.read_bytes()
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    # Other characters can only stand in comments, so a legacy code page does no harm.
    text = data.decode(encoding or "utf-8-sig", errors="replace")
    return re.sub("\r\n?", "\n", text).replace("\N{NO-BREAK SPACE}", " ")


def parse_number(text: str) -> int | float:
    """Parses one number, as an integer if it is written as one."""
    reject_decimal_comma(text, is_list=False)
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    raise ValueError(f"{text!r} is not a number")


def parse_numbers(text: str) -> list[int | float]:
    """Parses a comma-separated list, in which `2:12` and `0:0.4:0.1` are ranges with both ends."""
    # Loads may start at 0, and a comma before a number with a point cannot be a decimal one.
    reject_decimal_comma(re.sub(r",(?=(?:0|[1-9]\d*)\.)", ", ", text), is_list=True)
    numbers: list[int | float] = []
    for item in text.split(","):
        numbers += _parse_range(item) if ":" in item else [parse_number(item)]
    return numbers


def _parse_range(text: str) -> list[int | float]:
    parts = [parse_number(part) for part in text.split(":")]
    form = "a rising range first:last:step, like 2:12, 2:40:2 or 0:0.4:0.1"
    # Only whole numbers have a step that goes without saying.
    has_step = len(parts) == 3 or (len(parts) == 2 and all(part % 1 == 0 for part in parts))
    if not (has_step and all(abs(part) < math.inf for part in parts)):
        raise ValueError(f"{text!r} is not {form}")
    # In decimal fractions, three steps of 0.1 make exactly 0.3.
    first, last, step = (Fraction(str(part)) for part in [*parts, 1][:3])
    if step <= 0 or last < first:
        raise ValueError(f"{text!r} is not {form}")
    count = (last - first) // step + 1
    if count > MAX_SWEEP_TEAMS:
        raise ValueError(f"the range {text} has more than {MAX_SWEEP_TEAMS:,} values")
    fractions = (first + k * step for k in range(count))
    values = [int(value) if value.denominator == 1 else float(value) for value in fractions]
    # In MATLAB's order, first:step:last, these numbers would make a longer range.
    if len(parts) == 3 and 0 < last < step:
        ends = f"the range {text} ends at {values[-1]}, since its order is first:last:step"
        warnings.warn(f"{ends}; you may mean {parts[0]}:{parts[2]}:{parts[1]}", stacklevel=1)
    return values
