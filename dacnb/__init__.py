"""Confidence intervals for the critical value of the divide and color model."""

import lazy_loader

__version__ = "1.5.0"

# __init__.pyi lists the names. Each loads on first use, so that a command hears Ctrl-C at once.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
