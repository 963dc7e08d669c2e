"""Intervals at many values of p."""

from collections.abc import Iterable, Sequence
from typing import Any

from dacnb import params
from dacnb.api.points import completed
from dacnb.errors import InputError
from dacnb.inference import tables
from dacnb.inference.results import Interval
from dacnb.inference.wording import Guarantee
from dacnb.lattices import Lattice
from dacnb.methods import questions
from dacnb.paper import curves as paper
from dacnb.params import profiles, values


class Curve(Sequence[Interval]):
    """Intervals in the order of p. `+` joins two curves, also of different lattices."""

    def __init__(self, intervals: Iterable[Interval]) -> None:
        self._intervals = tuple(intervals)

    def __len__(self) -> int:
        return len(self._intervals)

    def __getitem__(self, which: Any) -> Any:
        return Curve(self._intervals[which]) if isinstance(which, slice) else self._intervals[which]

    def __add__(self, other: Iterable[Interval]) -> "Curve":
        return Curve((*self, *other))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Curve) and self._intervals == other._intervals

    @property
    def guarantee(self) -> Guarantee:
        """That all the intervals hold at once."""
        return Guarantee.of_all(self)

    def by_lattice(self) -> dict[Any, "Curve"]:
        return {
            on: Curve(ci for ci in self if ci.on is on)
            for on in dict.fromkeys(ci.on for ci in self)
        }

    def to_pandas(self) -> Any:
        """A row for each interval, with its scalar fields unrounded."""
        import pandas as pd

        first = ["lattice", "p", "lower", "upper", "estimate", "stderr"]
        frame = pd.DataFrame([ci.as_dict() for ci in self], columns=None if self else first)
        return frame[[*first, *frame.columns.drop(first)]]

    def to_latex(self) -> str:
        """A table for an article, which needs no package. Its ends are rounded outward."""
        return tables.for_reading(self).latex()

    def plot(self, ax: Any = None, **style: Any) -> Any:
        """Draw the intervals as bars, in the current style. The result is the axes.

        `style` goes to `Axes.errorbar`: with linestyle="--", a line joins the estimates.
        """
        from dacnb import plots

        return plots.bars(plots.current_axes(ax), self, **style)

    def _repr_markdown_(self) -> str:
        return tables.for_reading(self).markdown()

    def __repr__(self) -> str:
        return tables.for_reading(self).text()


def curve(lattice: Lattice | str, p_values: Any = "grid", **arguments: Any) -> Curve:
    """An interval at each p, with one forecast and one progress bar. Each holds at its own eps.

    "grid" is the paper's multiples of 0.025. The other arguments are those of `interval`, and
    ell="printed" takes the paper's margin wherever it has one.
    """
    on, (setting, runner) = params.lattice(lattice), completed(arguments)
    chosen = profiles.p_values((on,), p_values)
    asked = [paper.question(on, p, **setting) for p in profiles.on_grid(on, chosen)]
    with runner.session():
        runner.announce(questions.work(asked, runner))
        return Curve(questions.answer(asked, runner))


def load(results: str, lattice: Lattice | str) -> Curve:
    """Intervals that ship with dacnb. Nothing is computed.

    "published" are the paper's own, "paper" are ours at its scale, and "narrow" are three times
    narrower.
    """
    name, on = str(results).strip().lower(), params.lattice(lattice)
    if name not in paper.SHIPPED:
        way_out = values.suggestion(name, paper.SHIPPED)
        raise InputError(f"there are no results called {values.shown(results)}; {way_out}")
    if found := paper.SHIPPED[name](on):
        return Curve(found)
    raise InputError(f"the {name} results have no {on.name} lattice; compute it with dacnb.curve")
