"""The errors that a user can mend. Each message is one line: the cause, then the way out."""


class _OneLine(BaseException):
    def _render_traceback_(self) -> list[str]:
        """What a notebook shows in place of the library's source."""
        return [f"{type(self).__name__}: {self}"]


class Refusal(_OneLine, Exception):
    """The command line prints these without a traceback."""


class Interrupted(_OneLine, KeyboardInterrupt):
    """Ctrl-C or the stop button, while samples were being computed."""


class InputError(Refusal, ValueError):
    """An argument, a flag or a profile cannot be used."""


class StoreError(Refusal):
    """Stored samples cannot be read, written or trusted."""


class ClusterError(Refusal):
    """A dask cluster cannot compute samples."""


class EscapeWarning(UserWarning):
    """The margin is so thin that escapes may void a result, or have."""


class RigourWarning(UserWarning):
    """No theorem supports the constant that was given as `bound`."""


class SizeWarning(UserWarning):
    """L was rounded up to a multiple of the lattice's period."""


class WidthWarning(UserWarning):
    """An interval is valid, but wider than was asked."""


class Stopped(Exception):
    """A sample was abandoned because its run is ending."""
