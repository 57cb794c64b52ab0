"""Runs nox with nothing but Python installed: `python3 run_nox.py [nox arguments]`."""

import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("spiderrepro needs Python 3.11 or later.")

root = Path(__file__).resolve().parent
home = root / ".nox" / "launcher"
scripts = home / ("Scripts" if os.name == "nt" else "bin")
python = str(scripts / "python")

if not any(scripts.glob("nox*")):
    print("Installing nox into .nox/launcher", flush=True)
    venv.create(home, with_pip=True, symlinks=os.name != "nt")
    install = [python, "-m", "pip", "install", "--quiet", "--constraint", "constraints.txt", "nox"]
    if subprocess.call(install, cwd=root):
        sys.exit("nox did not install; pip's message is above.")

nox = subprocess.Popen([python, "-m", "nox", *sys.argv[1:]], cwd=root)
# Ctrl-C reaches nox directly.
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.exit(nox.wait())
