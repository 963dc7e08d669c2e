"""Pale colours that need no transparency, which EPS files do not have."""

from typing import Any


def tint(colour: Any, strength: float) -> tuple[float, float, float]:
    """Mix a colour with white.

    Parameters
    ----------
    colour : any colour that matplotlib knows
    strength : float
        From 0 for white, to 1 for the colour itself.

    Returns
    -------
    tuple of float
        Red, green and blue.

    Examples
    --------
    >>> dacnb.plots.tint("blue", 0.25)
    (0.75, 0.75, 1.0)
    """
    from matplotlib.colors import to_rgb

    red, green, blue = (1 - strength * (1 - part) for part in to_rgb(colour))
    return red, green, blue
