"""Pickle one small result of each kind, with whichever spiderrepro is imported.

Run it with the code of a release, as `python tests/stored/pickles/write.py`. The file that it
writes maps a name to a result and to the values of that result's public attributes.
"""

import pickle
import warnings
from pathlib import Path

import spiderrepro as sr


def results():
    team = sr.Team(2, 3, 0.1)
    yield "team", team
    yield "estimate", sr.simulate_steps(team, periods=1000, seed=1)
    yield "moments", sr.moments(team, [1, 10, 100])
    yield "randomness", sr.randomness(team, 5)
    yield "ensemble", sr.simulate(team, [10, 15, 22], runs=8, seed=1)
    yield "sweep", sr.sweep([1, 2], [2, 3], 0.1, displacement=5)
    if hasattr(sr, "trajectory"):
        yield "trajectory", sr.trajectory(team, 20, seed=1)
    if hasattr(sr, "long_time"):
        yield "long-time law", sr.long_time(team)
    if hasattr(sr, "delivery"):
        yield "delivery", sr.delivery(team, 2, runs=20, seed=1)
        trips = sr.delivery([sr.Team(2, d, 0.1, load=0.25) for d in (2, 3)], 2, runs=20, seed=1)
        yield "deliveries", trips
        if hasattr(trips, "soonest"):
            yield "race", trips.ranked_by("median").soonest()


def public_values(result):
    values = {name: getattr(result, name) for name in dir(result) if not name.startswith("_")}
    return {name: value for name, value in values.items() if not callable(value)}


warnings.simplefilter("ignore")
stored = {}
for name, result in results():
    # A result that has been used also holds whatever it has cached.
    repr(result)
    stored[name] = result, public_values(result)
release = sr.__version__.rpartition(".")[0]
Path(__file__).with_name(f"{release}.pickle").write_bytes(pickle.dumps(stored, protocol=4))
