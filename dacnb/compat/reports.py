"""The tables of the released notebooks."""

from dacnb.inference.escapes import Tail
from dacnb.lattices import Lattice, shortest
from dacnb.methods.calibration import SEED
from dacnb.paper import comparison as compared
from dacnb.paper import margins as tables
from dacnb.paper import published
from dacnb.presentation.tables import Table
from dacnb.results import Margin, summaries

Tails = dict[tuple[Lattice, int], Tail]

attempts = critical_curves = estimates = summaries.in_full
comparison = compared.table


def margins(tails: Tails, L: int, risk: float) -> Table:
    return tables.table(_margins(tails, L, risk))


def parameter_table(tails: Tails) -> Table:
    """With the columns of printed values, even where they are empty."""
    table = tables.parameter_table(_margins(tails, published.L, published.RISK))
    printed = dict.fromkeys(("printed s", "printed ell", "printed P(F)"))
    return Table(({**row, **printed, **row} for row in table.rows), table.caption)


def _margins(tails: Tails, L: int, risk: float) -> list[Margin]:
    return [
        Margin(
            graph=lattice,
            p=shortest(P),
            L=L,
            risk=risk,
            ell=tail.margin(L, risk),
            seed=SEED,
            tail=tail,
        )
        for (lattice, P), tail in tails.items()
    ]
