"""Show prose and pictures in a notebook."""

import base64
import html
import io
import textwrap

import matplotlib.pyplot as plt
import PIL.Image
from IPython import get_ipython
from IPython.display import display


def say(text: str) -> None:
    """Show prose whose numbers come from variables.

    Parameters
    ----------
    text : str
        Markdown, with formulas between dollar signs. Its common indentation is removed.

    Examples
    --------
    >>> dacnb.notebook.say(f"The rank is $m = {dacnb.rank(400, 1e-6)}$.")
    The rank is $m = 377$.
    """
    prose = textwrap.dedent(text).strip()
    if get_ipython() is None:
        print(prose)
    _show(prose, {"text/markdown": prose})


def _show(plain: str, rich: dict[str, str], metadata: dict[str, object] | None = None) -> None:
    if get_ipython() is not None:  # a script has no display
        display(rich | {"text/plain": plain}, raw=True, metadata=metadata)


def show_png(png: bytes, alt: str) -> None:
    """Show a picture at a screen's resolution and with a palette, to keep the notebook small."""
    picture = PIL.Image.open(io.BytesIO(png)).convert("RGB")
    scale = plt.rcParams["figure.dpi"] / picture.info["dpi"][0]
    size = round(scale * picture.width), round(scale * picture.height)
    small = io.BytesIO()
    picture = picture.resize(size, PIL.Image.Resampling.HAMMING)
    picture.quantize(method=PIL.Image.Quantize.FASTOCTREE).save(small, "png")
    encoded = base64.b64encode(small.getvalue()).decode()
    _show(alt, {"image/png": encoded}, metadata={"image/png": {"alt": alt}})


def show_gif(gif: bytes, alt: str) -> None:
    """Show an animation as HTML, which every viewer plays."""
    source = f"data:image/gif;base64,{base64.b64encode(gif).decode()}"
    _show(alt, {"text/html": f'<img src="{source}" alt="{html.escape(alt)}">'})
