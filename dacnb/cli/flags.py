"""The flags. Values stay text until dacnb.params reads them."""

import argparse
import inspect
import re
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

import dacnb
from dacnb.cli import commands
from dacnb.errors import InputError

_LATTICE = "a name from `dacnb lattices`, or a lattice file"
_SETTING = {
    "width": "the width to reach, in place of --L and --n",
    "L": "the box has 2L x L sites (default: 1000; an estimate chooses it from p)",
    "n": "number of samples (default: 400)",
    "eps": "probability that the statement is wrong (default: %(default)s)",
    "ell": "width of the frame round the box that crossings leave out (default: from --risk)",
    "risk": "probability that a bond cluster crosses the default margin (default: %(default)s)",
    "bound": "the constant at which 1-dependent models percolate (default: %(default)s)",
    "seed": "seed of the random numbers (default: %(default)s)",
}
_DENSITIES = {
    "p": "density of open edges, below p_c",
    "p_from": "the least density of the range",
    "p_to": "the largest density of the range, below p_c",
}
_MEANS = {
    "workers": "number of threads (default: as many as cores and memory allow)",
    "scheduler": "address of a dask scheduler, to use in place of threads",
    "store": "folder that keeps the samples, so that a rerun resumes",
    "shard": "i/k: only store the i-th of k shares of the samples",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # Otherwise -1e-6 is taken for a flag, and the message names the wrong cause.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def parser() -> argparse.ArgumentParser:
    top = _Parser(prog="dacnb", description=dacnb.__doc__)
    top.add_argument("--version", action="version", version=f"dacnb {dacnb.__version__}")
    top.set_defaults(json=False, **dict.fromkeys(_MEANS))  # for the commands that lack these flags
    subparsers = top.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, action: Callable[..., None], summary: str, *means: str
    ) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(name, help=summary, description=summary)
        sub.set_defaults(action=action)
        for flag in means:
            sub.add_argument(f"--{flag}", help=_MEANS[flag])
        return sub

    def method(
        function: Callable[..., object], summary: str, *means: str
    ) -> argparse.ArgumentParser:
        sub = command(function.__name__, partial(commands.call, function), summary, *means)
        _add_parameters(sub, function)
        return sub

    method(dacnb.interval, "a confidence interval for r_c(p)", *_MEANS)
    method(dacnb.plan, "forecast the time and the width of an interval", "workers", "store")
    certify = method(dacnb.certify, "test one bound on r_c(p), in large boxes", *_MEANS)
    certify.add_argument("p_to", nargs="?", help="test every density from p up to this one")
    certify.add_argument("--at-most", metavar="R", help="test r_c(p) <= R")
    certify.add_argument("--at-least", metavar="R", help="test r_c(p) >= R")
    method(dacnb.band, "a confidence band for every p of a range", *_MEANS)
    method(dacnb.estimate, "a non-rigorous estimate of r_c(p)", "workers", "scheduler", "store")

    cylinder = command("cylinder", commands.cylinder, "a non-rigorous estimate from cylinders")
    cylinder.add_argument("lattice", help=_LATTICE)
    cylinder.add_argument("p", nargs="+", help="one density of open edges, or several")
    cylinder.add_argument("--q", default=1, help="the weight of each bond cluster (default: 1)")
    cylinder.add_argument("--cells", help="the largest circumference (default: what takes seconds)")
    cylinder.add_argument("--json", action="store_true", help="print the result as JSON")

    study = command("study", commands.study, "compute the samples of a plan in plans/", *_MEANS)
    study.add_argument("name", help="the name of a plan in plans/, or its file")

    listing = command("lattices", commands.lattices, "list the lattices that have a name")
    listing.add_argument("--json", action="store_true", help="print the list as JSON")

    _add_figures(command("figures", commands.figures, "run the notebooks of this project", *_MEANS))
    _add_verify(
        command("verify", commands.verify, "recompute stored samples", "workers", "scheduler")
    )

    init = command("init", commands.init, "copy the notebooks, plans and manual into a folder")
    init.add_argument("folder", nargs="?", help="the new project (default: the current folder)")
    return top


def _add_parameters(sub: argparse.ArgumentParser, function: Callable[..., object]) -> None:
    """A lattice, its densities, and a flag for each part of the function's setting."""
    sub.add_argument("lattice", help=_LATTICE)
    for name, parameter in inspect.signature(function).parameters.items():
        if name in _DENSITIES:
            sub.add_argument(name, help=_DENSITIES[name])
        elif name in _SETTING and parameter.default is parameter.empty:
            sub.add_argument(f"--{name}", required=True, help=_SETTING[name].partition(",")[0])
        elif name in _SETTING:
            sub.add_argument(f"--{name}", default=parameter.default, help=_SETTING[name])
    sub.add_argument("--json", action="store_true", help="print the result as JSON")


def _add_figures(sub: argparse.ArgumentParser) -> None:
    sub.add_argument(
        "profile", nargs="?", default="quick", help="a name in params/, or a file (default: quick)"
    )
    repeatable: dict[str, Any] = {"action": "append", "default": []}
    sub.add_argument(
        "-p",
        "--parameters",
        nargs=2,
        metavar=("NAME", "VALUE"),
        help="set a parameter",
        **repeatable,
    )
    sub.add_argument(
        "--only",
        metavar="NOTEBOOK",
        help="run only this notebook, by its number or name",
        **repeatable,
    )


def _add_verify(sub: argparse.ArgumentParser) -> None:
    sub.add_argument(
        "folder", nargs="?", help="a store (default: all the samples that this project reads)"
    )
    sub.add_argument(
        "--count", default=10, help="how many samples to pick at random (default: %(default)s)"
    )
    sub.add_argument("--study", metavar="NAME", help="check only the samples of this study")
    sub.add_argument("--all", action="store_true", help="recompute every sample")
    sub.add_argument(
        "--independent", action="store_true", help="check with the second, independent program"
    )
