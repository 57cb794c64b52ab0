"""Public functions say what they take, what they return and what they raise."""

import ast
import inspect
import pkgutil
import re
import textwrap

import pytest

import spiderrepro as sr
from audit.names import names_in
from spiderrepro.long_time_law import LongTime
from spiderrepro.replication.project import analyses
from spiderrepro.results.race import Race
from spiderrepro.results.showable import Showable


def functions_among(objects):
    functions = filter(
        inspect.isfunction, {inspect.unwrap(one) for one in objects if callable(one)}
    )
    return sorted(functions, key=lambda function: (function.__module__, function.__qualname__))


def interface():
    """The functions of `spiderrepro.__all__`, and the public methods of their results."""
    found = [getattr(sr, name) for name in sr.__all__]
    for result in {Race, LongTime, Showable, *Showable.__subclasses__()}:
        found += [member for name, member in vars(result).items() if not name.startswith("_")]
    return functions_among(found)


def used_by_analyses():
    names = {name for analysis in analyses().values() for name in names_in(analysis.source)}
    return functions_among(map(pkgutil.resolve_name, names))


def missing_from_docstring(function):
    """The sections that the function needs and lacks, and the arguments that it does not name."""
    text = inspect.cleandoc(function.__doc__ or "")
    sections = dict(re.findall(r"^(\w+):\n((?: +.*\n?)+)", text, re.MULTILINE))
    signature = inspect.signature(function)
    source = ast.parse(textwrap.dedent(inspect.getsource(function)))

    missing = [] if text else ["a docstring"]
    labels = re.findall(r"^    ([\w*, ]+):", sections.get("Args", ""), re.MULTILINE)
    described = {"self", *re.findall(r"\w+", " ".join(labels))}
    missing += [name for name in signature.parameters if name not in described]
    if signature.return_annotation is not None and not sections.keys() & {"Returns", "Yields"}:
        missing.append("Returns")
    # Every function of the interface checks its arguments, though often through a helper.
    is_interface = function.__name__ in sr.__all__ and "." not in function.__qualname__
    raises = is_interface or any(isinstance(node, ast.Raise) for node in ast.walk(source))
    if raises and "Raises" not in sections:
        missing.append("Raises")
    return missing


@pytest.mark.parametrize("function", interface(), ids=lambda one: one.__qualname__)
def test_a_public_function_documents_its_arguments_result_and_errors(function):
    assert missing_from_docstring(function) == []


@pytest.mark.parametrize("function", used_by_analyses(), ids=lambda one: one.__qualname__)
def test_what_an_analysis_imports_is_documented_too(function):
    """For a small formula, one line may do in place of the sections Args and Returns."""
    missing = missing_from_docstring(function)
    if function.__doc__ and "\n" not in function.__doc__:
        assert "Raises" not in missing
    else:
        assert missing == []


def test_control_a_bare_summary_is_not_enough():
    def root(value: float) -> float:
        """Take a square root."""
        if value < 0:
            raise ValueError("negative")
        return value**0.5

    assert missing_from_docstring(root) == ["value", "Returns", "Raises"]
