"""Finished work survives a standard output that is closed or full."""

import os
import sys
from functools import partial

import pytest

from tests.support import EMPTY_ANALYSIS, refusal, small_project, start

pytestmark = pytest.mark.skipif(os.name != "posix", reason="these tests close file descriptors")


def close_outputs():
    os.close(1)
    os.close(2)


@pytest.mark.slow
def test_a_closed_pipe_costs_no_report(tmp_path):
    small_project(tmp_path, [], own={"empty": EMPTY_ANALYSIS})
    process = start("reproduce", "--renderer", "pandoc", source=tmp_path, cwd=tmp_path)
    process.stdout.close()
    process.stderr.close()
    assert process.wait() == 0
    assert (tmp_path / "spiderrepro-output/report.html").exists()


@pytest.mark.slow
@pytest.mark.parametrize("before", [None, close_outputs])
def test_a_closed_output_costs_no_file(tmp_path, before):
    command = "sweep --n 2 --d 2:3 --r 0.01 --out h.csv --plot h.png".split()
    process = start(*command, cwd=tmp_path, preexec_fn=before)
    process.stdout.close()
    process.stderr.close()
    assert process.wait() == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["h.csv", "h.png"]


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_output_lost_to_a_full_disk_is_a_failure():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        said = refusal("--version", preexec_fn=partial(os.dup2, full.fileno(), 1))
    assert "cannot write to standard output: No space" in said
