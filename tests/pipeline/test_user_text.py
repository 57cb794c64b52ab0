"""Numbers, lists and ranges as users type them."""

import pytest

from spiderrepro.pipeline.profiles import load_profile, with_overrides
from spiderrepro.pipeline.user_text import parse_numbers
from spiderrepro.replication.project import find_analysis
from tests.support import run


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("0:0.4:0.1", [0, 0.1, 0.2, 0.3, 0.4]),
        ("-0.2:0.25:0.2,1", [-0.2, 0, 0.2, 1]),
        ("1e-3:3e-3:1e-3", [0.001, 0.002, 0.003]),
        ("2:10:4", [2, 6, 10]),
        ("3:3", [3]),
    ],
)
def test_a_range_has_the_numbers_that_one_would_type(text, numbers):
    assert repr(parse_numbers(text)) == repr(numbers)


@pytest.mark.parametrize("text", ["0:0.4", "0:1:0", "0:inf:1", "nan:1:1", "4:2:12", "1:2:3:4"])
def test_a_bad_range_is_refused_with_the_right_form(text):
    with pytest.raises(ValueError, match="first:last:step"):
        parse_numbers(text)


@pytest.mark.parametrize("text", ["-0.4:0.1:0.4", "-0.3:0.1:0.4", "0:0.1:0.4", "-6:2:6"])
def test_matlabs_order_is_noticed_from_any_start(text):
    first, step, last = text.split(":")
    with pytest.warns(UserWarning, match=f"you may mean {first}:{last}:{step}"):
        parse_numbers(text)


def test_a_range_in_matlabs_order_and_a_repeated_option_get_a_warning():
    done = run(*"sweep --n 2 --d 2:2:10 --r 0.01 --R=0.1".split())
    assert done.returncode == 0
    assert "you may mean 2:10:2" in done.stderr
    assert "--r is repeated, and only the last counts; separate" in done.stderr
    assert done.stdout.splitlines()[-1].startswith("2  2  0.1 ")
    with pytest.warns(UserWarning, match="--set d is repeated"):
        with_overrides(load_profile("full"), ["d=3", "d=4"], [find_analysis("fig06")])
