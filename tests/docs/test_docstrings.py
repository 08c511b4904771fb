"""Every public name is documented in NumPy's style, and the examples in those docstrings run."""

import dataclasses
import doctest
import inspect
import re

import pytest

import hcma
from hcma.core.keywords import SearchOptions
from hcma.core.settings import OPTIONS
from tests.conftest import ROOT


def public_objects():
    for name in hcma.__all__:
        value = getattr(hcma, name)
        if inspect.ismodule(value):
            yield from ((f"{name}.{member}", getattr(value, member)) for member in value.__all__)
        elif callable(value):
            yield name, value


PUBLIC = dict(public_objects())
each_public_name = pytest.mark.parametrize("name", PUBLIC)


def is_described(name, docstring):
    """Whether a line such as "start, end : vertex" introduces the name."""
    return re.search(rf"^\s*(\w+, )*\**{name}(, \w+)*( :|$)", docstring, re.M)


@each_public_name
def test_the_examples_run(name, tmp_path, monkeypatch):
    (tmp_path / "instances").symlink_to(ROOT / "instances")
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for example in doctest.DocTestFinder().find(PUBLIC[name], name, globs={}):
        runner.run(example)
    assert runner.tries > 0, f"{name} has no example"
    assert runner.failures == 0


@each_public_name
def test_parameters_and_fields_are_described(name):
    value = PUBLIC[name]
    docstring = inspect.getdoc(value)
    assert docstring

    if inspect.isfunction(value):
        assert re.search(r"^(Returns|Yields)\n-+$", docstring, re.M)
        parameters = inspect.signature(value).parameters.values()
        names = [each.name for each in parameters if each.kind is not each.VAR_KEYWORD]
    elif dataclasses.is_dataclass(value):
        names = [each.name for each in dataclasses.fields(value) if not each.name.startswith("_")]
    else:
        names = []
    assert [each for each in names if not is_described(each, docstring)] == []


def test_type_checkers_and_the_docstring_know_every_option_of_solve():
    assert ["strategy", *SearchOptions.__annotations__] == list(OPTIONS)
    assert all(is_described(name, inspect.getdoc(hcma.solve)) for name in OPTIONS)
