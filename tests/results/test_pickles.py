"""Results that earlier releases pickled still load, print and plot, and have lost nothing."""

import pickle
from dataclasses import fields, replace

import numpy as np
import pytest
from matplotlib import pyplot as plt

import spiderrepro as sr
from spiderrepro.long_time_law import LongTime
from spiderrepro.results.race import Race
from spiderrepro.results.showable import Showable
from tests.project.test_released import RELEASES
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore:too few", "ignore:neighbouring times")

# These are derived on demand, and later releases have improved how.
REVISED = {"std_stderr", "marks"}


def pickled_by(release):
    """By name, each result and the values that its public attributes had in that release."""
    return pickle.loads((ROOT / f"tests/stored/pickles/{release}.pickle").read_bytes())


def comparable(value):
    if isinstance(value, Showable):
        return {field.name: comparable(getattr(value, field.name)) for field in fields(value)}
    return list(map(comparable, value)) if isinstance(value, list | tuple) else value


@pytest.mark.parametrize("release", RELEASES)
def test_every_attribute_is_as_it_was(release):
    for kind, (result, attributes) in pickled_by(release).items():
        assert attributes
        for name in attributes.keys() - REVISED:
            now, value = getattr(result, name), attributes[name]
            np.testing.assert_equal(comparable(now), comparable(value), f"{name} of the {kind}")


@pytest.mark.parametrize("release", RELEASES)
def test_every_result_prints_like_a_new_one_and_has_all_of_todays_attributes(release):
    for result, _ in pickled_by(release).values():
        new = replace(result)  # This reads every field, and keeps nothing that was cached.
        assert repr(result) == repr(new)
        assert repr(pickle.loads(pickle.dumps(result))) == repr(new)
        for name in dir(new):
            if not name.startswith("_"):
                getattr(result, name)  # Raises if it needs a field that the pickle lacks.
        if isinstance(result, Showable):
            assert result._repr_html_() == new._repr_html_()
            assert result.to_dataframe().shape == new.to_dataframe().shape


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_every_result_plots_and_saves(release, tmp_path):
    for kind, (result, _) in pickled_by(release).items():
        if isinstance(result, Showable):
            assert result.plot().axes[0].has_data()
            plt.close("all")
        if kind in ("ensemble", "sweep", "delivery", "deliveries"):
            sr.save(result, tmp_path / f"{kind}.npz")
            assert repr(sr.load(tmp_path / f"{kind}.npz")) == repr(result)


def test_a_race_of_version_0_6_is_the_race_that_its_runs_give_today():
    stored = pickled_by("0.6")
    old, _ = stored["race"]
    new = stored["deliveries"][0].ranked_by("median").soonest()
    assert repr(old) == repr(new)
    assert (old.r, old.load, old.tied, old.marks) == (0.1, 0.25, new.tied, new.marks)


def test_the_last_release_left_a_pickle_of_every_kind_of_result():
    kinds = {type(result) for result, _ in pickled_by(RELEASES[-1]).values()}
    assert kinds == {sr.Team, Race, LongTime, *Showable.__subclasses__()}
