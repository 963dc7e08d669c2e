"""The stored roots of large cylinders, which plans/cylinders.py computes."""

from pathlib import Path

from dacnb import params
from dacnb.results import Curve, CylinderEstimate
from dacnb.samples.store import shipped

FILE = Path("samples", "roots.csv")


def stored(root: Path) -> Curve:
    """Read the project's own roots if it has any, and else the installed ones."""
    import pandas as pd

    table = pd.read_csv(root / FILE if (root / FILE).exists() else shipped() / FILE)
    return Curve(
        CylinderEstimate(
            graph=params.lattice(lattice),
            p=float(p),
            roots=dict(zip(rows.cells, rows.root, strict=True)),
        )
        for (lattice, p), rows in table.groupby(["lattice", "p"], sort=False)
    )
