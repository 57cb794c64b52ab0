"""What nox installs where, and when. That the pins have wheels needs a network to test."""

import errno
import os
import platform
import runpy
import shutil
import subprocess
import sys
import tomllib
import venv
from collections import Counter
from contextlib import nullcontext
from itertools import count
from pathlib import Path
from unittest.mock import Mock

import pytest
from packaging.requirements import Requirement

from spiderrepro.pipeline.output_folder import seal_result
from spiderrepro.runtime.files import write_record
from tests.support import ROOT, edit

noxfile = runpy.run_path(str(ROOT / "noxfile.py"))


@pytest.mark.parametrize(
    ("system", "processor", "release", "python", "supported"),
    [
        ("Linux", "x86_64", (2, 36), (3, 15), True),
        ("Linux", "x86_64", (2, 36), (3, 16), False),
        ("Linux", "x86_64", (2, 17), (3, 13), True),
        ("Linux", "x86_64", (2, 17), (3, 14), False),
        ("Linux", "aarch64", (2, 17), (3, 11), False),
        ("Linux", "x86_64", (), (3, 13), False),
        ("Darwin", "x86_64", (15, 1), (3, 13), True),
        ("Darwin", "x86_64", (15, 1), (3, 14), False),
        ("Darwin", "x86_64", (10, 16), (3, 13), True),
        ("Darwin", "x86_64", (10, 15), (3, 13), False),
        ("Windows", "win-amd64", (), (3, 13), True),
        ("Windows", "win-arm64", (), (3, 13), False),
    ],
)
def test_a_platform_without_wheels_is_known(system, processor, release, python, supported):
    assert noxfile["is_supported"](system, processor, release, python) == supported


@pytest.mark.parametrize(("system", "processor", "release", "newest"), noxfile["PLATFORMS"])
def test_every_platform_has_one_pin_for_each_library(system, processor, release, newest):
    lines = noxfile["pins"](system, release).splitlines()
    assert "--only-binary :all:" in lines
    pins = [Requirement(line) for line in lines if line[:1].isalpha()]
    machine = {"sys_platform": system.lower(), "platform_machine": processor}
    for minor in range(11, newest[1] + 1):
        machine["python_version"] = f"3.{minor}"
        chosen = Counter(pin.name for pin in pins if not pin.marker or pin.marker.evaluate(machine))
        assert chosen == {pin.name: 1 for pin in pins}


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """All that nox reads. Its environments are real, but have no pip."""
    folder = tmp_path / "clé"
    folder.mkdir()
    for name in ("noxfile.py", "run_nox.py", "pyproject.toml", *ROOT.glob("constraints*.txt")):
        shutil.copy(ROOT / name, folder)
    # nox would object to sessions that are defined a second time.
    monkeypatch.setattr("nox.session", lambda function=None, **options: function or Mock())
    create = venv.create
    monkeypatch.setattr(venv, "create", lambda path, with_pip, **rest: create(path, **rest))
    return folder


def installed_by(clone, *sessions, pip=None):
    """What these sessions ask of pip: the "libraries", or those and "test", or all for "dev"."""
    asked = []

    def run(*arguments, **_):
        if "pip" in arguments:
            names = {Requirement(x).name for x in Path(arguments[-1]).read_text().splitlines()}
            assert "numpy" in names
            assert "spiderrepro" not in names
            assert ("pytest" in names) == ("dask" in names)
            asked.append("dev" if "ruff" in names else "test" if "pytest" in names else "libraries")
            if pip:
                raise pip

    session = Mock(posargs=["--renderer", "pandoc"], run=run)
    session.error.side_effect = RuntimeError("refused")
    for name in sessions:
        runpy.run_path(str(clone / "noxfile.py"))[name](session)
    return asked


def test_sessions_share_their_packages(clone):
    assert installed_by(clone, "reproduce", "check", "tests", "mutants") == ["libraries", "test"]


def test_the_sessions_of_ci_install_once(clone):
    assert installed_by(clone, "lint", "reproduce", "check", "tests") == ["dev"]


def test_other_pins_leave_nothing_behind(clone):
    installed_by(clone, "check")
    for old, new in (("tqdm==", "tqdm<"), ("tqdm<", "tqdm==")):
        (clone / ".nox/shared/library").touch()
        edit(clone / "constraints.txt", old, new)
        assert installed_by(clone, "check") == ["libraries"]
        assert not (clone / ".nox/shared/library").exists()


def test_what_an_earlier_release_installed_is_not_trusted(clone):
    installed_by(clone, "check")
    (clone / ".nox/shared/installed-0123").touch()
    assert installed_by(clone, "check", "check") == ["libraries"]


def test_a_moved_clone_gets_a_fresh_environment(clone):
    installed_by(clone, "tests")
    assert installed_by(clone.rename(clone.with_name("moved")), "tests") == ["test"]


def test_a_refused_python_costs_no_environment(clone, monkeypatch):
    installed_by(clone, "check")
    with monkeypatch.context() as patch, pytest.raises(RuntimeError, match="refused"):
        patch.setattr(sys, "version", "3.99.0")
        patch.setattr(sys, "version_info", (3, 99, 0))
        patch.setattr("platform.platform", lambda: "any")
        installed_by(clone, "check")
    assert installed_by(clone, "check") == []


def test_a_failed_install_is_tried_again(clone):
    with pytest.raises(OSError, match="no network"):
        installed_by(clone, "check", pip=OSError("no network"))
    assert installed_by(clone, "check") == ["libraries"]


def test_the_launcher_follows_the_python_that_starts_it(clone, monkeypatch):
    pip = Mock(return_value=0)
    monkeypatch.setattr(subprocess, "call", pip)
    monkeypatch.setattr(subprocess, "Popen", Mock())
    monkeypatch.setattr("signal.signal", Mock())
    installs = []
    for version in ("3.16.0", "3.16.0", "3.13.0"):
        monkeypatch.setattr(sys, "version", version)
        with pytest.raises(SystemExit):
            runpy.run_path(str(clone / "run_nox.py"), run_name="__main__")
        installs.append(pip.call_count)
    assert installs == [1, 1, 2]


@pytest.mark.parametrize("name", ["reproduce", "check", "reference"])
def test_a_session_finds_the_package_with_no_pth_file_and_in_the_c_locale(clone, name):
    """In a folder that iCloud syncs, such a file would be hidden, and Python would skip it."""
    (clone / "spiderrepro").mkdir()
    (clone / "spiderrepro/__init__.py").touch()
    (clone / "spiderrepro/__main__.py").write_text("print('found')")
    installed_by(clone, "check")
    session = Mock(posargs=["--renderer", "pandoc"])
    runpy.run_path(str(clone / "noxfile.py"))[name](session)
    # Where there is no Quarto, an attempt to install it comes first.
    call = next(call for call in session.run.call_args_list if "spiderrepro" in call.args)
    assert "PATH" not in call.kwargs["env"]  # It would put nox's Quarto before the user's.
    environment = os.environ | call.kwargs["env"] | {"LC_ALL": "C"}
    assert subprocess.check_output(call.args, env=environment, cwd=clone.parent).strip() == b"found"


def test_quarto_cli_is_installed_without_its_unpinned_dependencies(clone, monkeypatch):
    installed_by(clone, "check")
    session = Mock(posargs=[])
    monkeypatch.setattr(shutil, "which", lambda name, **_: None if name == "quarto" else name)
    runpy.run_path(str(clone / "noxfile.py"))["reproduce"](session)
    (call,) = (call for call in session.run.call_args_list if "quarto-cli" in call.args)
    assert "--no-deps" in call.args


def test_jupyterlab_opens_analyses_as_notebooks_and_keeps_its_own_access_rules(clone):
    session = Mock(posargs=[])
    runpy.run_path(str(clone / "noxfile.py"))["notebooks"](session)
    assert "jupyterlab" in (clone / ".nox/shared/requirements.txt").read_text()
    overrides = clone / ".nox/shared/share/jupyter/lab/settings/overrides.json"
    assert '"python": "Jupytext Notebook"' in overrides.read_text()
    assert session.run.call_args.args[1:] == (
        "-m",
        "jupyterlab",
        f"--ServerApp.root_dir={clone.resolve()}",
        "--FileContentsManager.preferred_dir=analyses",
    )


def test_the_microsoft_stores_python_is_not_opened(clone, monkeypatch):
    """It has no glibc, and its program is an alias that can be run but not read."""
    stamp = runpy.run_path(str(clone / "run_nox.py"))["stamp"]
    monkeypatch.setattr(os, "confstr", Mock(side_effect=AttributeError), raising=False)
    monkeypatch.setattr(sys, "executable", str(clone / "alias.exe"))
    with pytest.raises(OSError, match="alias"):
        platform.libc_ver()
    monkeypatch.setattr(sys, "platform", "win32")
    assert stamp().startswith("installed-")


@pytest.mark.parametrize("refusals", [3, 99])
def test_a_folder_that_windows_still_holds_is_renamed_once_it_is_free(
    tmp_path, monkeypatch, refusals
):
    draft, rename, tries = tmp_path / "draft", Path.rename, count()
    draft.mkdir()
    write_record(draft / "values.json", {})

    def held(path, target):
        if next(tries) < refusals:
            raise PermissionError(errno.EACCES, "The folder is being used by another process")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", held)
    monkeypatch.setattr("time.sleep", Mock())
    facts = {"analysis": "fig06_staircase", "parameters": {}}
    with pytest.raises(PermissionError) if refusals > 3 else nullcontext():
        seal_result(draft, tmp_path / "result", facts)
    assert (tmp_path / ("draft" if refusals > 3 else "result") / "values.json").exists()


@pytest.mark.slow
def test_a_pipe_with_the_code_page_of_windows_gets_the_table():
    command = "deliver --n 1 --d 2 --r 0.5 --distance 1".split()
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONPATH": str(ROOT)}
    said = subprocess.check_output([sys.executable, "-m", "spiderrepro", *command], env=environment)
    assert " ± " in said.decode("cp1252")


def test_pip_is_kept_to_versions_that_have_wheels():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    intel_mac = {"sys_platform": "darwin", "platform_machine": "x86_64"}
    needs = [need for need in map(Requirement, project["dependencies"]) if need.name == "numba"]
    assert any(
        "0.63" not in n.specifier for n in needs if n.marker and n.marker.evaluate(intel_mac)
    )
    # No marker tells the version of glibc.
    assert "pip install --only-binary :all: ." in (ROOT / "README.md").read_text("utf-8")
