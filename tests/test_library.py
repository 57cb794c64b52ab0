"""What every public call and every result offers."""

import doctest
import inspect
import subprocess
import sys
import typing
from functools import partial

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot as plt
from matplotlib.figure import Figure

import spiderrepro as sr

CALLS = [name for name in sr.__all__ if not name.endswith(("Error", "__"))]
TEAM = sr.Team(2, 4, 0.05)
OTHER = sr.Team(2, 4, 0.05, gait="hand-over-hand", load=0.1)
RESULTS = {
    "moments": (lambda: sr.moments(TEAM, [10, 0, 1]), "alpha", 3),
    "randomness": (lambda: sr.randomness(TEAM, 5), "sigma", 1),
    "long-time law": (lambda: sr.long_time(TEAM), "push", 1),
    "steps": (lambda: sr.simulate_steps(TEAM, periods=1000), "stderr", 1),
    "ensemble": (lambda: sr.simulate(TEAM, [0, 40, 10, 20]), "alpha_stderr", 4),
    "one run at one time": (lambda: sr.simulate(TEAM, 0, runs=1), "mean", 1),
    "moments only": (lambda: sr.simulate(TEAM, [1, 2, 3], keep_positions=False), "variance", 3),
    "sweep": (lambda: sr.sweep(2, [2, 3], 0.1), "mean_steps_stderr", 2),
    "another spider's ensemble": (lambda: sr.simulate(OTHER, [1, 2, 3]), "alpha", 3),
    "another spider's trajectory": (lambda: sr.trajectory(OTHER, 1e-9), "substrates_held", 1),
    "delivery": (lambda: sr.delivery(OTHER, 2, runs=5), "time", 5),
    "no arrival": (lambda: sr.delivery([TEAM, OTHER], 50, max_time=1), "mean_at_least", 2),
    "trajectory": (lambda: sr.trajectory(TEAM, 1e-9), "spider_2_leg_2", 1),
}


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("name", CALLS)
def test_a_public_call_types_and_explains_each_argument(name):
    call = getattr(sr, name)
    hints = typing.get_type_hints(call)
    for argument in inspect.signature(call).parameters:
        assert f"\n    {argument}: " in inspect.getdoc(call)
        assert "Any" not in str(hints[argument])


@pytest.mark.parametrize("name", CALLS)
def test_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = inspect.getdoc(getattr(sr, name)), {"sr": sr, "np": np}
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, names, name, "", 0)
    )
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("kind", RESULTS)
@pytest.mark.filterwarnings("ignore:neighbouring times")
def test_every_result_plots_and_becomes_a_data_frame(kind):
    compute, column, rows = RESULTS[kind]
    result, settings = compute(), dict(plt.rcParams)
    figure = result.plot()
    figure.canvas.draw()
    assert isinstance(figure, Figure)
    assert any(ax.lines for ax in figure.axes)
    assert dict(plt.rcParams) == settings
    assert len(result.to_dataframe()[column]) == rows


def test_results_load_matplotlib_only_to_plot():
    code = (
        "import sys, spiderrepro as sr; repr(sr.long_time(sr.Team(1, 2, 0.1)));"
        "assert 'spiderrepro.results' in sys.modules and 'matplotlib' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.slow
def test_pandas_is_optional():
    code = (
        "import sys; sys.modules['pandas'] = None; import spiderrepro as sr;"
        "result = sr.sweep(2, 2, 0.1); result.plot(); result.to_dataframe()"
    )
    said = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, encoding="utf-8"
    ).stderr
    assert "to_dataframe needs pandas" in said


def test_a_table_of_one_column_gives_its_values_and_not_its_label():
    column = pd.DataFrame([3, 4])
    assert sr.moments(TEAM, column).times.tolist() == [3, 4]
    assert sr.simulate(TEAM, column.to_numpy(), runs=1).times.tolist() == [3, 4]
    assert sr.sweep(2, column, 0.1)["d"].tolist() == [3, 4]
    assert [trips.team for trips in sr.delivery(pd.DataFrame({"team": [TEAM]}), 1)] == [TEAM]


@pytest.mark.parametrize("labelled", [pd.DataFrame({2: [5], 3: [6]}), {2: 5, 3: 6}])
def test_other_tables_and_mappings_are_refused_by_name(labelled):
    kind = type(labelled).__name__
    with pytest.raises(TypeError, match=f"^times takes .* not this {kind}"):
        sr.moments(TEAM, labelled)
    with pytest.raises(TypeError, match=f"^d takes .* not this {kind}"):
        sr.sweep(2, labelled, 0.1)
    with pytest.raises(TypeError, match=f"not this {kind}"):
        sr.delivery(labelled, 1)


def test_a_trajectory_shades_its_boundary_periods():
    run = sr.trajectory(TEAM, 2e4, seed=1)
    shaded = [
        path.get_extents().intervalx for path in run.plot().axes[0].collections[0].get_paths()
    ]
    assert np.allclose(shaded, run.boundary_times)
    start, end = run.boundary_times.T
    within = ((run.times[:, None] >= start) & (run.times[:, None] < end)).any(axis=1)
    assert len(start) > 3
    assert np.array_equal(within, run.in_period.any(axis=1))


@pytest.mark.parametrize(
    ("duration", "seed", "cause"),
    [(-1, 0, "greater than 0"), (1, 0.5, "whole"), (1e12, 0, "runs=1")],
)
def test_a_bad_trajectory_is_refused(duration, seed, cause):
    with pytest.raises(ValueError, match=cause):
        sr.trajectory(TEAM, duration, seed=seed)


def test_a_sweep_takes_0d_arrays_and_finds_computed_rates():
    scan = sr.sweep(np.array(2), np.array(2), [3 * 0.1, 0.3001])
    assert list(scan.where(r=0.3)["r"]) == [3 * 0.1]


def test_a_limit_gives_cause_and_alternative_apart():
    with pytest.raises(sr.TooLargeError) as refusal:
        sr.mean_steps(sr.Team(4, 8, 0.01))
    assert str(refusal.value) == f"{refusal.value.cause}. {refusal.value.alternative}."
    assert "simulate_steps" in refusal.value.alternative
    assert "simulate_steps" not in refusal.value.cause


def test_a_sweep_finds_a_float32_rate_by_what_its_table_prints_and_tells_close_rates_apart():
    scan = sr.sweep(2, 2, np.array([0.1, 0.02], np.float32))
    assert (
        list(scan.where(r=0.1)["r"]) == list(scan.where(r=np.float32(0.1))["r"]) == [scan["r"][1]]
    )
    assert list(sr.sweep(2, 2, [0.1, 0.1 + 1e-9]).where(r=0.1)["r"]) == [0.1]
    assert len(scan.where(r=0.100001)["r"]) == 0


@pytest.mark.parametrize(
    "call",
    [
        partial(sr.simulate, TEAM, 1),
        partial(sr.simulate_steps, TEAM, periods=1000),
        partial(sr.trajectory, TEAM, 1),
        partial(sr.delivery, TEAM, 1),
        partial(sr.sweep, 2, 2, 0.1),
    ],
    ids=lambda call: call.func.__name__,
)
def test_the_refusal_of_no_seed_names_one_that_works(call):
    with pytest.raises(TypeError, match="For fresh numbers, pass seed=") as refusal:
        call(seed=None)
    assert call(seed=eval(str(refusal.value).partition("pass seed=")[2])) is not None


def test_the_start_method_is_left_to_the_user():
    code = "import multiprocessing, spiderrepro as sr; sr.sweep(2, 2, 0.1);"
    code += "print(multiprocessing.get_start_method(allow_none=True))"
    assert subprocess.check_output([sys.executable, "-c", code]).strip() == b"None"
