"""A figure as the bytes of its files, which are the same each time that it is saved."""

import contextlib
import gzip
import io
import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path

import matplotlib as mpl
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

import dacnb
from dacnb.notebook.outputs import plain
from dacnb.plots.layout import caption_below

_USUAL_FORMATS = "pdf", "png"


def render(
    figure: Figure, names: list[str], caption: str, setting: Mapping[str, object]
) -> tuple[dict[str, bytes], bytes]:
    """Return the content of each file, and a PNG to show. The figure is left as it was."""
    formats = {}
    for name in names:
        suffix = Path(name).suffix[1:].lower()
        if suffix in FigureCanvasBase.get_supported_filetypes():
            formats[name] = suffix
        else:
            formats |= {f"{name}.{usual}": usual for usual in _USUAL_FORMATS}

    description = json.dumps(plain(setting))
    with _reproducible(), _laid_out_once(figure), caption_below(figure, caption) as area:
        kinds = sorted({"png", *formats.values()})
        drawn = {kind: _draw(figure, kind, area, description) for kind in kinds}
    return {name: drawn[kind] for name, kind in formats.items()}, drawn["png"]


def _draw(figure: Figure, kind: str, area: Bbox | None, description: str) -> bytes:
    if kind == "svgz":  # matplotlib's own has the time in it
        return gzip.compress(_draw(figure, "svg", area, description), mtime=0)
    version = f"dacnb {dacnb.__version__}"
    metadata = {
        "png": {"Software": version, "Description": description},
        "pdf": {"Creator": version, "Subject": description, "CreationDate": None},
        "svg": {"Creator": version, "Description": description, "Date": None},
    }
    options = {"metadata": metadata[kind]} if kind in metadata else {}
    file = io.BytesIO()
    figure.savefig(file, format=kind, bbox_inches=area, **options)  # type: ignore[arg-type]
    return file.getvalue()


@contextlib.contextmanager
def _reproducible() -> Iterator[None]:
    """Fix the random names of an SVG file, and the date of a PostScript file."""
    was_set = "SOURCE_DATE_EPOCH" in os.environ
    os.environ.setdefault("SOURCE_DATE_EPOCH", "0")
    try:
        with mpl.rc_context({"svg.hashsalt": "dacnb"}):
            yield
    finally:
        if not was_set:
            del os.environ["SOURCE_DATE_EPOCH"]


@contextlib.contextmanager
def _laid_out_once(figure: Figure) -> Iterator[None]:
    """Apply the figure's layout, which matplotlib would otherwise do again for each format."""
    engine = figure.get_layout_engine()
    if engine:
        engine.execute(figure)
    with mpl.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
        figure.set_layout_engine(None)
        try:
            yield
        finally:
            figure.set_layout_engine(engine)
