"""Markdown that Quarto and pandoc read alike, in which text stays text."""

import re
from collections.abc import Iterable, Sequence


def escape(text: object) -> str:
    """No markup, shortcode, citation or line break survives."""
    printable = "".join(c if c.isprintable() else " " for c in str(text))
    # A relation stays on one line with its two sides.
    tied = re.sub(
        " ([±=≈≲]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", " ".join(printable.split())
    )
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", tied)


def narrow_cell(text: str) -> str:
    """Escaped, and free to wrap before an error bar or in a long fraction, not within a number."""
    tied = "\N{NO-BREAK SPACE}±"
    return re.sub(r"\d{4}\\/", r"\g<0><wbr>", escape(text).replace(tied, " ±"))


def span(markdown: str, *classes: str) -> str:
    return f"[{markdown}]{{{' '.join(f'.{name}' for name in classes)}}}"


def div(attributes: str, *blocks: str) -> str:
    return "\n\n".join([f"::: {{{attributes}}}", *blocks, ":::"])


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cells) + " |" for cells in lines)
