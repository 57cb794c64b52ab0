"""The estimate of the time left, followed through builds on a made-up clock."""

import json
from itertools import accumulate

import pytest

from spiderrepro.pipeline.time_left import Work, seconds_left
from spiderrepro.replication import job
from spiderrepro.runtime.progress import progress_bar

CELLS = [[2, 150, 1, 60, 2], [2, 140, 2], [2, 30, 40, 1], [2, 20, 1], [2, 1]]


def estimates(references, durations, reports=False):
    """Pairs of the estimated and the true time left, for analyses that run one after another."""
    works, left = [Work.like(reference) for reference in references], sum(map(sum, durations))
    for work, cells in zip(works, durations, strict=True):
        for number, end in enumerate(accumulate(cells)):
            while work.seconds < end:
                work.reported_left = end - work.seconds if reports and cells[number] > 9 else 0
                if (estimate := seconds_left(works, 1)) is not None:
                    yield estimate, left
                work.seconds, left = work.seconds + 1, left - 1
            work.cell_seconds = cells[: number + 1]
        work.finished, work.reported_left = True, 0


@pytest.mark.parametrize("slower", [1, 3, 10])
def test_a_slower_machine_gets_the_right_time_from_the_start(slower):
    durations = [[slower * seconds for seconds in cells] for cells in CELLS]
    pairs = list(estimates([{"cell_seconds": cells} for cells in CELLS], durations))
    assert pairs[0][1] > 0.9 * sum(map(sum, durations))
    assert [estimate for estimate, _ in pairs] == pytest.approx([true for _, true in pairs])


def test_a_quicker_profile_is_noticed_with_its_first_long_cell():
    durations = [[max(seconds // 10, min(seconds, 2)) for seconds in cells] for cells in CELLS]
    pairs = list(estimates([{"cell_seconds": cells} for cells in CELLS], durations))
    assert all(0.5 * true < estimate < 1.2 * true for estimate, true in pairs[2:-10])


@pytest.mark.parametrize("reference", [{}, {"seconds": 20}, {"cell_seconds": [2, 17, 1]}])
def test_a_simulations_own_report_is_believed(reference):
    pairs = list(estimates([reference], [[2, 1000, 1]], reports=True))
    assert len(pairs) > 900
    assert all(estimate == pytest.approx(true, abs=100) for estimate, true in pairs)


def test_with_no_report_there_is_no_guess():
    assert not list(estimates([{}], [[2, 100]]))


def test_an_analysis_reports_when_its_simulation_will_end(tmp_path, monkeypatch):
    told = {name: str(tmp_path / name) for name in ("draft", "cache", "progress")}
    monkeypatch.setenv("SPIDERREPRO_JOB", json.dumps(told))
    monkeypatch.setattr(job, "use_cache", lambda cache: None)
    report = job.Job("mine").execution.progress
    for now, share in [(100, 0.5), (101, 1), (200, 0.1), (210, 0.2)]:
        monkeypatch.setattr(job.time, "time", lambda now=now: now)
        report("Simulating", share)
    reported = json.loads((tmp_path / "progress").read_bytes())
    assert reported == {"text": "Simulating 20%", "ends": pytest.approx(290)}


def test_a_program_without_stderr_gets_no_bar(monkeypatch):
    monkeypatch.setattr("sys.stderr", None)
    assert progress_bar("Simulating", 10).disable
