"""Builds and checks everything. Start it with `python3 run_nox.py`, or `nox` if you have it."""

import hashlib
import os
import platform
import shutil
import stat
import sys
import sysconfig
import tempfile
from pathlib import Path

import nox

nox.options.sessions = ["reproduce"]
# nox would give each session an environment of its own. They share ENVIRONMENT instead.
nox.options.default_venv_backend = "none"
nox.options.error_on_missing_interpreters = True

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".nox" / "shared"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
# Where every pin has a wheel: system, processor, its oldest glibc or macOS, and newest Python.
PLATFORMS = [
    ("Linux", "x86_64", (2, 28), (3, 15)),
    ("Linux", "x86_64", (2, 17), (3, 13)),
    ("Linux", "aarch64", (2, 28), (3, 15)),
    ("Darwin", "arm64", (12,), (3, 15)),
    ("Darwin", "x86_64", (11,), (3, 13)),
    ("Windows", "win-amd64", (), (3, 15)),
]
SUPPORTED = (
    "CPython 3.11 to 3.15 on Linux with glibc 2.28 or later (x86-64, ARM64), macOS 12 or later on "
    "Apple silicon, and Windows on x86-64; and CPython 3.11 to 3.13 on Intel Macs, and on x86-64 "
    "Linux with glibc 2.17 or later"
)


def this_platform() -> tuple[str, str, tuple[int, ...]]:
    system = platform.system()
    if system == "Windows":
        # The interpreter's processor counts, which may be an emulated one.
        return system, sysconfig.get_platform(), ()
    library, glibc = platform.libc_ver()
    release = glibc if library == "glibc" else platform.mac_ver()[0]
    return system, platform.machine(), tuple(int(part) for part in release.split(".")[:2] if part)


def is_supported(system: str, processor: str, release: tuple, python: tuple) -> bool:
    for *kind, oldest_release, newest_python in PLATFORMS:
        if kind == [system, processor] and release >= oldest_release:
            return (3, 11) <= python <= newest_python
    return False


def pins(system: str, release: tuple) -> str:
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    if system == "Linux" and release < (2, 28):
        older = (ROOT / "constraints-old-glibc.txt").read_text().splitlines()
        replaced = {line.partition("==")[0] for line in older}
        lines = [line for line in lines if line.partition("==")[0] not in replaced] + older
    return "\n".join(lines)


def pinned(session: nox.Session) -> tuple[str, ...]:
    """Options for pip. Stops at once on a platform for which there are no wheels."""
    system, processor, release = this_platform()
    usual = sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
    if not (usual and is_supported(system, processor, release, sys.version_info[:2])):
        session.error(
            f"The libraries that spiderrepro needs have no wheels for Python {sys.version} on "
            f"{platform.platform()}. Supported are {SUPPORTED}."
        )
    path = ROOT / ".nox" / "constraints.txt"
    path.parent.mkdir(exist_ok=True)
    path.write_text(pins(system, release))
    return "--quiet", "--constraint", str(path)


def once(step: str) -> Path | None:
    """A file to create when `step` is done, or None if it was done for today's requirements."""
    files = ROOT / "pyproject.toml", *sorted(ROOT.glob("constraints*.txt"))
    requirements = b"".join(path.read_bytes() for path in files) + os.fsencode(ROOT)
    stamp = ENVIRONMENT / f"{step}-{hashlib.sha256(requirements).hexdigest()}"
    return None if stamp.exists() else stamp


def run(session: nox.Session, program: str, *arguments: str, **options: object) -> None:
    path = os.pathsep.join([str(PROGRAMS), os.environ["PATH"]])
    session.run(shutil.which(program, path=PROGRAMS), *arguments, env={"PATH": path}, **options)


def pip_install(session: nox.Session, *arguments: str, **options: object) -> None:
    run(session, "python", "-m", "pip", "install", *pinned(session), *arguments, **options)


def install(session: nox.Session, extras: str = "") -> None:
    if not once("installed") and not once(f"installed{extras}"):
        return
    pinned(session)
    if not shutil.which("pip", path=PROGRAMS):
        session.run(sys.executable, "-m", "venv", str(ENVIRONMENT))
    pip_install(session, "--editable", f".[{extras}]" if extras else ".", silent=True)
    for step in ("installed", f"installed{extras}"):
        if stamp := once(step):
            stamp.touch()


def try_to_install_quarto(session: nox.Session) -> None:
    if shutil.which("quarto") or not (stamp := once("tried-quarto")):
        return
    # quarto-cli downloads Quarto from GitHub as it installs, which not every machine can do.
    with stamp.with_name("quarto-install.log").open("w") as log:
        pip_install(session, "quarto-cli", success_codes=[0, 1], stdout=log, stderr=log)
    if not shutil.which("quarto", path=PROGRAMS):
        session.warn(f"quarto-cli did not install, so pandoc will render. See {log.name}")
    stamp.touch()


@nox.session
def reproduce(session: nox.Session) -> None:
    """Build the report. After `--`, `quick` or any arguments of `spiderrepro reproduce`."""
    arguments = list(session.posargs)
    if arguments and arguments[0].lower() in ("quick", "full"):
        arguments.insert(0, "--profile")
    install(session)
    if not {"pandoc", "--renderer=pandoc"} & set(arguments):
        try_to_install_quarto(session)
    run(session, "spiderrepro", "reproduce", *arguments)


@nox.session
def check(session: nox.Session) -> None:
    """Compare the last build with the paper, and with the reference run."""
    install(session)
    run(session, "spiderrepro", "check", *session.posargs)


@nox.session
def reference(session: nox.Session) -> None:
    """Renew data/reference and docs/report.html from a new full run, and show what moved."""
    install(session)
    # From an empty cache, so that the recorded times can serve to estimate later runs.
    run(session, "spiderrepro", "reproduce", "--recompute", "--renderer", "pandoc")
    run(session, "python", "-m", "audit.renew", "spiderrepro-output")


@nox.session
def mutants(session: nox.Session) -> None:
    """Show that `check` catches small wrong models. After `--`, the names of some."""
    install(session)
    run(session, "python", "-m", "audit.mutants", *session.posargs)


@nox.session
def seeds(session: nox.Session) -> None:
    """Show that `check` passes the right model under fresh seeds. After `--`, how many builds."""
    install(session)
    run(session, "python", "-m", "audit.seeds", *session.posargs)


@nox.session
def tests(session: nox.Session) -> None:
    """Run the tests on all cores. After `--`, arguments for pytest, such as `-n 0` for one."""
    install(session, "test")
    # Each core takes a run of neighbouring tests, so few module fixtures are built twice.
    run(session, "pytest", "--numprocesses=logical", "--dist=worksteal", *session.posargs)


@nox.session
def lint(session: nox.Session) -> None:
    """Check style everywhere, and the package's types and the direction of its imports."""
    install(session, "dev")
    run(session, "ruff", "check", ".")
    run(session, "ruff", "format", "--check", ".")
    run(session, "mypy")
    run(session, "lint-imports", "--no-cache")


@nox.session
def bench(session: nox.Session) -> None:
    """Measure the speed targets. After `--`, the names of some benchmarks."""
    install(session)
    try:
        pip_install(session, "stormpy")
    except nox.command.CommandFailed:
        session.warn("stormpy did not install, so the comparison with Storm is left out")
    run(session, "python", "-m", "benchmarks", *session.posargs)


@nox.session(venv_backend="venv", reuse_venv=False)
def wheel(session: nox.Session) -> None:
    """Build the whole report from a wheel with no extras: read-only, in the C locale (POSIX)."""
    with tempfile.TemporaryDirectory(prefix="spider répro ") as name:
        folder = Path(name)
        session.install(*pinned(session), "build")
        session.run("python", "-m", "build", "--outdir", name, silent=True)
        environment = folder / "venv é"
        session.run("python", "-m", "venv", str(environment))
        python = str(environment / "bin" / "python")
        package = str(next(folder.glob("*.whl")))
        session.run(python, "-m", "pip", "install", *pinned(session), package, external=True)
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
