"""What a worker is handed: one sample to compute, or one stored sample to confirm."""

from collections.abc import Callable
from typing import NamedTuple

from dacnb.lattices import Record, Run
from dacnb.lattices.run import PHILOX
from dacnb.samples import compiling, costs, kinds

CONFIRMABLE = "thresholds", "pilot", "upper", "lower", "escapes"
"""The kinds of sample that the independent program covers."""


class Task(NamedTuple):
    run: Run
    number: int
    """The sample's index in its run."""
    to_confirm: Record | None = None
    """If there is one, the independent program checks this record instead."""

    @property
    def effort(self) -> float:
        return costs.independent_effort(self.run) if self.to_confirm else costs.effort(self.run)

    def perform(self, stop: kinds.Stop = None) -> Record:
        """The sample's record. One that cannot be confirmed comes back empty."""
        if self.to_confirm:
            from dacnb import independent

            fields = kinds.title_fields(self.run)
            is_right = independent.confirms(fields, self.number, self.to_confirm)
            return self.to_confirm if is_right else ()
        if self.run.field == PHILOX:
            compiling.load(self.run.kind)
        return kinds.compute(self.run, self.number, stop)


Keep = Callable[[Task, Record], None]
"""What is done with each finished task."""
