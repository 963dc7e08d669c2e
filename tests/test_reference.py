"""The reference in docs/reference.md is complete, and its examples are true."""

import ast
import doctest
import functools
import importlib.metadata
import inspect
import re
import sys

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, cells, run
from matplotlib.axes import Axes
from numpydoc.docscrape import NumpyDocString
from pandas.api.typing import DataFrameGroupBy

import dacnb

PAGE = (ROOT / "docs" / "reference.md").read_text("utf-8")
NAMES = re.findall(r"^\.\. auto\w+:: ([\w.]+)", PAGE, re.MULTILINE)
MEMBERS = [
    f"{name}.{member}"
    for name, members in re.findall(r":: ([\w.]+)\S*\n +:members: (.*)", PAGE)
    for member in members.split(", ")
]


def resolve(name):
    return functools.reduce(getattr, name.split(".")[1:], dacnb)


WITH_EXAMPLES = [name for name in NAMES + MEMBERS if "Examples\n" in str(resolve(name).__doc__)]


def sections(name):
    return NumpyDocString(inspect.getdoc(resolve(name)) or "")


def described(entries):
    return [name.strip().lstrip("*\\") for entry in entries for name in entry.name.split(",")]


def test_every_export_is_in_the_reference():
    exports = [name for name in dacnb.__all__ if not inspect.ismodule(getattr(dacnb, name))]
    assert {f"dacnb.{name}" for name in exports} <= set(NAMES)


@pytest.mark.slow
@pytest.mark.parametrize("package", sorted({x.split(".")[1] for x in NAMES if x.count(".") > 1}))
def test_each_name_resolves_after_a_bare_import(package):
    names = [name for name in NAMES if name.startswith(f"dacnb.{package}.")]
    done = run(sys.executable, "-c", f"import dacnb; {', '.join(names)}")
    assert done.returncode == 0, done.stderr


def test_every_package_that_the_library_imports_is_declared():
    imported = set()
    for path in ROOT.glob("dacnb/**/*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.partition(".")[0])
    distributions = importlib.metadata.packages_distributions()
    declared = re.findall(r'"([\w-]+)>=', (ROOT / "pyproject.toml").read_text("utf-8"))
    for package in imported - sys.stdlib_module_names - {"dacnb"}:
        assert distributions[package][0].lower().replace("_", "-") in declared


@pytest.mark.parametrize("name", [name for name in NAMES if inspect.isfunction(resolve(name))])
def test_a_function_describes_each_parameter_and_its_result_and_has_an_example(name):
    signature, docstring = inspect.signature(resolve(name)), sections(name)
    assert sorted(described(docstring["Parameters"])) == sorted(signature.parameters)
    assert docstring["Returns"] or signature.return_annotation is None
    assert docstring["Examples"]
    if name.count(".") == 1:
        assert all(each.kind != each.VAR_KEYWORD for each in signature.parameters.values())


@pytest.mark.parametrize("name", ["Interval", "Verdict", "Estimate", "Plan"])
def test_a_result_lists_its_attributes_and_says_what_is_rigorous(name):
    result_type = getattr(dacnb, name)
    listed = described(sections(f"dacnb.{name}")["Attributes"])
    assert set(result_type.__dataclass_fields__) - {"risk", "digits"} <= set(listed)
    assert "rigorous" in result_type.__doc__.lower()


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_an_example_prints_what_it_says(name, project):
    text = inspect.getdoc(resolve(name))
    example = doctest.DocTestParser().get_doctest(text, {"dacnb": dacnb}, name, None, None)
    report = []
    with mpl.rc_context():
        failed, _ = doctest.DocTestRunner().run(example, out=report.append)
    plt.close("all")
    assert not failed, "".join(report)


def test_every_example_in_the_source_is_in_the_reference():
    written = sum(
        path.read_text("utf-8").count(" Examples\n") for path in ROOT.glob("dacnb/**/*.py")
    )
    assert written == len({inspect.getdoc(resolve(name)) for name in WITH_EXAMPLES})


def names_defined_in_the_library():
    names = set()
    for path in ROOT.glob("dacnb/**/*.py"):
        module = ast.parse(path.read_text("utf-8"))
        classes = [node for node in module.body if isinstance(node, ast.ClassDef)]
        for node in (node for scope in (module, *classes) for node in scope.body):
            targets = getattr(node, "targets", None) or [getattr(node, "target", node)]
            names |= {getattr(each, "name", None) or getattr(each, "id", None) for each in targets}
    return names


def test_the_notebooks_use_only_names_that_the_reference_describes():
    documented = {part for name in NAMES + MEMBERS for part in name.split(".")}
    for name in filter(lambda name: inspect.isclass(resolve(name)), NAMES):
        documented |= set(described(sections(name)["Attributes"]))
    of_other_libraries = {
        name
        for owner in (np, np.ndarray, pd.Series, DataFrameGroupBy, Axes, dict, str)
        for name in dir(owner)
    }
    ours = names_defined_in_the_library() - of_other_libraries

    for path in ROOT.glob("notebooks/*.ipynb"):
        code = "\n".join("".join(x["source"]) for x in cells(path) if x["cell_type"] == "code")
        used = set()
        for node in ast.walk(ast.parse(code)):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("dacnb"):
                used |= {alias.name for alias in node.names}
            elif isinstance(node, ast.Attribute) and node.attr in ours:
                used.add(node.attr)
        columns = set(re.findall(r'\["(\w+)"\] = ', code))  # pandas reads them as attributes
        assert used - documented - columns == set(), path.name
