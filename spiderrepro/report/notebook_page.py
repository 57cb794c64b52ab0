"""An executed notebook as a page that a browser can show."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from spiderrepro.replication.result import Result
from spiderrepro.replication.sources import REPORTS
from spiderrepro.report.markdown import escape_html, tag
from spiderrepro.report.render import NO_USER_DATA, RenderError, find_pandoc
from spiderrepro.runtime.environment import plain_environment
from spiderrepro.runtime.files import write_text


def write_notebook_pages(results: dict[str, Result]) -> None:
    """NAME.html beside each NAME.ipynb. A result never changes, so once is enough."""
    missing = {name: r for name, r in results.items() if not (r.folder / f"{name}.html").exists()}
    if missing:
        write = partial(_write_page, find_pandoc().program)
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(write, missing, missing.values()))


def _write_page(pandoc: str, name: str, result: Result) -> None:
    notebook = result.folder / f"{name}.ipynb"
    back = tag("a", "the report", href=f"../../report.html#{name.replace('_', '-')}")
    download = tag("a", f"download {escape_html(notebook.name)}", href=notebook.name)
    command = [
        pandoc,
        NO_USER_DATA,
        *("--from=ipynb", "--to=html", "--standalone", "--embed-resources", "--mathml"),
        *(f"--css={REPORTS / 'style.css'}", f"--metadata=pagetitle:{name}", "--variable=lang:en"),
        f"--variable=include-before:{tag('p', f'{back} · {download}', 'files')}",
    ]
    done = subprocess.run(
        command, input=notebook.read_bytes(), capture_output=True, env=plain_environment()
    )
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip()[-500:]
        raise RenderError(f"cannot make a page of {notebook}: {said}")
    write_text(notebook.with_suffix(".html"), done.stdout.decode())
