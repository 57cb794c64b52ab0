"""Runs nox with nothing but Python installed: `python3 run_nox.py [nox arguments]`."""

import hashlib
import os
import platform
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("spiderrepro needs Python 3.11 or later.")

ROOT = Path(__file__).resolve().parent
PROGRAMS = "Scripts" if os.name == "nt" else "bin"


def stamp() -> str:
    """Names all that an environment depends on: Python, machine, folder and requirements."""
    python = sys.version, os.fsencode(os.path.realpath(sys.base_prefix))
    # Without glibc, libc_ver opens Python's own program, which the Microsoft Store's forbids.
    machine = platform.machine(), platform.libc_ver() if sys.platform == "linux" else None
    files = ROOT / "pyproject.toml", *sorted(ROOT.glob("constraints*.txt"))
    requirements = [path.read_bytes() for path in files]
    everything = repr((python, machine, os.fsencode(ROOT), requirements))
    return f"installed-{hashlib.sha256(everything.encode()).hexdigest()}"


def renew(environment: Path) -> None:
    """Leaves an environment that has today's stamp alone. Any other gives way to an empty one."""
    # A second stamp means that another checkout has installed its pins here.
    if [path.name for path in environment.glob("installed-*")] == [stamp()]:
        return
    print(f"Making a fresh environment in .nox/{environment.name}", flush=True)
    if environment.exists():
        shutil.rmtree(environment)
    venv.create(environment, with_pip=True, symlinks=os.name != "nt")
    (environment / stamp()).touch()


def main() -> None:
    launcher = ROOT / ".nox" / "launcher"
    renew(launcher)
    python = str(launcher / PROGRAMS / "python")
    if not (launcher / "has-nox").exists():
        pip = python, "-m", "pip", "install", "--quiet", "--constraint", "constraints.txt"
        if subprocess.call([*pip, "nox"], cwd=ROOT):
            sys.exit("nox did not install; pip's message is above.")
        (launcher / "has-nox").touch()

    nox = subprocess.Popen([python, "-m", "nox", *sys.argv[1:]], cwd=ROOT)
    # Ctrl-C reaches nox directly.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.exit(nox.wait())


if __name__ == "__main__":
    main()
