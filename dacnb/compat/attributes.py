"""Attributes that have been renamed, also in the pickles of earlier versions."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from dacnb.lattices import LATTICES

graph = attrgetter("graph")
lattice = attrgetter("lattice")


def restorer(result: Any) -> Callable[[dict[str, Any]], None]:
    """A result's `__setstate__`. Version 1.1.0 kept its lattice as `on`, and 1.0.0 only by name."""

    def restore(state: dict[str, Any]) -> None:
        if "graph" not in state:
            state["graph"] = state.pop("on", None) or LATTICES.get(state["lattice"])
        vars(result).update(state)

    return restore
