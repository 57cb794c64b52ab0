"""Compiled kernels on disk."""

import os
import shutil
import subprocess
import sys

import pytest

from spiderrepro import team
from spiderrepro.runtime import compiled, store
from tests.support import ROOT, edit

KERNEL = """
from numba import njit
from spiderrepro.runtime.compiled import compiled
from spiderrepro.simulation.compiled_rules import leaving_u

def kernel(factor):
    @njit
    def scaled(u):
        return factor * u

    @compiled()
    def leaving(front):
        return scaled(leaving_u(front))

    return leaving
"""
USE = """
import sys
from spiderrepro.sample import kernel
exec(sys.argv[1])
for k in map(kernel, map(int, sys.argv[2:])):
    print(k(10), "loaded" if k.stats.cache_hits else "compiled")
"""


@pytest.fixture
def use(tmp_path):
    package = tmp_path / "spiderrepro"
    shutil.copytree(ROOT / "spiderrepro", package)
    (package / "sample.py").write_text(KERNEL)

    def use(*factors, first="", **settings):
        env = os.environ | {"PYTHONPATH": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path / "cache")}
        command = [sys.executable, "-P", "-c", USE, first, *map(str, factors)]
        output = subprocess.check_output(
            command, env=env | settings, text=True, stderr=subprocess.STDOUT
        )
        return ", ".join(output.splitlines())

    return use


def test_closures_from_different_processes_stay_apart(use):
    assert [use(1), use(2)] == ["14 compiled", "28 compiled"]
    assert use(1, 2, 3) == "14 loaded, 28 loaded, 42 compiled"
    assert use(1, NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="") == "14 compiled"


def test_an_edited_rule_is_never_served_stale(use, tmp_path):
    rules = tmp_path / "spiderrepro/team.py"
    assert use(1) == "14 compiled"
    # A process that saw an edit cannot tell which code it has imported, so it keeps nothing.
    assert use(1, 2, first=f"open({str(rules)!r}, 'a').write('# ')") == "14 compiled, 28 compiled"
    assert len(list((tmp_path / "cache/spiderrepro/kernels").iterdir())) == 1
    edit(rules, "2 * front - 6", "2 * front - 7")
    assert use(1) == "13 compiled"


def is_loaded():
    """Whether a new kernel in this process comes from disk."""
    kernel = compiled.compiled()(team.leaving_u)
    assert kernel(10) == 14
    return bool(kernel.stats.cache_hits)


def test_a_damaged_entry_is_replaced(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    is_loaded()
    (entry,) = (tmp_path / "spiderrepro/kernels").iterdir()
    entry.write_bytes(entry.read_bytes()[:-100] + bytes(100))
    assert [is_loaded(), is_loaded()] == [False, True]


def test_without_a_folder_it_just_compiles(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "spiderrepro").write_text("a file is in the way")
    assert [is_loaded(), is_loaded()] == [False, False]


def test_old_entries_make_room(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setitem(store.MOST_PRIVATE_BYTES, "kernels", 10**6)
    old = store.private_store("kernels").folder / "old"
    old.write_bytes(bytes(10**6))
    os.utime(old, (0, 0))
    assert [is_loaded(), is_loaded(), old.exists()] == [False, True, False]


@pytest.mark.skipif(sys.platform == "win32", reason="has no such permissions")
def test_a_folder_that_others_can_write_to_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    store.private_store("kernels").folder.chmod(0o777)
    assert store.private_store("kernels") is None


def test_a_closure_that_has_no_name_is_refused():
    table = {1: 2}

    def kernel():
        return table

    kernel.__module__ = "spiderrepro.sample"
    with pytest.raises(TypeError, match="as an argument"):
        compiled.compiled()(kernel)


def test_without_the_compiler_a_kernel_says_why(monkeypatch):
    monkeypatch.setattr(compiled.config, "DISABLE_JIT", 1)
    with pytest.raises(RuntimeError, match="NUMBA_DISABLE_JIT"):
        compiled.compiled()(abs)(1)
