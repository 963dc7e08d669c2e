"""The calibration of the margin, its check, and the paper's table of margins."""

from collections.abc import Iterable, Sequence
from typing import Any

from dacnb import params
from dacnb.lattices import SCALE
from dacnb.methods import steps
from dacnb.methods.calibration import CalibrationQuestion, EscapeQuestion
from dacnb.paper import published
from dacnb.params import MAX_N, profiles, values
from dacnb.params.lattices import lattices
from dacnb.presentation.tables import Formulas, Table
from dacnb.results import Calibration, EscapeCount, Margin
from dacnb.samples.runner import Runner


def calibrate(
    lattice: Any,
    p_values: Any = "grid",
    *,
    workers: int | None = None,
    store: Any = None,
    scheduler: Any = None,
) -> list[Calibration]:
    """Measure how deep bond clusters reach, which gives the margin for every L and risk.

    Parameters
    ----------
    lattice : Lattice, str or list of them
    p_values : list of float, or "grid"
        The densities. "grid" stands for the multiples of 0.025 below p_c.
    workers, store, scheduler : optional
        The number of threads, the folder that keeps the samples, and a dask scheduler.

    Returns
    -------
    list of Calibration
        One for each lattice and p. It is not rigorous.

    Examples
    --------
    >>> (calibration,) = dacnb.paper.margins.calibrate("square", [0.25])
    >>> calibration.margin(L=8000, risk=0.001).ell
    19
    """
    points = profiles.points(lattices(lattice), p_values)
    questions = [CalibrationQuestion(*point) for point in points]
    return steps.answer(questions, Runner.of(store, workers, scheduler))


def count_escapes(
    margins: Iterable[Margin],
    n: int,
    *,
    workers: int | None = None,
    store: Any = None,
    scheduler: Any = None,
) -> list[EscapeCount]:
    """Count the escapes of real boxes, which share no random number with the calibration.

    Parameters
    ----------
    margins : iterable of Margin
        The lattices, densities, sizes and margins to try.
    n : int
        The number of boxes for each.
    workers, store, scheduler : optional
        The number of threads, the folder that keeps the samples, and a dask scheduler.

    Returns
    -------
    list of EscapeCount

    Examples
    --------
    >>> (calibration,) = dacnb.paper.margins.calibrate("square", [0.25])
    >>> (count,) = dacnb.paper.margins.count_escapes([calibration.margin(200, 0.3)], n=100)
    >>> abs(count.surprise) < 3
    True
    """
    n = values.integer("n", n, 1, MAX_N)
    questions = []
    for margin in margins:
        lattice = params.lattice(margin.graph)
        L = params.size(lattice, margin.L)
        ell = params.ell(lattice, L, margin.ell)
        P = round(margin.p * SCALE)
        questions.append(EscapeQuestion(lattice=lattice, P=P, L=L, ell=ell, n=n))
    return steps.answer(list(dict.fromkeys(questions)), Runner.of(store, workers, scheduler))


def table(margins: Iterable[Margin]) -> Table:
    """Tabulate margins, with the details of the fits that they were read off.

    Parameters
    ----------
    margins : iterable of Margin

    Returns
    -------
    Table
        Where a box is too small for its margin, the cell says "no room".

    Examples
    --------
    >>> (calibration,) = dacnb.paper.margins.calibrate("square", [0.25])
    >>> dacnb.paper.margins.table([calibration.margin(20, 0.001)]).rows[0]["ell"]
    'no room'
    """

    def row(margin: Margin) -> dict[str, Any]:
        _, log_stderr = margin.tail.rate(margin.ell)
        return {
            "lattice": margin.lattice,
            "p": margin.p,
            "L": margin.L,
            "risk": margin.risk,
            "ell": margin.ell if margin.has_room else "no room",
            "escape_probability": _escape_probability(margin, margin.ell, digits=2),
            "log_stderr": f"{log_stderr:.2f}",
            "decay_length": f"{margin.tail.decay_length:.3f}",
            "line_sites": margin.tail.sites,
            "seed": margin.seed,
        }

    return Table(map(row, margins))


def parameter_table(margins: Sequence[Margin]) -> Table:
    """Tabulate margins as the paper's appendix does, beside the printed ones.

    Parameters
    ----------
    margins : sequence of Margin

    Returns
    -------
    Table
        It has the columns of printed values only if the paper has one of these points.

    Examples
    --------
    >>> (calibration,) = dacnb.paper.margins.calibrate("square", [0.25])
    >>> (row,) = dacnb.paper.margins.parameter_table([calibration.margin(8000, 0.001)]).rows
    >>> row["ell"], row["printed ell"]
    (19, 19)
    """
    printed_sizes = published.parameters()

    def row(margin: Margin) -> dict[str, Any]:
        printed = printed_sizes.get((margin.graph.key, margin.p))
        return {
            "lattice": margin.lattice,
            "p": margin.p,
            "L": margin.L,
            "s": margin.L - 2 * margin.ell if margin.has_room else "no room",
            "ell": margin.ell,
            "P(F)": _escape_probability(margin, margin.ell, digits=1),
            "printed s": printed.s if printed else None,
            "printed ell": printed.ell if printed else None,
            "printed P(F)": _escape_probability(margin, printed.ell, digits=1) if printed else None,
            "risk": margin.risk,
            "seed": margin.seed,
        }

    rows = [row(margin) for margin in margins]
    caption = r"The least margin $\ell$ whose $P(F)$ is within the risk, at $L = s + 2\ell$"
    if any(row["printed ell"] for row in rows):
        caption += (
            ", beside the printed one. Both values of $P(F)$ are non-rigorous estimates from one "
            "calibration."
        )
        return Table(rows, Formulas(caption))
    caption += ". The values of $P(F)$ are non-rigorous estimates."
    return Table(rows, Formulas(caption)).without("printed s", "printed ell", "printed P(F)")


def _escape_probability(margin: Margin, ell: int, digits: int) -> str | None:
    if margin.L - 2 * ell < 2:
        return None
    return f"{margin.tail.escape_probability(margin.L, ell):.{digits}e}"
