"""The stored roots of large cylinders, which plans/cylinders.py computes."""

from pathlib import Path

from dacnb import params
from dacnb.results import Curve, CylinderEstimate
from dacnb.samples.store import shipped

FILES = {
    "cylinders": Path("samples", "roots.csv"),
    "fuzzy_potts": Path("samples", "roots_fuzzy_potts.csv"),
    "critical_roots": Path("samples", "roots_critical.csv"),
}


def stored(study: str, root: Path) -> Curve:
    """Read the project's own roots if it has any, and else the installed ones."""
    import pandas as pd

    folder = root if (root / FILES[study]).exists() else shipped()
    table = pd.read_csv(folder / FILES[study], converters={"p": float, "root": float})  # exactly
    points = table.assign(q=table.get("q", 1)).groupby(["lattice", "q", "p"], sort=False)
    return Curve(
        CylinderEstimate(
            graph=params.lattice(lattice),
            p=float(p),
            q=params.check("q", q),
            roots=dict(zip(rows.cells, rows.root, strict=True)),
        )
        for (lattice, q, p), rows in points
    )
