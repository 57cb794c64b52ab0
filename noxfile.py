"""Builds and checks everything. Start it with `python3 run_nox.py`, or `nox` if you have it."""

import json
import os
import platform
import runpy
import shutil
import stat
import sys
import sysconfig
import tempfile
import tomllib
from pathlib import Path

import nox

nox.options.sessions = ["reproduce"]
# nox would give each session an environment of its own. They share ENVIRONMENT instead.
nox.options.default_venv_backend = "none"
nox.options.error_on_missing_interpreters = True

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".nox" / "shared"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
renew = runpy.run_path(str(ROOT / "run_nox.py"))["renew"]

# Where every pin has a wheel: system, processor, its oldest glibc or macOS, and newest Python.
PLATFORMS = [
    ("Linux", "x86_64", (2, 28), (3, 15)),
    ("Linux", "x86_64", (2, 17), (3, 13)),
    ("Linux", "aarch64", (2, 28), (3, 15)),
    ("Darwin", "arm64", (12,), (3, 15)),
    # To a Python built for older systems, as conda's is, macOS 11 and later call themselves 10.16.
    ("Darwin", "x86_64", (10, 16), (3, 13)),
    ("Windows", "win-amd64", (), (3, 15)),
]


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
    """Returns pip's options for the pinned versions. Stops on a platform that has no wheels."""
    system, processor, release = this_platform()
    usual = sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
    if not (usual and is_supported(system, processor, release, sys.version_info[:2])):
        session.error(
            f"The libraries that spiderrepro needs have no wheels for Python {sys.version} on "
            f"{platform.platform()}. docs/commands.md lists the platforms that have them."
        )
    path = ROOT / ".nox" / "constraints.txt"
    path.parent.mkdir(exist_ok=True)
    wanted = pins(system, release)
    # The pip of another session may be reading the file, so leave it alone if it is right.
    if not path.exists() or path.read_text() != wanted:
        path.write_text(wanted)
    return "--quiet", "--constraint", str(path)


def run(
    session: nox.Session, program: str, *arguments: str, env: dict | None = None, **options: object
) -> None:
    """Runs a program of the shared environment, which imports the package from the clone.

    An editable install needs a .pth file. Python skips that if iCloud has flagged it as hidden,
    and may die on it if the clone's path has an accent. The PATH stays the user's, so that their
    own Quarto comes first.
    """
    folders = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    command = shutil.which(program, path=PROGRAMS), *arguments
    session.run(*command, env={"PYTHONPATH": folders} | (env or {}), **options)


def pip_install(session: nox.Session, *arguments: str, **options: object) -> None:
    run(session, "python", "-m", "pip", "install", *pinned(session), *arguments, **options)


def requirements(*extras: str) -> list[str]:
    """Lists the requirements of the package and of these extras, which may name each other."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    found = list(project["dependencies"])
    for extra in extras:
        for line in project["optional-dependencies"][extra]:
            name, _, others = line.removesuffix("]").partition("[")
            found += requirements(*others.split(",")) if name == project["name"] else [line]
    return list(dict.fromkeys(found))


def install(session: nox.Session, *extras: str) -> None:
    """Adds what the package and these of its extras need, unless the environment has that."""
    pinned(session)  # A Python that is refused must not cost the environment of another.
    renew(ENVIRONMENT)
    receipts = [ENVIRONMENT / f"has-{part}" for part in ("libraries", *extras)]
    if all(receipt.exists() for receipt in receipts):
        return
    listed = ENVIRONMENT / "requirements.txt"
    listed.write_text("\n".join(requirements(*extras)), encoding="utf-8")
    pip_install(session, "--requirement", str(listed), silent=True)
    for receipt in receipts:
        receipt.touch()


def try_to_install_quarto(session: nox.Session) -> None:
    tried = ENVIRONMENT / "tried-quarto"
    if shutil.which("quarto") or tried.exists():
        return
    # quarto-cli downloads Quarto from GitHub as it installs, which not every machine can do.
    # It asks for all of Jupyter, unpinned, which a report that executes no code does not need.
    with (ENVIRONMENT / "quarto-install.log").open("w") as log:
        quietly = {"success_codes": [0, 1], "stdout": log, "stderr": log}
        pip_install(session, "--no-deps", "quarto-cli", **quietly)
    if not shutil.which("quarto", path=PROGRAMS):
        session.warn(f"quarto-cli did not install, so pandoc will render. See {log.name}")
    tried.touch()


@nox.session
def reproduce(session: nox.Session) -> None:
    """Build the report. After `--`, `quick` or any arguments of `spiderrepro reproduce`."""
    arguments = list(session.posargs)
    if arguments and arguments[0].lower() in ("quick", "full"):
        arguments.insert(0, "--profile")
    install(session)
    if not {"pandoc", "--renderer=pandoc"} & set(arguments):
        try_to_install_quarto(session)
    run(session, "python", "-m", "spiderrepro", "reproduce", *arguments)


@nox.session
def notebooks(session: nox.Session) -> None:
    """Open the analyses in JupyterLab. After `--`, further options of `jupyter lab`."""
    install(session, "notebooks")
    # These defaults live in our environment, so the user's own settings stay as they are.
    settings = ENVIRONMENT / "share" / "jupyter" / "lab" / "settings"
    settings.mkdir(parents=True, exist_ok=True)
    viewers = {"defaultViewers": {"python": "Jupytext Notebook"}}
    overrides = {"@jupyterlab/docmanager-extension:plugin": viewers}
    (settings / "overrides.json").write_text(json.dumps(overrides))
    variables = {
        # The user's own kernel of the same name would lack the pinned libraries.
        "JUPYTER_PREFER_ENV_PATH": "1",
        "JUPYTERLAB_WORKSPACES_DIR": str(ENVIRONMENT / "workspaces"),
    }
    # The whole clone is in reach, so that a notebook's links and its output can be opened.
    folders = f"--ServerApp.root_dir={ROOT}", "--FileContentsManager.preferred_dir=analyses"
    run(session, "python", "-m", "jupyterlab", *folders, *session.posargs, env=variables)


@nox.session
def check(session: nox.Session) -> None:
    """Compare the last build with the paper and the reference run. After `--`, some analyses."""
    install(session)
    run(session, "python", "-m", "spiderrepro", "check", *session.posargs)


@nox.session
def reference(session: nox.Session) -> None:
    """Renew data/reference and the report in docs/ from a new full run, and show what moved."""
    install(session)
    try_to_install_quarto(session)
    # From an empty cache, so that the recorded times can serve to estimate later runs.
    run(session, "python", "-m", "spiderrepro", "reproduce", "--recompute", "--renderer", "quarto")
    run(session, "python", "-m", "audit.renew", "spiderrepro-output")
    # That build's own page still compares with the old reference. No analysis runs again.
    run(session, "python", "-m", "spiderrepro", "reproduce", "--renderer", "quarto")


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
    install(session, "test", "dev")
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
    """Build from a wheel with no extras and with pandoc: read-only, in the C locale (POSIX)."""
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
        # The clone's results serve if they are current. One analysis is left to prove the kernels.
        if (built := ROOT / "spiderrepro-output" / "results").exists():
            but_one = shutil.ignore_patterns("fig04_*")
            shutil.copytree(built, folder / "mon résultat" / "results", ignore=but_one)
        plain = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
        with session.chdir(folder):
            build = "reproduce", "--profile", "quick", "--renderer", "pandoc"
            for arguments in (build, ["check"]):
                session.run(*command, *arguments, "--out", "mon résultat", env=plain, external=True)
