import platform
import subprocess
import sys
import tracemalloc
from fractions import Fraction
from os import environ

import numpy as np
import pytest
from numba import njit, types
from scipy import stats

import spiderrepro as sr
from spiderrepro.simulation.estimators import mean_estimate
from spiderrepro.simulation.fast.lanes import kernel_for
from spiderrepro.simulation.fast.vectors import (
    RandomLanes,
    Slot,
    binary_digits,
    emitted,
    seeded_state,
)
from spiderrepro.simulation.reference import reference_positions
from tests.support import agrees


def matches_exact(ensemble, team):
    exact = sr.moments(team, ensemble.times)
    return agrees(ensemble.mean, exact.mean, ensemble.mean_stderr) and agrees(
        ensemble.variance, exact.variance, ensemble.variance_stderr
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "d", "r", "times", "runs"),
    [
        (1, 2, 0.01, [0.01, 0.3, 3, 100], 500_000),
        (2, 2, 8.0, [0.05, 1, 30], 300_000),
        (3, 3, 0.2, [0.1, 1, 100], 300_000),
        (5, 2, 0.1, [500], 100_000),
        (2, 8, 0.01, [1e4, 1e5], 20_000),
        (2, 29, 0.2, [3000], 50_000),
    ],
)
def test_the_kernel_gives_the_exact_moments(n, d, r, times, runs):
    team = sr.Team(n, d, r)
    assert matches_exact(sr.simulate(team, times, runs=runs, seed=1, keep_positions=False), team)


@pytest.mark.slow
def test_a_tiny_rate_is_not_rounded():
    # Rare long excursions rule the moments here. All other runs sit at their number of cleavages.
    x = sr.simulate(sr.Team(1, 2, 1e-7), 1e7, runs=1500, seed=1).positions
    estimate = mean_estimate(np.floor(x) == 0)
    assert agrees(estimate.value, np.exp(-1), estimate.stderr)


@pytest.mark.slow
@pytest.mark.parametrize("wrong", [sr.Team(2, 7, 0.01), sr.Team(2, 8, 0.0105)])
def test_control_a_slightly_wrong_model_is_caught(wrong):
    ensemble = sr.simulate(wrong, [1e3], runs=500_000, seed=1, keep_positions=False)
    assert matches_exact(ensemble, wrong)
    assert not matches_exact(ensemble, sr.Team(2, 8, 0.01))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "d", "r"), [(1, 2, 0.05), (3, 2, 0.5), (4, 8, 0.05), (6, 28, 0.3), (9, 29, 0.3)]
)
def test_the_kernel_has_the_distribution_of_the_reference(n, d, r):
    team, times = sr.Team(n, d, r), [0.2, 5, 600]
    fast = sr.simulate(team, times, runs=20_000, seed=1).positions
    plain = reference_positions(team, times, runs=60_000 // n, seed=2)
    assert stats.ks_2samp(fast, plain).pvalue.min() > 1e-3


def test_runs_are_independent():
    x = sr.simulate(sr.Team(3, 4, 0.1), [50], runs=32 * 4000, seed=1).positions.reshape(-1, 32)
    between_lanes = np.corrcoef(x.T)[np.triu_indices(32, 1)]
    assert stats.kstest(between_lanes * np.sqrt(len(x)), "norm").pvalue > 1e-3


def test_one_seed_gives_the_same_bits_on_any_number_of_workers():
    team, times = sr.Team(3, 4, 0.05), [1, 1e5]
    one, three = (sr.simulate(team, times, runs=2000, seed=7, workers=k) for k in (1, 3))
    assert np.array_equal(one.positions, three.positions)
    assert np.array_equal(one.variance_stderr, three.variance_stderr)
    assert np.array_equal(sr.simulate(team, times, runs=45, seed=7).positions, one.positions[:45])
    assert not np.array_equal(sr.simulate(team, times, runs=45).positions, one.positions[:45])


def test_streamed_moments_are_those_of_the_positions():
    team, times = sr.Team(2, 4, 0.05), [3e4, 0, 10, 3e4]
    kept, streamed = (sr.simulate(team, times, runs=9001, keep_positions=k) for k in (True, False))
    assert streamed.positions is None
    assert np.array_equal(streamed.variance, kept.variance)
    assert list(kept.times) == times
    assert not kept.positions[:, 1].any()
    assert kept.mean == pytest.approx(kept.positions.mean(axis=0))
    assert kept.variance == pytest.approx(kept.positions.var(axis=0, ddof=1))
    squares = (kept.positions - kept.mean) ** 2
    assert kept.variance_stderr == pytest.approx(stats.sem(squares), rel=1e-3)


@pytest.mark.slow
def test_memory_grows_with_neither_time_nor_streamed_runs():
    def peak(time, runs):
        tracemalloc.start()
        sr.simulate(sr.Team(2, 4, 0.1), time, runs=runs, workers=1, keep_positions=False)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(1, 1)
    assert peak(1e7, 64) < 2 * peak(1e4, 64)
    assert peak(1, 200_000) < 2 * peak(1, 20_000)


def emit_draw(builder, state, digits, out):
    random = RandomLanes(builder, state)
    Slot.row(builder, out, 0, 4).set(random.bits())
    Slot.row(builder, out, 1, 4).set(random.biased_bits(digits))
    random.save()


_draw = emitted(types.none, emit_draw)


@njit
def draw(state, digits, count):
    words = np.empty((count, 2, 4), np.uint64)
    for k in range(count):
        _draw(state, digits, words[k])
    return words


def test_the_lanes_run_numpys_sfc64():
    state = seeded_state(np.random.default_rng(1))
    generator = np.random.SFC64()
    generator.state = generator.state | {"state": {"state": state[:, 2].copy()}}
    words = draw(state, binary_digits(0), 1)
    following = generator.random_raw(40)
    assert words[0, 0, 2] == following[0]
    assert draw(state, binary_digits(0), 1)[0, 0, 2] in following[12:]


@pytest.mark.parametrize("chance", ["1/3", "999/1000", "3/1000000"])
def test_biased_bits_have_their_probability(chance):
    p = Fraction(chance)
    words = draw(seeded_state(np.random.default_rng(1)), binary_digits(p), 1_000_000)[:, 1]
    trials = 64 * words.size
    assert agrees(
        np.bitwise_count(words).sum() / trials, float(p), np.sqrt(float(p - p * p) / trials)
    )


def test_the_kernel_is_made_of_vector_instructions():
    sr.simulate(sr.Team(2, 8, 0.1), 1, runs=1)
    kernel = kernel_for(2, 8)
    instruction = "pmin" if platform.machine() in ("x86_64", "AMD64") else "smin"
    assert instruction in kernel.inspect_asm(kernel.signatures[0])


@pytest.mark.slow
def test_a_processor_without_avx2_and_other_settings_give_the_same_bits():
    code = (
        "import spiderrepro as sr; from spiderrepro.simulation.fast.lanes import kernel_for;"
        "team = sr.Team(3, 5, 0.02);"
        "print(sr.simulate(team, [2, 3e3], runs=64).positions.tolist());"
        "print(sr.simulate_steps(team, periods=1000).value); k = kernel_for(3, 8);"
        "print('ymm' in k.inspect_asm(k.signatures[0]))"
    )
    oldest = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    settings = {"NUMBA_OPT": "1", "NUMBA_BOUNDSCHECK": "1"}
    generic = subprocess.check_output(
        [sys.executable, "-c", code], env=environ | oldest | settings, encoding="utf-8"
    )
    team = sr.Team(3, 5, 0.02)
    assert generic.splitlines() == [
        str(sr.simulate(team, [2, 3e3], runs=64).positions.tolist()),
        str(sr.simulate_steps(team, periods=1000).value),
        "False",
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"runs": 0}, "runs must be at least 1"),
        ({"runs": 1e9}, "keep_positions=False"),
        ({"runs": 1e10}, "limited"),
        ({"seed": -1}, "seed"),
        ({"workers": 0}, "workers"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        sr.simulate(sr.Team(2, 2, 0.1), [1, 2], **options)
