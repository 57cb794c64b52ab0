"""A real Dask scheduler and worker processes, on loopback."""

import os
import signal
import socket

import numpy as np
import pytest
from distributed import Client, LocalCluster

import spiderrepro as sr
from tests.support import refusal, small_project, succeed


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        yield client


def tasks_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_an_ensemble_is_bit_identical_when_a_worker_is_killed(client):
    team, times = sr.Team(3, 5, 0.02), [1, 2e5]
    victims = [next(iter(client.run(os.getpid).values()))]

    def kill_early(label, share):
        if share > 0.3 and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    remote = sr.simulate(team, times, runs=30_000, seed=4, client=client, progress=kill_early)
    assert not victims
    np.testing.assert_equal(vars(remote), vars(sr.simulate(team, times, runs=30_000, seed=4)))


def test_a_sweep_from_the_command_line_is_bit_identical(client, tmp_path):
    client.wait_for_workers(2)
    before = tasks_done(client)
    arguments = "--n 2,3 --d 2:4 --r 0.02 --displacement 30 --max-states 2e4 --out s.npz".split()
    succeed("sweep", *arguments, "--scheduler", client.scheduler.address, cwd=tmp_path)
    assert tasks_done(client) > before
    local = sr.sweep([2, 3], range(2, 5), 0.02, displacement=30, max_states=2e4)
    assert set(local["method"]) == {"exact", "simulation"}
    np.testing.assert_equal(sr.load(tmp_path / "s.npz").columns, local.columns)


def test_analyses_use_the_scheduler(client, tmp_path):
    before = tasks_done(client)
    options = "--set", "runs=256", "--renderer", "pandoc", "--out", tmp_path
    succeed("reproduce", "fig09", *options, "--scheduler", client.scheduler.address)
    assert tasks_done(client) > before


def test_a_worker_with_other_code_is_refused(client, tmp_path):
    with (small_project(tmp_path, []) / "spiderrepro/team.py").open("a") as file:
        file.write("changed = True\n")
    command = "simulate --n 2 --d 2 --r 0.1 --time 10 --scheduler".split()
    assert "another version" in refusal(*command, client.scheduler.address, source=tmp_path)


def test_an_absent_scheduler_is_named():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        command = "simulate --n 2 --d 2 --r 0.1 --time 10 --scheduler".split()
        assert f"cannot reach a Dask scheduler at {address}" in refusal(*command, address)
