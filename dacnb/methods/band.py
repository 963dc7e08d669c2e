"""A band for every p of a range: surveys, pilots, a row of strips, and two bets on each.

The K strips are fixed before the first bet, and each bet has the error eps / 2K.
"""

import bisect
import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR, Context
from typing import Any, NamedTuple

from dacnb import params
from dacnb.errors import InputError, WidthWarning
from dacnb.inference.betting import Bet
from dacnb.inference.escapes import Tail
from dacnb.inference.ranks import BOUND
from dacnb.lattices import SCALE, Drawing, Run, Work, combined, correlation_length
from dacnb.methods import calibration, landscape, sizes
from dacnb.methods.landscape import Anchor, Landscape
from dacnb.methods.sequential import Design, play_out, stages
from dacnb.methods.steps import Steps, together
from dacnb.params import MAX_L, MAX_N, values
from dacnb.params.checks import USUAL_EPS, USUAL_RISK
from dacnb.results import Band, Strip
from dacnb.samples.runner import Runner

MAX_STRIPS = 2000
PRICE_SHARE = 0.3
"""The share of a level's distance from r_c that the strip takes. It makes the time least."""
PILOT_SHRINK = 6
"""A pilot serves many strips, so its boxes are less small than those for one interval."""


class Layout(NamedTuple):
    """One strip before its margins are known: its levels, and the sides s that they need."""

    p_from: float
    p_to: float
    lower: float
    lower_s: int
    upper_s: int


@dataclass(frozen=True, kw_only=True)
class BandQuestion:
    """Between which two step functions, this far apart, does r_c lie on a whole range?"""

    lattice: Drawing
    p_from: float
    p_to: float
    width: float
    eps: float
    risk: float
    bound: float
    seed: int
    above: float = 0
    """The lower levels that are bet on first stay above this one."""
    price_share: float = PRICE_SHARE

    @classmethod
    def checked(
        cls,
        lattice: Any,
        p_from: Any,
        p_to: Any,
        *,
        width: Any,
        eps: Any = USUAL_EPS,
        risk: Any = USUAL_RISK,
        bound: Any = BOUND,
        seed: Any = 0,
        above: Any = 0,
        price_share: Any = PRICE_SHARE,
    ) -> "BandQuestion":
        """From values as people type them."""
        lattice = params.lattice(lattice)
        p_from, p_to = params.strip(lattice, p_from, p_to)
        question = cls(
            lattice=lattice,
            p_from=p_from,
            p_to=p_to,
            width=values.probability("width", width),
            eps=values.probability("eps", eps),
            risk=values.probability("risk", risk),
            bound=values.probability("bound", bound),
            seed=params.seed(seed),
            above=values.share("above", above),
            price_share=values.probability("price_share", price_share),
        )
        params.count(MAX_N, question.eps / MAX_STRIPS, question.bound)  # a bet must be winnable
        return question

    def bet(self, strips: int) -> Bet:
        return Bet(error=self.eps / (2 * strips), bound=self.bound)

    def steps(self, runner: Runner) -> Steps[Band]:
        lattice = self.lattice
        densities = landscape.anchor_densities(lattice, self.p_from, self.p_to)
        numerators = [round(p * SCALE) for p in densities]
        surveys = yield from together([sizes.survey(lattice, P, runner) for P in numerators])
        prices = [landscape.usual_price(lattice, p) for p in densities]
        surveyed = Landscape(lattice, list(map(Anchor, densities, surveys, prices)))
        # A survey's centre is too rough to tell how far it is above a given level.
        bets = self._provisional_bets(replace(self, above=0).layouts(surveyed))

        pilot_runs = [self._pilot_run(anchor) for anchor in surveyed.anchors]
        later = combined(bets, *(run.in_each_orientation(sizes.PILOT_N) for run in pilot_runs))
        tails = yield from together(
            [calibration.measure(lattice, P, runner, later) for P in numerators]
        )
        anchors = yield from together(
            [
                landscape.measure(run, p, runner, later=bets)
                for run, p in zip(pilot_runs, densities, strict=True)
            ]
        )

        layouts = self.layouts(Landscape(lattice, anchors))
        bet = self.bet(len(layouts))
        # A strip takes the margin of the next anchor, whose clusters are no smaller.
        designs = [self.design(x, tails[bisect.bisect_left(densities, x.p_to)]) for x in layouts]
        games = yield from together([play_out(design, bet, runner) for design in designs])

        strips = [
            Strip(layout.p_from, layout.p_to, lower.end, upper.end, games=(lower, upper))
            for layout, (lower, upper) in zip(layouts, games, strict=True)
        ]
        return self._result(strips)

    def layouts(self, land: Landscape) -> list[Layout]:
        """The strips, or a refusal that says what is possible."""
        layouts = list(self._within_limits(land))
        reached = layouts[-1].p_to if layouts else None
        if reached == self.p_to:
            return layouts

        def is_possible(width: float) -> bool:
            wider = list(replace(self, width=width)._within_limits(land))
            return bool(wider) and wider[-1].p_to == self.p_to

        ways_out = []
        if narrowest := sizes.narrowest(is_possible):
            ways_out.append(f"the narrowest possible for this range is {narrowest:g}")
        if reached is not None:
            ways_out.append(f"this width is possible up to about p = {reached:.3g}")
        raise InputError(
            f"width = {self.width:g} up to p = {self.p_to} needs more than {MAX_STRIPS} strips, or "
            f"boxes beyond the limits; {', and '.join(ways_out) or 'choose smaller values of p'}"
        )

    def _within_limits(self, land: Landscape) -> Iterator[Layout]:
        """The strips from left to right, as far as their number and their boxes are allowed."""
        p = self.p_from
        for _ in range(MAX_STRIPS):
            layout = self._layout(land, p)
            margin = 15 * correlation_length(self.lattice.closeness(round(layout.p_to * SCALE)))
            if max(layout.lower_s, layout.upper_s) + 2 * margin > MAX_L:
                return
            yield layout
            p = layout.p_to
            if p == self.p_to:
                return

    def _layout(self, land: Landscape, p_from: float) -> Layout:
        def lower_level(p: float) -> float:
            """Half a width below r_c, on a grid of decimals, and above `above`."""
            centre = land.scatter(p).centre
            decimals = 2 - math.floor(math.log10(self.width))
            lower = max(round(centre - self.width / 2, decimals), self.above + 10**-decimals)
            if lower >= centre and self.above:
                raise InputError(
                    f"r_c seems to be below {self.above} at p = {p:.4g}; lower `above`, or p_to"
                )
            return lower

        room = land.scatter(p_from).centre - lower_level(p_from)
        length = max(self.price_share * room / land.price(p_from), 1e-9)
        # To two digits, so that the last bits of a float never name another run.
        length = float(Context(2, ROUND_FLOOR).create_decimal(length))
        p_to = min(round(p_from + length, 11), self.p_to)

        middle = (p_from + p_to) / 2
        scatter, lower = land.scatter(middle), lower_level(middle)
        taken = land.price(middle) * (p_to - p_from)

        def side_for(distance: float) -> int:
            left = max(distance - taken, distance / 3, 1e-12)
            return math.ceil(sizes.square_size(self.lattice, scatter, self.bet(1), 2 * left))

        below, above = scatter.centre - lower, lower + self.width - scatter.centre
        return Layout(p_from, p_to, lower, lower_s=side_for(below), upper_s=side_for(above))

    def design(self, layout: Layout, tail: Tail) -> Design:
        span = math.floor(self.width * SCALE) - 1
        lower_level = math.ceil(layout.lower * SCALE)

        def runs(side: str, s: int, level: int) -> list[Run]:
            L, ell = sizes.box_around(self.lattice, s, tail, self.risk)
            first = Run(side, self.lattice.key, 0, L, ell, self.seed, level)
            return list(stages(first.on_strip(layout.p_from, layout.p_to), span, tail, self.risk))

        return Design(
            lower=runs("lower", layout.lower_s, lower_level),
            upper=runs("upper", layout.upper_s, lower_level + span),
        )

    def _pilot_run(self, anchor: Anchor) -> Run:
        width = (1 - self.price_share) * self.width
        if self.above:  # the lower level may have to be much nearer than half a width
            width /= 3
        s = sizes.square_size(self.lattice, anchor.scatter, self.bet(1), width)
        P = round(anchor.p * SCALE)
        for halvings in range(20):  # a smaller pilot only costs the bets more time
            run = sizes.pilot_within_limits(
                self.lattice, P, self.seed, s / 2**halvings, PILOT_SHRINK
            )
            if run:
                return run
        raise InputError(f"no box can hold the clusters at p = {anchor.p}; choose a smaller p_to")

    def _provisional_bets(self, layouts: list[Layout]) -> Work:
        rounds = sizes.usual_rounds(self.bet(len(layouts)))
        work: Work = {}
        for layout in layouts:
            for side, s in (("lower", layout.lower_s), ("upper", layout.upper_s)):
                run = Run(side, self.lattice.key, 0, s, 1, self.seed, provisional=True)
                work |= run.on_strip(layout.p_from, layout.p_to).in_each_orientation(rounds)
        return work

    def _result(self, strips: list[Strip]) -> Band:
        band = Band(
            graph=self.lattice,
            strips=tuple(strips),
            eps=self.eps,
            bound=self.bound,
            seed=self.seed,
            risk=self.risk,
        )
        band.guarantee.warn()
        if wider := sum(strip.upper - strip.lower > self.width for strip in strips):
            message = (
                f"{band.lattice}: the pilots were off, and larger boxes did not help, so {wider} "
                f"of {len(strips)} strips are wider than {self.width:g}, up to {band.width:.3g}; "
                "the band holds"
            )
            warnings.warn(message, WidthWarning, stacklevel=2)
        return band
