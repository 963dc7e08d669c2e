"""What intervals and tests share: when to calibrate the margin, draw the n boxes, and warn."""

import warnings
from dataclasses import dataclass
from typing import Any, ClassVar

from dacnb import inference
from dacnb.errors import EscapeWarning
from dacnb.inference import BOUND
from dacnb.methods import calibration, older_stores
from dacnb.methods.steps import LOOK, Answer, Need, Phase, PointQuestion, Steps, recorded
from dacnb.params import checks
from dacnb.params.checks import USUAL_EPS, USUAL_N, USUAL_RISK
from dacnb.run import Record, Run, Work

VOID_CHANCE = 0.01
"""A warning comes first if escapes are likelier than this to make a result useless."""
_WIDEST_MARGINS = 12
"""Two margins together are rarely more than so many correlation lengths."""


@dataclass(frozen=True, kw_only=True)
class FixedSize(PointQuestion[Answer]):
    """n boxes of one size. Without `ell`, the margin is calibrated for the `risk`."""

    L: int
    n: int = USUAL_N
    eps: float = USUAL_EPS
    ell: int | None = None
    risk: float = USUAL_RISK
    bound: float = BOUND
    seed: int = 0

    SIDES: ClassVar[int]
    """How many ends share the error eps."""
    WHEN_VOID: ClassVar[str]

    def __post_init__(self) -> None:
        checks.check_count(self.n, self.eps, self.bound, self.SIDES)

    @property
    def m(self) -> int:
        raise NotImplementedError

    def run_with(self, ell: int) -> Run:
        raise NotImplementedError

    def margin(self) -> Steps[int]:
        """Return the margin: the one that was given, or else a calibrated one."""
        if self.ell:
            return self.ell
        setting = self.setting("margin", "p", "L", "risk")
        derivation = older_stores.calibrated(self.graph, self._calibrated_margin, self.run_with)
        return (yield from recorded(setting, derivation))

    def _calibrated_margin(self, measure: calibration.Measure) -> Steps[int]:
        later = self.run_with(0).in_each_orientation(self.n)
        # If the margin may not fit, that is found out before any other point is begun.
        length = self.graph.spacing**2 * self.graph.cluster_size(self.P)
        phase = Phase.SURVEYING if _WIDEST_MARGINS * length > self.L else Phase.CALIBRATING
        tail = yield from measure(self.graph, self.P, later, phase)
        return calibration.fitted_ell(self.graph, self.P, tail, self.L, self.risk)

    def samples(self, run: Run) -> Steps[list[list[Record]]]:
        """The records of each orientation. Too many escapes get a warning, if possible first."""
        work = run.in_each_orientation(self.n)
        store = yield LOOK
        if store.missing(work):
            yield from self._warn_if_escapes_are_likely(run, work)

        records = yield Need(work)
        escaped = max(map(_escapes, records.values()))
        if escaped > self.n - self.m:
            self._warn(run, f"{escaped} of {self.n} samples escaped", self.WHEN_VOID)
        return list(records.values())

    def statement(self, run: Run, records: list[Record]) -> dict[str, Any]:
        """The fields that an interval and a verdict share."""
        return {
            **{name: getattr(self, name) for name in ("L", "n", "m", "eps", "bound", "seed")},
            "graph": self.graph,
            "p": run.p,
            "ell": run.ell,
            "escaped": _escapes(records),
            "risk": None if self.ell else self.risk,
        }

    def _warn_if_escapes_are_likely(self, run: Run, work: Work) -> Steps[None]:
        tail = yield from calibration.measure(self.graph, self.P, later=work)
        risk = tail.risk(run.L, run.ell)
        chance = inference.chance_of_void(self.n, self.m, risk)
        if chance > VOID_CHANCE:
            cause = f"{100 * risk:.3g}% of {self.n} samples will escape on average"
            self._warn(run, cause, f"{self.WHEN_VOID} with probability {chance:.0%}")

    def _warn(self, run: Run, cause: str, outcome: str) -> None:
        message = (
            f"{self.graph.name}, p = {run.p}, ell = {run.ell}: {cause} and only "
            f"{self.n - self.m} may, so {outcome}; use a larger ell or a smaller risk"
        )
        warnings.warn(message, EscapeWarning, stacklevel=2)


def _escapes(records: list[Record]) -> int:
    return sum(has_escaped for *_, has_escaped in records)
