import importlib

import pytest

import dacnb
from dacnb import moved
from dacnb.inference.results import Interval


@pytest.mark.parametrize("old", moved.MOVED)
def test_an_old_module_has_the_names_of_its_new_one(old):
    module, new = (importlib.import_module(f"dacnb.{x}") for x in (old, moved.MOVED[old][-1]))
    assert all(vars(module)[name] is each for name, each in vars(new).items() if name[0] != "_")


def test_only_the_listed_paths_exist():
    assert importlib.import_module("dacnb.results").Interval is Interval
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("dacnb.result")


def test_a_module_is_an_attribute_without_an_import_of_its_own():
    assert dacnb.__getattr__("shape").chord(0, 0.5) == 0.5
    assert not hasattr(dacnb, "intervals")
