"""What all figures share. The colours are Okabe and Ito's."""

import io
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

BLUE = "#0072B2"
"""For intervals, and for the first series of a plot."""
RED = "#D55E00"
"""For estimates, and for the second series."""
GREEN = "#009E73"
"""For the third series."""
ORANGE = "#E69F00"
"""For what a picture highlights."""
SKY = "#56B4E9"
"""For a set of sites that a picture highlights beside another."""
GREY = "#666666"
"""For lines that guide the eye."""
PALE = "#CFCFCF"
"""For what lies in the background, such as the published intervals."""
INK = "#222222"
BLACK_PATH = RED
"""For black paths, and for the upper bounds that come from them."""
WHITE_PATH = BLUE
"""For white paths, and for the lower bounds that come from them."""


def use_style() -> None:
    """The notebooks' style, in place of whatever the user has set."""
    # The backend starts first, because Jupyter's applies the user's settings as it does.
    try:
        plt.switch_backend(plt.get_backend())
        figure = plt.figure()
        is_usable = isinstance(figure.canvas, FigureCanvasAgg)  # others measure text differently
        plt.close(figure)  # only now, since closing takes the canvas away
    except Exception:  # not installed, or without a screen; writing files needs none
        is_usable = False
    if not is_usable:
        plt.switch_backend("agg")
    plt.style.use(["default", Path(__file__).with_name("paper.mplstyle")])


def png(figure: Figure) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi="figure", pil_kwargs={"compress_level": 1})
    return file.getvalue()
