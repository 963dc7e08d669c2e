"""A figure as its files, which are the same each time that it is saved."""

import copy
import gzip
import io
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any
from unittest.mock import patch

import matplotlib as mpl
import numpy as np
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

import dacnb
from dacnb.errors import InputError
from dacnb.plots.layout import hang_caption

_PADDING_INCHES = 0.04


class Page:
    """A copy of a figure, with a caption below it. The figure itself is left as it was."""

    def __init__(self, figure: Figure, caption: str, setting: Mapping[str, object]) -> None:
        if figure.get_children() == [figure.patch]:
            raise InputError("the figure is empty; save it before plt.show(), which closes it")
        self._description = json.dumps(setting)
        self._figure = copy.deepcopy(figure)
        self._figure.draw_without_rendering()
        self._figure.set_layout_engine("none")  # or each format would be laid out anew
        hang_caption(self._figure, caption)
        self._area = None if mpl.rcParams["savefig.bbox"] == "tight" else _area(self._figure)
        self.png = self._bytes("png")

    def write(self, path: Path) -> None:
        """Write the format of the path's suffix. If it has none, write a PDF and a PNG."""
        kind = path.suffix[1:].lower()
        if kind not in FigureCanvasBase.get_supported_filetypes():
            self.write(path.with_name(f"{path.name}.pdf"))
            self.write(path.with_name(f"{path.name}.png"))
        elif kind == "png":
            path.write_bytes(self.png)
        elif kind == "svgz":  # matplotlib's own has the time in it
            path.write_bytes(gzip.compress(self._bytes("svg"), mtime=0))
        else:
            self._save(path, kind)

    def _bytes(self, kind: str) -> bytes:
        file = io.BytesIO()
        self._save(file, kind)
        return file.getvalue()

    def _save(self, file: Path | IO[bytes], kind: str) -> None:
        version = f"dacnb {dacnb.__version__}"
        metadata = {
            "png": {"Software": version, "Description": self._description},
            "pdf": {"Creator": version, "Subject": self._description, "CreationDate": None},
            "svg": {"Creator": version, "Description": self._description, "Date": None},
        }
        options: dict[str, Any] = {"metadata": metadata[kind]} if kind in metadata else {}
        # These two fix the date of a PostScript file, and the random names in an SVG file.
        with (
            patch.dict(os.environ, SOURCE_DATE_EPOCH="0"),
            mpl.rc_context({"svg.hashsalt": "dacnb"}),
        ):
            self._figure.savefig(file, format=kind, bbox_inches=self._area, **options)


def _area(figure: Figure) -> Bbox:
    """The figure's own area in inches, grown on each side where something hangs over it."""
    own = np.array(figure.bbox_inches.extents)
    overhang = np.round(Bbox.union([figure.bbox_inches, figure.get_tightbbox()]).extents - own, 2)
    return Bbox.from_extents(*own + overhang + _PADDING_INCHES * np.sign(overhang))
