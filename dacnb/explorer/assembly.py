"""Put the page together from its template, its modules, and what Python knows."""

import functools
import html
import json
import re
import string
from pathlib import Path
from typing import Any

import numpy as np

import dacnb
from dacnb import params
from dacnb.inference import BOUND
from dacnb.lattices import LATTICES, TRIANGULAR, Lattice
from dacnb.paper.studies import load
from dacnb.presentation.wording import down, up

_FOLDER = Path(__file__).parent
_IMPORT = re.compile(r'^import .* from "\./(.+)";\n', re.MULTILINE)
USUAL_SETTING = {
    "view": "model",
    "lattice": "square",
    "show": "colours",
    "answer": "hidden",
    "p": 0.25,
    "r": 0.3,
    "size": 32,
    "L": 64,
    "ell": 12,
    "n": 200,
    "eps": 0.001,
    "seed": 0,
}
LESSON = {
    "clusters": "size=12&show=bond+clusters&p=0&control=p",
    "crossing": "size=12&control=r",
    "large box": "size=128&answer=shown&control=seed",
    "step": "view=transition&control=answer",
    "triangles": "view=transition&lattice=triangular&p=0&control=answer",
    "interval": "view=interval&control=answer",
    "thin margin": "view=interval&ell=6&answer=shown&control=ell",
}
"""The address of each step of the lesson in docs/teaching.md."""


def page(lattice: Lattice | str = "square") -> str:
    """Make the teaching page, which is committed as figures/explorer.html.

    Parameters
    ----------
    lattice : Lattice or str, default "square"
        The lattice that the page starts with. One of your own is added to the catalogue's.

    Returns
    -------
    str
        One HTML file, which needs no network. Save it as UTF-8.

    Examples
    --------
    >>> dacnb.explorer.page("kagome").splitlines()[0]
    '<!doctype html>'
    """
    return assemble(params.lattice(lattice), {}, is_embedded=False)


def assemble(lattice: Lattice, setting: dict[str, object], is_embedded: bool) -> str:
    """An embedded page shows only the view of its setting."""
    setting = USUAL_SETTING | setting | {"lattice": lattice.name}
    known = _stored_intervals() if setting["view"] == "transition" or not is_embedded else {}
    by_name = LATTICES | {lattice.name: lattice}
    supplied = {
        "lattices": [_description(each, known.get(each, [])) for each in by_name.values()],
        "bound": BOUND,
        "setting": setting,
        "isEmbedded": is_embedded,
    }
    links = [
        f'<a href="#{html.escape(address)}">{number}.&nbsp;{step}</a>'
        for number, (step, address) in enumerate(LESSON.items(), start=1)
    ]
    return string.Template(_source("page.html")).substitute(
        version=dacnb.__version__,
        lesson="\n".join(links),
        style=_source("style.css"),
        supplied=for_script(supplied),
        script="\n".join(_modules("main.js", {}).values()),
    )


def for_script(value: object) -> str:
    """Write JSON in which no text can end the element that holds it."""
    return json.dumps(value, separators=(",", ":")).replace("<", r"\u003c")


def _source(name: str) -> str:
    return (_FOLDER / name).read_text("utf-8")


def _modules(name: str, found: dict[str, str]) -> dict[str, str]:
    """A module after all that it imports, as parts of one script: a file cannot import itself."""
    source = _source(name)
    for imported in _IMPORT.findall(source):
        if imported not in found:
            _modules(imported, found)
    found[name] = re.sub(r"^export ", "", _IMPORT.sub("", source), flags=re.MULTILINE)
    return found


@functools.cache
def _stored_intervals() -> dict[Lattice, list[list[float]]]:
    """Rounded outward. Where two studies have a point, the narrow one counts."""
    studies: list[Any] = [load("lattices"), load("narrow")]
    points = {(ci.graph, ci.p): ci for study in studies for ci in study}
    known: dict[Lattice, list[list[float]]] = {}
    for (lattice, p), ci in points.items():
        ends = float(down(ci.lower, 4)), float(up(ci.upper, 4))
        known.setdefault(lattice, []).append([p, *ends])
    return known


def _description(lattice: Lattice, known: list[list[float]]) -> dict[str, object]:
    """The type `Lattice` of grid.js."""
    period = lattice.period
    positions = lattice.positions(period + 1, period + 1) / lattice.unit.scale
    positions -= positions[0, 0].copy()
    # Adding 0 leaves no negative zero, whose sign would depend on the machine.
    rounded = np.round(positions, 6) + 0.0
    return {
        "name": lattice.name,
        "pc": lattice.p_c,
        "isTriangular": lattice == TRIANGULAR,
        "period": period,
        "drawings": ["".join(map(str, each.states.flat)) for each in lattice.orientations],
        "places": rounded[:period, :period].reshape(-1, 2).tolist(),
        "shifts": [rounded[0, period].tolist(), rounded[period, 0].tolist()],
        "known": known,
    }
