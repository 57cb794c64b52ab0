import pytest

import spiderrepro as sr
from spiderrepro.pipeline.profiles import (
    checked_parameter,
    load_profile,
    standard_name,
    with_overrides,
)
from spiderrepro.replication.project import analyses, find_analyses, find_analysis
from spiderrepro.replication.reference_run import recorded_parameters
from tests.support import succeed

TEXT = '# für mich\nbase = "quick"\n\n[fig05]\nrates = [1e-3, 0.02]\nperiods = 1e4\n'


def profile_from(tmp_path, data):
    (tmp_path / "mine.toml").write_bytes(data)
    return load_profile(str(tmp_path / "mine.toml"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_any_editor_gives_the_same_profile(tmp_path, encoding, newline):
    parameters = profile_from(tmp_path, TEXT.replace("\n", newline).encode(encoding)).parameters
    own = parameters["fig05_validity"]
    assert (own["rates"], repr(own["periods"])) == ([0.001, 0.02], "10000")
    assert standard_name("fig05_validity", own) is None
    assert standard_name("fig02_transport", parameters["fig02_transport"]) == "quick"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[fig02]\nr = 0,01", "line 2.*decimal comma"),
        ("[fig05]\nrates = [0,5]", "decimal comma"),
        ("[fig02]\nr = nan", "finite"),
        ("[fig02]\nr = 'fast'", "must be a number"),
        ("[fig02]\nduraton = 1e4", "'duration'"),
        ("[figure02]\nr = 0.1", "'fig02'"),
        ("[table2]\nscans = [[2, 0.1]]", "longest_d"),
        ("runs = 1000", "below its analysis"),
        ("base = 'slow'", "full, quick"),
        ("format_version = 2", "reads 1"),
        ("[fig02", "mine.toml is not valid TOML"),
        ('{"fig02": {"team_sizes": [1,2], "r": 0.1}}', "not valid TOML.*line 1"),
        ("fig02:\n  r: 0.1", "not valid TOML"),
        ("", "sets nothing"),
    ],
)
def test_mistakes_are_named(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        profile_from(tmp_path, text.encode())


def test_commas_in_a_list_over_several_lines_separate_numbers(tmp_path):
    text = b"[fig02]\nteam_sizes = [\n  1,2,6\n]\n"
    assert profile_from(tmp_path, text).parameters["fig02_transport"]["team_sizes"] == [1, 2, 6]
    with pytest.raises(ValueError, match=r"line 5.*decimal comma"):
        profile_from(tmp_path, text + b"r = 1,5\n")


@pytest.mark.parametrize("default", [0.0, -1.5, -1, [0.0, 0.5]])
def test_a_new_parameter_may_be_zero_or_negative(default):
    assert checked_parameter("mine", "shift", default, default) == default


def test_overrides_reach_every_chosen_analysis_that_has_them():
    chosen = [find_analysis(name) for name in ("fig05", "fig06", "fig07")]
    overrides = ["d=3", "fig05.leashes=2:4,8", "rates=[1e-4]"]
    parameters = with_overrides(load_profile("full"), overrides, chosen).parameters
    assert [parameters[name]["d"] for name in ("fig06_staircase", "fig07_substrates")] == [3, 3]
    assert parameters["fig08_cell"]["d"] == 2
    assert parameters["fig05_validity"]["leashes"] == [2, 3, 4, 8]
    assert parameters["fig05_validity"]["rates"] == [1e-4]


def test_the_full_profile_is_what_a_notebook_runs_by_itself():
    assert load_profile("full").parameters == {name: a.defaults for name, a in analyses().items()}


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    (tmp_path / "mine.toml").write_text("[fig02]\nr = 0.05")
    assert load_profile("~/mine.toml").parameters["fig02_transport"]["r"] == 0.05


def test_an_empty_list_as_a_default_is_named():
    with pytest.raises(ValueError, match=r"mine\.leashes is empty"):
        checked_parameter("mine", "leashes", [], [])


def test_names_are_the_same_in_any_case(tmp_path):
    assert sr.Team(2, 3, 0.1, gait="Hand-Over-Hand") == sr.Team(2, 3, 0.1, gait="hand-over-hand")
    assert load_profile("Quick") == load_profile("quick")
    (tmp_path / "mine.toml").write_text('Base = "QUICK"\n[FIG02]\nR = 0.05\n')
    mine = with_overrides(
        load_profile(str(tmp_path / "mine.toml")), ["Fig02.D=5"], [find_analysis("fig02")]
    )
    quick = load_profile("quick").parameters["fig02_transport"]
    assert mine.parameters["fig02_transport"] == quick | {"r": 0.05, "d": 5}
    assert "[fig06" in succeed("Reproduce", "FIG06", "--LIST", "--renderer", "Pandoc")


def test_each_column_of_a_table_has_its_own_type():
    default = [[2, 0.5, 0.0], [4, 1, 0.25]]
    checked = checked_parameter("mine", "trips", [[3.0, 2, -1]], default)
    assert repr(checked) == "[[3, 2.0, -1.0]]"
    with pytest.raises(ValueError, match=r"column 1 in each of mine\.trips must be a whole number"):
        checked_parameter("mine", "trips", [[2.5, 0.5, 0]], default)
    with pytest.raises(ValueError, match=r"column 2 .* greater than 0"):
        checked_parameter("mine", "trips", [[2, 0, 0]], default)


def test_a_list_whose_first_number_is_whole_may_hold_fractions():
    assert checked_parameter("mine", "lengths", [0.5], [1, 2.5]) == [0.5]


@pytest.mark.parametrize("profile", ["full", "quick"])
def test_the_standard_profiles_are_those_of_the_reference_run(profile):
    for name, parameters in load_profile(profile).parameters.items():
        assert recorded_parameters(name)[profile] == parameters


def test_paper_names_the_papers_figures_and_tables():
    names = [analysis.name for analysis in find_analyses(["fig09", "Paper", "beyond_race"])]
    assert len(names) == len(set(names)) == 14
    assert [name for name in names if name.startswith("beyond")] == ["beyond_race"]
