"""Which renderer is chosen, and what happens when it does not work."""

import json
import os
from types import SimpleNamespace

import nbformat
import pypandoc
import pytest

from spiderrepro.report.notebook_pages import write_notebook_pages
from spiderrepro.report.render import QuartoError, RenderError, find_renderer
from tests.support import EMPTY_ANALYSIS, refusal, small_project, succeed

pytestmark = pytest.mark.skipif(os.name != "posix", reason="these tests use shell scripts")


def fake(folder, name, version, otherwise=""):
    folder.mkdir(exist_ok=True)
    script = f'#!/bin/sh\n[ "$1" = --version ] && echo {version} && exit\n{otherwise}\n'
    (folder / name).write_text(script)
    (folder / name).chmod(0o755)


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """The only folder in which programs are found."""
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setattr("sysconfig.get_path", lambda name: str(tmp_path / "bin"))
    return tmp_path / "bin"


@pytest.mark.slow
def test_pandoc_steps_in_for_a_quarto_that_cannot_render(tmp_path, monkeypatch):
    built = small_project(tmp_path / "clone", [], own={"empty": EMPTY_ANALYSIS})
    fake(tmp_path, "quarto", "1.7.34", "echo 'ERROR: deno is missing' >&2")
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    where = {"source": built, "cwd": built}
    assert "deno is missing" in succeed("reproduce", **where)
    renderer = json.loads((built / "spiderrepro-output/run.json").read_bytes())["renderer"]
    assert renderer.startswith("pandoc")
    assert renderer.endswith("as Quarto 1.7.34 could not render")
    assert "deno is missing" in refusal("reproduce", "--renderer", "quarto", **where)
    with (built / "reports/index.qmd").open("a") as file:
        file.write("See @nobody2000.\n")
    assert "nobody2000" in refusal("reproduce", **where)


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("echo 'no deno' >&2; exit 1", "no deno"),
        ("echo 'no deno'", "no deno"),
        (r"echo half > index.html; printf '\033[91mERROR: no deno\033[39m' >&2", ": no deno$"),
        ("", "said nothing"),
    ],
)
def test_quartos_message_is_shown_whatever_its_status(tmp_path, programs, script, cause):
    fake(programs, "quarto", "1.7.34", script)
    for name, text in {"_variables.yml": "{}", "index.qmd": "", "index.html": "stale"}.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(QuartoError, match=cause):
        find_renderer("quarto").render(tmp_path)


def test_the_users_own_quarto_comes_before_that_of_quarto_cli(tmp_path, programs, monkeypatch):
    monkeypatch.setattr("sysconfig.get_path", lambda name: str(tmp_path / "environment"))
    fake(tmp_path / "environment", "quarto", "1.7.34")
    assert find_renderer("quarto").description == "Quarto 1.7.34"
    fake(programs, "quarto", "1.9.38")
    assert find_renderer("quarto").description == "Quarto 1.9.38"


def test_a_quarto_that_names_no_version_is_passed_over(programs):
    fake(programs, "quarto", "")
    assert find_renderer("auto").name == "pandoc"


def test_a_pandoc_on_the_path_replaces_one_for_another_processor(tmp_path, programs, monkeypatch):
    fake(programs, "pandoc", "pandoc 3.1")
    assert find_renderer("pandoc").command[0] != str(programs / "pandoc")
    monkeypatch.setattr(pypandoc, "__file__", str(tmp_path / "__init__.py"))
    fake(tmp_path / "files", "pandoc", "")
    (tmp_path / "files/pandoc").write_bytes(b"\xcf\xfa\xed\xfe")
    assert find_renderer("pandoc").description == "pandoc 3.1"
    fake(programs, "pandoc", "pandoc 2.9")
    with pytest.raises(RenderError, match=r"cannot run .* is version 2\.9.* Install pandoc 3"):
        find_renderer("pandoc")


def test_quartos_own_pandoc_serves_and_a_missing_one_stops_at_once(tmp_path, programs, monkeypatch):
    monkeypatch.setattr(pypandoc, "__file__", str(tmp_path / "__init__.py"))
    with pytest.raises(RenderError, match="no usable pandoc"):
        find_renderer("auto")
    # It ends its lines as on Windows.
    script = r"""[ "$2" = --version ] && echo pandoc 3.6 || printf 'one\r\ntwo\r\n' """
    fake(programs, "quarto", "1.7.34", script)
    renderer = find_renderer("auto")
    assert renderer.name == "quarto"
    nbformat.write(nbformat.v4.new_notebook(), tmp_path / "mine.ipynb")
    write_notebook_pages({"mine": SimpleNamespace(folder=tmp_path)}, renderer)
    assert (tmp_path / "mine.html").read_bytes() == b"one\ntwo\n"
