"""A band for every p of a range: surveys, pilots, a row of strips, and two bets on each.

The K strips are fixed before the first bet, and each bet has the error eps / 2K.
"""

import bisect
import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR, Context
from typing import NamedTuple, TypedDict

from dacnb.box import scaled
from dacnb.docstrings import shared_parameters
from dacnb.errors import InputError, WidthWarning
from dacnb.inference.betting import Bet
from dacnb.inference.escapes import Tail
from dacnb.inference.ranks import BOUND
from dacnb.lattices import Lattice
from dacnb.methods import calibration, landscape, older_stores, sequential, sizes
from dacnb.methods.landscape import Anchor, Landscape
from dacnb.methods.sequential import Stages
from dacnb.methods.steps import Question, Steps, answer, recorded, together
from dacnb.params import MAX_L, MAX_N, checks
from dacnb.params.checks import USUAL_EPS, USUAL_RISK
from dacnb.presentation.wording import decimals_for, down
from dacnb.results import Band, Guarantee, Strip
from dacnb.run import Run, Work, combined
from dacnb.samples.runner import Runner, StoreLike

MAX_STRIPS = 2000
PRICE_SHARE = 0.3
"""The share of a level's distance from r_c that the strip takes. It makes the time least."""
PILOT_SHRINK = 6
"""A pilot serves many strips, so its boxes are less small than those for one interval."""


@shared_parameters
def band(
    lattice: Lattice | str,
    p_from: float,
    p_to: float,
    *,
    width: float,
    eps: float = USUAL_EPS,
    risk: float = USUAL_RISK,
    bound: float = BOUND,
    seed: int = 0,
    workers: int | None = None,
    store: StoreLike = None,
    scheduler: object = None,
) -> Band:
    """Compute a band that contains r_c(p) for every p of a range, except with probability eps.

    Pilots choose the strips and their boxes. The time grows like the width to the power -10/3.

    Parameters
    ----------
    %(lattice)s
    p_from, p_to : float
        The range of densities. It must stay below p_c.
    width : float
        The width to reach.
    eps : float, default 1e-6
        The probability that the band misses r_c(p) at any p of the range.
    %(risk)s
    %(bound)s
    %(seed)s
    %(means)s

    Returns
    -------
    Band

    References
    ----------
    It extends the criterion of Bálint, Beffara and Tassion, ALEA 10 (2013), 667–679,
    to a range of p.

    Examples
    --------
    >>> band = dacnb.band("square", 0, 0.05, width=0.12)
    >>> min(strip.lower for strip in band.strips) > 0.5
    True
    """
    setting = {"width": width, "eps": eps, "risk": risk, "bound": bound, "seed": seed}
    question = BandQuestion.of(lattice=lattice, p_from=p_from, p_to=p_to, **setting)
    return answer(question.steps(), Runner.of(store, workers, scheduler))


class Sketch(NamedTuple):
    """One strip before its margins are known: its levels, and the sides s that they need."""

    p_from: float
    p_to: float
    lower: float
    lower_s: int
    upper_s: int


class BandDesign(TypedDict):
    """All that is decided before the first bet."""

    rules: tuple[float, float, int]
    strips: list[tuple[float, float, Stages, Stages]]
    """The two ends of each, and the stages of its lower and its upper bet."""


@dataclass(frozen=True, kw_only=True)
class BandQuestion(Question[Band]):
    """Between which two step functions, this far apart, does r_c lie on a whole range?"""

    p_from: float
    p_to: float
    width: float
    eps: float = USUAL_EPS
    risk: float = USUAL_RISK
    bound: float = BOUND
    seed: int = 0
    above: float = 0.0
    """The lower levels that are bet on first stay above this one."""
    price_share: float = PRICE_SHARE

    def __post_init__(self) -> None:
        checks.check_count(MAX_N, self.eps / MAX_STRIPS, self.bound)  # a bet must be winnable

    def bet(self, strips: int) -> Bet:
        return Bet(error=self.eps / (2 * strips), bound=self.bound)

    def steps(self) -> Steps[Band]:
        """Settle the strips, and bet on both ends of each."""
        Guarantee.of(self.eps, self.bound, self.graph).warn()
        derivation = older_stores.calibrated(self.graph, self._design, self._first_run)
        design: BandDesign = yield from recorded(self.setting("band"), derivation)

        bet = Bet(self.bet(len(design["strips"])).error, self.bound, *design["rules"])
        games = yield from together(
            [
                sequential.play_out(self._run_on(p_from, p_to), lower, upper, bet)
                for p_from, p_to, lower, upper in design["strips"]
            ]
        )
        strips = [
            Strip(p_from, p_to, lower.end, upper.end, games=(lower, upper))
            for (p_from, p_to, *_), (lower, upper) in zip(design["strips"], games, strict=True)
        ]
        return self._result(strips)

    def _run_on(self, p_from: float, p_to: float) -> Run:
        """What the runs of a strip share. Each stage adds its side, its box and its level."""
        return Run("", self.graph.key, P=0, L=0, ell=0, seed=self.seed).on_strip(p_from, p_to)

    def _first_run(self, design: BandDesign) -> Run:
        p_from, p_to, lower, _ = design["strips"][0]
        strip = self._run_on(p_from, p_to)
        return next(sequential.runs_of(strip, "lower", lower), strip)

    def _design(self, measure: calibration.Measure) -> Steps[BandDesign]:
        lattice = self.graph
        densities = landscape.anchor_densities(lattice, self.p_from, self.p_to)
        numerators = [scaled(p) for p in densities]
        surveys = yield from together([sizes.survey(lattice, P) for P in numerators])
        prices = [landscape.usual_price(lattice, p) for p in densities]
        surveyed = Landscape(lattice, list(map(Anchor, densities, surveys, prices)))
        # A survey's centre is too rough to tell how far it is above a given level.
        bets = self._expected_bets(replace(self, above=0).sketches(surveyed))

        pilot_runs = [self._pilot_run(anchor) for anchor in surveyed.anchors]
        later = combined(bets, *(run.in_each_orientation(sizes.PILOT_N) for run in pilot_runs))
        tails = yield from together([measure(lattice, P, later) for P in numerators])
        anchors = yield from together(
            [
                landscape.measure_anchor(run, p, bets)
                for run, p in zip(pilot_runs, densities, strict=True)
            ]
        )

        strips = []
        for sketch in self.sketches(Landscape(lattice, anchors)):
            # A strip takes the margin of the next anchor, whose clusters are no smaller.
            tail = tails[bisect.bisect_left(densities, sketch.p_to)]
            strips.append((sketch.p_from, sketch.p_to, *self._stages(sketch, tail)))
        return BandDesign(rules=self.bet(1).rules, strips=strips)

    def sketches(self, land: Landscape) -> list[Sketch]:
        """The strips, or a refusal that says what is possible."""
        sketches = list(self._within_limits(land))
        reached = sketches[-1].p_to if sketches else None
        if reached == self.p_to:
            return sketches

        def is_possible(width: float) -> bool:
            wider = list(replace(self, width=width)._within_limits(land))
            return bool(wider) and wider[-1].p_to == self.p_to

        ways_out = []
        if narrowest := sizes.narrowest(is_possible):
            ways_out.append(f"the narrowest possible for this range is {narrowest:g}")
        if reached is not None:
            # A shorter range has other anchors, so its strips may not reach quite as far.
            length = 0.9 * (reached - self.p_from)
            shorter = down(self.p_from + length, decimals_for(length))
            ways_out.append(f"this width is possible up to p = {shorter}")
        raise InputError(
            f"width = {self.width:g} up to p = {self.p_to} needs more than {MAX_STRIPS} strips, or "
            f"boxes beyond the limits; {', and '.join(ways_out) or 'choose smaller values of p'}"
        )

    def _within_limits(self, land: Landscape) -> Iterator[Sketch]:
        """The strips from left to right, as far as their number and their boxes are allowed."""
        p = self.p_from
        for _ in range(MAX_STRIPS):
            sketch = self._sketch(land, p)
            margin = 15 * self.graph.cluster_size(scaled(sketch.p_to))
            if max(sketch.lower_s, sketch.upper_s) + 2 * margin > MAX_L:
                return
            yield sketch
            p = sketch.p_to
            if p == self.p_to:
                return

    def _sketch(self, land: Landscape, p_from: float) -> Sketch:
        def lower_level(p: float) -> float:
            """Half a width below r_c, on a grid of decimals, and above `above`."""
            centre = land.scatter(p).centre
            decimals = decimals_for(self.width)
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
            return math.ceil(sizes.square_size(self.graph, scatter, self.bet(1), 2 * left))

        below, above = scatter.centre - lower, lower + self.width - scatter.centre
        return Sketch(p_from, p_to, lower, lower_s=side_for(below), upper_s=side_for(above))

    def _stages(self, sketch: Sketch, tail: Tail) -> tuple[Stages, Stages]:
        boxes = (
            sizes.box_around(self.graph, sketch.lower_s, tail, self.risk),
            sizes.box_around(self.graph, sketch.upper_s, tail, self.risk),
        )
        return sequential.stages_of_both(
            self.graph, boxes, sketch.lower, self.width, tail, self.risk
        )

    def _pilot_run(self, anchor: Anchor) -> Run:
        width = (1 - self.price_share) * self.width
        if self.above:  # the lower level may have to be much nearer than half a width
            width /= 3
        s = sizes.square_size(self.graph, anchor.scatter, self.bet(1), width)
        P = scaled(anchor.p)
        for halvings in range(20):  # a smaller pilot only costs the bets more time
            run = sizes.pilot_within_limits(self.graph, P, self.seed, s / 2**halvings, PILOT_SHRINK)
            if run:
                return run
        raise InputError(f"no box can hold the clusters at p = {anchor.p}; choose a smaller p_to")

    def _expected_bets(self, sketches: list[Sketch]) -> Work:
        bet = self.bet(len(sketches))
        work: Work = {}
        for p_from, p_to, _, lower_s, upper_s in sketches:
            work |= sequential.expected_rounds(self._run_on(p_from, p_to), lower_s, upper_s, bet)
        return work

    def _result(self, strips: list[Strip]) -> Band:
        band = Band(
            graph=self.graph,
            strips=tuple(strips),
            eps=self.eps,
            bound=self.bound,
            seed=self.seed,
            risk=self.risk,
            asked=self.asked("width", "risk", "above", "price_share"),
        )
        if wider := sum(strip.upper - strip.lower > self.width for strip in strips):
            message = (
                f"{band.lattice}: the pilots misjudged r_c, and larger boxes did not help, so "
                f"{wider} of {len(strips)} strips are wider than {self.width:g}, up to "
                f"{band.width:.3g}; the band holds"
            )
            warnings.warn(message, WidthWarning, stacklevel=2)
        return band
