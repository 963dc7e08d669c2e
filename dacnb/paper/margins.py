"""The paper's table of margins, beside the calibration that recomputes it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from dacnb.methods.calibration import calibrate, count_escapes
from dacnb.paper import published
from dacnb.presentation.notation import CAPTION
from dacnb.presentation.tables import Scientific, Table
from dacnb.presentation.wording import listed
from dacnb.reports.settings import remarks
from dacnb.results import Margin

__all__ = ["calibrate", "count_escapes", "parameter_table", "table"]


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

    def row(margin: Margin) -> dict[str, object]:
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

    def row(margin: Margin) -> dict[str, object]:
        printed = published.sizes(margin.graph, margin.p)
        as_printed = replace(margin, L=published.L)
        return {
            "lattice": margin.lattice,
            "p": margin.p,
            "L": margin.L,
            "s": margin.L - 2 * margin.ell if margin.has_room else "no room",
            "ell": margin.ell,
            "P(F)": _escape_probability(margin, margin.ell, digits=1),
            "printed s": printed.s if printed else None,
            "printed ell": printed.ell if printed else None,
            "printed P(F)": printed and _escape_probability(as_printed, printed.ell, digits=1),
            "risk": margin.risk,
            "seed": margin.seed,
        }

    rows = [row(margin) for margin in margins]
    caption = r"The least margin $\ell$ whose $P(F)$ is within the risk"
    caption += f" of {listed(sorted({margin.risk for margin in margins}))}, at $L = s + 2\\ell$"
    if any(row["printed ell"] for row in rows):
        is_like_ours = all(margin.L == published.L for margin in margins)
        caption += ", beside the printed one"
        caption += "" if is_like_ours else f" for $L$ = {published.L}"
        caption += ". Both values of $P(F)$ are non-rigorous estimates from one calibration."
        return Table(rows, caption + remarks(margins, CAPTION))
    caption += ". The values of $P(F)$ are non-rigorous estimates."
    return Table(rows, caption + remarks(margins, CAPTION)).without(
        "printed s", "printed ell", "printed P(F)"
    )


def _escape_probability(margin: Margin, ell: int, digits: int) -> str | None:
    if margin.L - 2 * ell < 2:
        return None
    return Scientific(f"{margin.tail.escape_probability(margin.L, ell):.{digits}e}")
