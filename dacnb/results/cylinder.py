"""The roots of cylinders, and the estimate of r_c that they are extrapolated to."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from dacnb.inference import thickness
from dacnb.inference.thickness import FEWEST_ROOTS
from dacnb.results.result import Result, Worded

POWERS = 4, 6, 8
"""A root differs from r_c by a sum of these powers of 1 / circumference."""
LEAST_ERROR = 1e-6
"""On a lattice with little symmetry, other powers may shift a fit by about so much."""
EXACT = 1e-9
"""Roots that differ by less are taken to be equal."""


@dataclass(frozen=True, repr=False, kw_only=True)
class CylinderEstimate(Result, Worded):
    """An estimate of r_c(p) from cylinders. **Nothing in it is rigorous.**

    Attributes
    ----------
    estimate : float or None
        The roots, extrapolated to an infinite circumference. It is None where they cannot tell.
    error : float or None
        How far it may be off. The manual's page on the method gives the rule.
    reason : str or None
        Why there is no estimate, and what would give one.
    roots : dict
        For each circumference in cells, from the smallest, the level at which its sectors agree.
        They are not estimates. Near p = 1 a root is NaN if the sectors agree at every level.
    circumferences : ndarray
        The way round each of those cylinders. Its unit is the side of a square with one site.
    correlation_length : float
        That of the bond clusters in the same unit, as a small cylinder shows it.
    q : float
        The weight of each bond cluster. It is 1 in the paper's model.
    advice : str or None
        The second part of the `reason`.
    lattice, graph, p
        The point, as for an `Interval`.

    Examples
    --------
    >>> roots = {3: 0.5894, 4: 0.5919, 5: 0.5924}
    >>> dacnb.results.CylinderEstimate(graph=dacnb.lattice("square"), p=0.45, roots=roots).reason
    'the cylinders are too thin for the bond clusters'
    """

    roots: dict[int, float] = field(hash=False)
    q: float = 1
    advice: str | None = field(compare=False, default=None)

    @property
    def setting(self) -> dict[str, Any]:
        return super().setting | {"q": self.q} | ({"cells": max(self.roots)} if self.roots else {})

    @property
    def correlation_length(self) -> float:
        return thickness.correlation_length(self.graph, self.p, self.q)

    @property
    def circumferences(self) -> np.ndarray:
        return np.array([thickness.circumference(self.graph, cells) for cells in self.roots])

    @property
    def _is_exact(self) -> bool:
        """On a triangulation, and in a few other cases, every cylinder gives r_c exactly."""
        enough = 2 if thickness.is_flat(self.graph, self.p) else FEWEST_ROOTS
        return len(self.roots) >= enough and bool(np.ptp(list(self.roots.values())) < EXACT)

    @cached_property
    def reason(self) -> str | None:
        needed = thickness.fewest_cells(self.graph, self.p, self.q)
        if max(self.roots, default=0) >= needed:
            return None
        if self.q == 1 and self.p >= self.graph.p_c:
            cause = "p is not below p_c, so no cylinder is thick enough for the bond clusters"
        elif needed > thickness.fewest_cells(self.graph, 0, self.q):
            cause = "the cylinders are too thin for the bond clusters"
            if self.p >= self.graph.p_c:
                cause += ", which may even be infinite"
        elif self.roots:
            cause = "there are too few cylinders to extrapolate"
        else:
            cause = "the cell of this lattice is large"
        return f"{cause}; {self.advice}" if self.advice else cause

    def _fit(self, powers: int, left_out: int = 0) -> float:
        """The limit of the curve with so many powers through the largest cylinders but some."""
        used = slice(-powers - 1 - left_out, len(self.roots) - left_out)
        circumferences, roots = self.circumferences[used], list(self.roots.values())[used]
        terms = (circumferences[-1] / circumferences[:, None]) ** [0, *POWERS[:powers]]
        return float(np.linalg.solve(terms, roots)[0])

    @property
    def _powers(self) -> int:
        """The smallest cylinders follow no law, so few roots get few powers."""
        return min(max(1, len(self.roots) - FEWEST_ROOTS), len(POWERS))

    @cached_property
    def estimate(self) -> float | None:
        return None if self.reason else self._fit(self._powers)

    @property
    def error(self) -> float | None:
        if self.estimate is None:
            return None
        if self._is_exact:
            return EXACT
        powers, estimate = self._powers, self.estimate
        one_cylinder_less = abs(self._fit(powers, left_out=1) - estimate)
        one_power_less = abs(self._fit(powers - 1) - estimate)
        # Those two are related, and at some p both vanish by chance. This one then does not.
        two_powers_less = abs(self._fit(max(0, powers - 2)) - estimate)
        return LEAST_ERROR + max(2 * one_cylinder_less, 2 * one_power_less, two_powers_less)

    @property
    def bar(self) -> tuple[float, float, float]:
        estimate, error = self.estimate or math.nan, self.error_bar
        return estimate - error, estimate, estimate + error

    def as_dict(self) -> dict[str, object]:
        """The scalar attributes by name, and the largest circumference as `cells`."""
        names = "lattice", "q", "p", "estimate", "error", "reason"
        scalars = {name: getattr(self, name) for name in names}
        return scalars | {"cells": max(self.roots, default=None)}

    @property
    def error_bar(self) -> float:
        return self.error or math.nan

    @property
    def digits(self) -> int:
        return 1 - math.floor(math.log10(self.error or 1))
