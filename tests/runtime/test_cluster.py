"""A real Dask scheduler and worker processes, on loopback."""

import os
import socket
import subprocess
import sys
import threading
from functools import partial
from itertools import islice

import dask
import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

import spiderrepro as sr
from spiderrepro.runtime.fingerprint import libraries
from spiderrepro.runtime.tasks import Execution
from tests.support import refusal, small_project, start, succeed


def local_cluster(workers, threads=1, **options):
    options |= {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": threads}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    options["scheduler_kwargs"]["allowed_failures"] = options.pop("allowed_failures", 3)
    return LocalCluster(n_workers=workers, **options)


@pytest.fixture(scope="module")
def client():
    # Dask gives up a killed worker after 15 s, and a slow machine takes longer to restart it.
    patient = dask.config.set({"distributed.deploy.lost-worker-timeout": "10 minutes"})
    with patient, local_cluster(2) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture(scope="module", autouse=True)
def calling_nobody():
    """A command that tries for ten seconds, which pass while the other tests run."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with start(*"simulate --n 2 --d 2 --r 0.1 --time 10 --scheduler".split(), address) as call:
            yield call, address
            call.kill()


def tasks_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.mark.slow
def test_an_ensemble_is_bit_identical_when_a_worker_is_killed(client):
    team, times = sr.Team(3, 5, 0.02), [1, 2e5]
    victims = [next(iter(client.run(os.getpid).values()))]

    def kill_early(label, share):
        if share > 0.3 and victims:
            psutil.Process(victims.pop()).kill()

    remote = sr.simulate(team, times, runs=4000, seed=4, client=client, progress=kill_early)
    assert not victims
    np.testing.assert_equal(vars(remote), vars(sr.simulate(team, times, runs=4000, seed=4)))


@pytest.mark.slow
def test_a_sweep_from_the_command_line_is_bit_identical(client, tmp_path):
    client.wait_for_workers(2, timeout=600)
    before = tasks_done(client)
    arguments = "--n 3 --d 2,4 --r 0.02 --displacement 10 --max-states 2e4 --out s.npz".split()
    succeed("sweep", *arguments, "--scheduler", client.scheduler.address, cwd=tmp_path)
    assert tasks_done(client) > before
    local = sr.sweep(3, [2, 4], 0.02, displacement=10, max_states=2e4)
    assert set(local["method"]) == {"exact", "simulation"}
    np.testing.assert_equal(sr.load(tmp_path / "s.npz").columns, local.columns)


@pytest.mark.slow
def test_analyses_use_the_scheduler(client, tmp_path):
    before = tasks_done(client)
    options = "--set", "runs=256", "--renderer", "pandoc"
    options += "--set", "longest_leash=4", "--set", "simulated_leashes=2"
    options += "--scheduler", client.scheduler.address
    project = small_project(tmp_path, ["fig09_diffusion"])
    succeed("reproduce", "fig09", *options, source=project, cwd=project)
    assert tasks_done(client) > before


@pytest.mark.slow
def test_a_worker_with_other_code_is_refused(client, tmp_path):
    with (small_project(tmp_path, []) / "spiderrepro/team.py").open("a") as file:
        file.write("changed = True\n")
    command = "simulate --n 2 --d 2 --r 0.1 --time 10 --scheduler".split()
    assert "another version" in refusal(*command, client.scheduler.address, source=tmp_path)


# More than are sent to a cluster that has no workers yet.
ALL_RUNNING = threading.Barrier(80, timeout=120)


def meet_the_others(number):
    return np.array([ALL_RUNNING.wait()])


def test_workers_that_join_late_are_awaited_and_all_used():
    threads, labels = ALL_RUNNING.parties, []
    with (
        local_cluster(0, threads, processes=False, protocol="tcp") as cluster,
        Client(cluster) as client,
    ):

        def add_a_worker(label, share):
            labels.append(label)
            cluster.scale(1)

        execution = Execution(client=client, progress=add_a_worker)
        places = np.concatenate(
            list(execution.run("Work", partial(meet_the_others), range(threads)))
        )
    assert "no workers" in labels[0]
    assert sorted(places) == list(range(threads))


def test_a_worker_that_keeps_dying_is_explained(tmp_path):
    with local_cluster(1, allowed_failures=0) as cluster, Client(cluster) as client:
        execution = Execution(client=client, checkpoint=tmp_path / "pieces")
        with pytest.raises(OSError, match=r"workers kept dying.*Finished work is kept"):
            list(execution.run("Work", partial(os._exit), [1]))


@pytest.mark.slow
def test_an_idle_and_then_lost_scheduler_is_explained(tmp_path):
    serve = "dask scheduler --host 127.0.0.1 --port 0 --dashboard-address 127.0.0.1:0".split()
    with subprocess.Popen([sys.executable, "-m", *serve], stderr=subprocess.PIPE) as scheduler:
        try:
            line = next(line for line in scheduler.stderr if b"Scheduler at" in line)
            command = "simulate --n 2 --d 2 --r 0.1 --time 10 --out x.csv --scheduler".split()
            process = start(*command, line.split()[-1].decode(), cwd=tmp_path)
            # A slow machine shows more ticks of the clock first.
            notes = (line for line in islice(process.stderr, 12) if " gone, " not in line)
            assert "no workers" in next(notes)
        finally:
            scheduler.kill()
    lines = process.communicate(timeout=120)[1].splitlines()
    (said,) = (line for line in lines if " gone, " not in line)
    assert "scheduler was lost" in said
    assert "Finished work is kept" in said
    assert process.returncode == 1


@pytest.mark.slow
def test_an_absent_scheduler_is_named(calling_nobody):
    call, address = calling_nobody
    said = call.communicate(timeout=120)[1]
    assert call.returncode == 1
    assert f"cannot reach a Dask scheduler at {address}" in said
    assert "Traceback" not in said


@pytest.mark.slow
def test_a_worker_with_another_library_is_told_apart(client, monkeypatch):
    others = libraries() | {"scipy": "1.0.1"}
    for module in ("fingerprint", "cluster"):
        monkeypatch.setattr(f"spiderrepro.runtime.{module}.libraries", lambda: others)
    with pytest.raises(ValueError, match=r"worker runs scipy [\d.]+, not 1\.0\.1; install"):
        sr.simulate(sr.Team(2, 2, 0.1), 10, client=client)
