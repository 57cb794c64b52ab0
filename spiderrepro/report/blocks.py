"""An analysis's figure, tables and files, and the table of runs, as Markdown."""

import json
import re

from spiderrepro.replication.reference import numbers_of
from spiderrepro.replication.result import Result
from spiderrepro.report.first_screen import section_link
from spiderrepro.report.markdown import div, escape, escape_html, fold, raw, row, table, tag
from spiderrepro.report.shown_numbers import checksum, tagged_cells


def exhibit(name: str, result: Result | None, files: dict[str, str]) -> str:
    """`files` maps the text of each link to its address. reports/crossrefs.lua reads the divs."""
    if result is None:
        return div(".warning", f"Not run. Add it with `spiderrepro reproduce {name}`.")
    blocks, label = [], name.replace("_", "-")
    if result.profile is None:
        listed = "; ".join(f"{key} = {json.dumps(value)}" for key, value in result.changes.items())
        blocks.append(div(".warning", f"**Changed parameters:** {escape(listed)}"))
    figure, tables = result.values["figure"], result.values["tables"]
    blocks += [_table(label, key, result) for key in tables if tables[key]["paper"]]
    if figure:
        # The alt text states a result, which other parameters may overturn.
        alt = figure["alt"] if result.profile else "A figure with changed parameters; see below."
        image = f"![](_generated/{name}.png){{fig-alt={json.dumps(alt, ensure_ascii=False)}}}"
        number = re.match(r"fig0*(\d+)_", name)
        in_paper = f"Fig. {number[1]}" if number else ""
        blocks.append(_float(f"fig-{label}", in_paper, image, figure["caption"]))
    blocks += [_table(label, key, result) for key in tables if not tables[key]["paper"]]
    return "\n\n".join([*blocks, links(files)])


def _table(label: str, key: str, result: Result) -> str:
    content = result.values["tables"][key]
    grid = raw(table(list(content["columns"]), map(row, tagged_cells(result, key))))
    # Beside a figure, a table that is not one of the paper's is a detail.
    folded = " .folded" if result.values["figure"] and not content["paper"] else ""
    return _float(f"tbl-{label}-{key}{folded}", content["paper"], grid, content["caption"])


def _float(identifier: str, in_paper: str, body: str, caption: str) -> str:
    paper = f" paper={json.dumps(in_paper, ensure_ascii=False)}" if in_paper else ""
    return div(f"#{identifier}{paper}", body, escape(caption))


def links(files: dict[str, str]) -> str:
    anchors = [tag("a", escape_html(text), href=address) for text, address in files.items()]
    return raw(tag("p", " · ".join(anchors), "files"))


def runs(results: dict[str, Result], files: dict[str, str]) -> str:
    rows = []
    for name, result in results.items():
        seed, seconds = result.manifest["parameters"].get("seed", "–"), result.manifest["seconds"]
        cells = section_link(name, name), result.profile or "changed", escape_html(seed)
        numbers = checksum(numbers_of(result))
        rows.append(row([*cells, f"{seconds:.0f}"], data_analysis=name, data_checksum=numbers))
    listed = tag("div", table(["Analysis", "Profile", "Seed", "Seconds"], rows), "runs")
    return "\n\n".join([raw(fold("Seeds and times", listed)), links(files)])
