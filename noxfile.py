"""Builds and checks everything. Start it with `python3 run_nox.py`, or `nox` if you have it."""

import hashlib
import os
import shutil
import stat
import tempfile
from pathlib import Path

import nox

nox.options.sessions = ["reproduce"]
nox.options.default_venv_backend = "venv"
nox.options.reuse_existing_virtualenvs = True
nox.options.error_on_missing_interpreters = True

PINNED = "--quiet", "--constraint", str(Path("constraints.txt").resolve())


def once(session: nox.Session, step: str) -> Path | None:
    """A file to create when `step` is done, or None if it was done for today's requirements."""
    requirements = Path("pyproject.toml").read_bytes() + Path("constraints.txt").read_bytes()
    stamp = Path(session.virtualenv.location, f"{step}-{hashlib.sha256(requirements).hexdigest()}")
    return None if stamp.exists() else stamp


def install(session: nox.Session, extras: str = "") -> None:
    if stamp := once(session, "installed"):
        session.install(*PINNED, "--editable", f".[{extras}]" if extras else ".")
        stamp.touch()


def try_to_install_quarto(session: nox.Session) -> None:
    if shutil.which("quarto") or not (stamp := once(session, "tried-quarto")):
        return
    # quarto-cli downloads Quarto from GitHub as it installs, which not every machine can do.
    with stamp.with_name("quarto-install.log").open("w") as log:
        pip = "python", "-m", "pip", "install", *PINNED, "quarto-cli"
        session.run(*pip, success_codes=[0, 1], stdout=log, stderr=log)
    if not shutil.which("quarto", path=session.bin):
        session.warn(f"quarto-cli did not install, so pandoc will render. See {log.name}")
    stamp.touch()


@nox.session
def reproduce(session: nox.Session) -> None:
    """Build the report. After `--`, `quick` or any arguments of `spiderrepro reproduce`."""
    arguments = list(session.posargs)
    if arguments[:1] in (["quick"], ["full"]):
        arguments.insert(0, "--profile")
    install(session)
    if not {"pandoc", "--renderer=pandoc"} & set(arguments):
        try_to_install_quarto(session)
    session.run("spiderrepro", "reproduce", *arguments)


@nox.session
def check(session: nox.Session) -> None:
    """Compare the last build with the paper."""
    install(session)
    session.run("spiderrepro", "check", *session.posargs)


@nox.session
def tests(session: nox.Session) -> None:
    """Run the tests."""
    install(session, "test")
    session.run("pytest", *session.posargs)


@nox.session
def lint(session: nox.Session) -> None:
    """Check style everywhere, and the package's types and the direction of its imports."""
    install(session, "dev")
    session.run("ruff", "check", ".")
    session.run("ruff", "format", "--check", ".")
    session.run("mypy")
    session.run("lint-imports", "--no-cache")


@nox.session
def bench(session: nox.Session) -> None:
    """Measure the speed targets. After `--`, the names of some benchmarks."""
    install(session)
    try:
        session.install(*PINNED, "stormpy")
    except nox.command.CommandFailed:
        session.warn("stormpy did not install, so the comparison with Storm is left out")
    session.run("python", "-m", "benchmarks", *session.posargs)


@nox.session(venv_backend="venv", reuse_venv=False)
def wheel(session: nox.Session) -> None:
    """Build the whole report from a wheel with no extras: read-only, in the C locale (POSIX)."""
    with tempfile.TemporaryDirectory(prefix="spider répro ") as name:
        folder = Path(name)
        session.install(*PINNED, "build")
        session.run("python", "-m", "build", "--outdir", name, silent=True)
        environment = folder / "venv é"
        session.run("python", "-m", "venv", str(environment))
        python = str(environment / "bin" / "python")
        package = str(next(folder.glob("*.whl")))
        session.run(python, "-m", "pip", "install", *PINNED, package, external=True)
        for path in [environment, *environment.rglob("*")]:
            if not path.is_symlink():
                path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))

        command = [str(environment / "bin" / "spiderrepro")]
        if os.geteuid() == 0 and shutil.which("setpriv"):
            # Root ignores permissions unless it gives up this capability.
            command = ["setpriv", "--bounding-set=-dac_override", *command]
        plain = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
        with session.chdir(folder):
            build = "reproduce", "--profile", "quick", "--renderer", "pandoc"
            for arguments in (build, ["check"]):
                session.run(*command, *arguments, "--out", "mon résultat", env=plain, external=True)
