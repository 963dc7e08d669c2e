"""The ways in which a sentence can be written. Whoever words a value is given one of them."""

from collections.abc import Callable
from typing import NamedTuple

from dacnb.presentation import escape

SYMBOLS = {name: name for name in ("p", "q", "r", "L", "s", "n", "m", "P(F)", "r_c", "r_c(p)")}
SYMBOLS |= {"ell": r"\ell", "eps": r"\varepsilon"}
"""The names that are set as formulas, and their LaTeX."""
_PHRASES = {
    "cells": "up to {value} cells",
    "width": "width {value}",
    "sites": "{value} sites",
    "index": "index {value}",
    "seed": "seed {value}",
    "boxes_of": "with the random numbers of {p} = {value}",
}
"""The parts of a setting that are not worded as equations."""


class Notation(NamedTuple):
    has_formulas: bool
    escaped: Callable[[str], str]
    """It keeps a user's text, such as the name of a lattice, from being taken for markup."""

    def formula(self, plain: str, latex: str) -> str:
        return f"${latex}$" if self.has_formulas else plain

    def symbol(self, name: str) -> str:
        return self.formula(name, SYMBOLS[name]) if name in SYMBOLS else name

    def setting(self, **values: object) -> str:
        """Word some values, as in "L = 8000, seed 7". None is left out."""
        phrases = (
            _PHRASES.get(name, "{name} = {value}").format(
                name=self.symbol(name), value=value, p=self.symbol("p")
            )
            for name, value in values.items()
            if value is not None
        )
        return ", ".join(phrases)


TEXT = Notation(has_formulas=False, escaped=str)
"""For a terminal. It is ASCII, but for the user's own text."""
MARKDOWN = Notation(has_formulas=True, escaped=escape.markdown)
CAPTION = Notation(has_formulas=True, escaped=escape.dollars)
"""Text with formulas between dollar signs, as a `Table` and matplotlib take it."""
