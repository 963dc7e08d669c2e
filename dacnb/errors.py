"""The errors that a user can fix. Each message is one line, with the cause and then advice."""

from collections.abc import Callable


class _OneLine(BaseException):
    def _render_traceback_(self) -> list[str]:
        """What a notebook shows in place of the library's source."""
        return [f"{type(self).__name__}: {self}"]


class Refusal(_OneLine, Exception):
    """The base of dacnb's errors. The command line prints them without a traceback."""


class Interrupted(_OneLine, KeyboardInterrupt):
    """Ctrl-C or the stop button, during a computation."""


class InputError(Refusal, ValueError):
    """An argument, a flag or a profile cannot be used."""


class CellError(InputError):
    """A unit cell does not make a valid lattice. A notebook also draws the cell."""

    def __init__(self, message: str, draw: Callable[[], bytes] | None = None) -> None:
        super().__init__(message)
        self._draw = draw

    def _render_traceback_(self) -> list[str]:
        from IPython.display import Image, display

        if self._draw:
            display(Image(self._draw(), alt="The refused cell"))
        self._draw = None  # a kernel asks for the traceback twice
        return [f"InputError: {self}"]


class StoreError(Refusal):
    """Stored samples cannot be read, written or trusted."""


class ClusterError(Refusal):
    """A dask cluster cannot compute samples."""


class Caution(UserWarning):
    """The base of dacnb's warnings. Notebooks and the command line show the sentence alone."""


class EscapeWarning(Caution):
    """The margin is so thin that escapes may make a result useless, or have done so."""


class EstimateWarning(Caution):
    """An estimate has too few samples for a standard error."""


class RigourWarning(Caution):
    """No theorem supports the constant that was given as `bound`."""


class SizeWarning(Caution):
    """L was rounded up to a multiple of the lattice's period."""


class WidthWarning(Caution):
    """An interval is valid, but wider than was asked."""


class Stopped(Exception):
    """A sample was abandoned because the computation is ending."""
