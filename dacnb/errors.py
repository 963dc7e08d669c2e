"""The errors that a user can mend. Each message is one line: the cause, then the way out."""


class Refusal(Exception):
    """The command line prints these without a traceback."""


class InputError(Refusal, ValueError):
    """An argument, a flag or a profile cannot be used."""


class StoreError(Refusal):
    """Stored samples cannot be read, written or trusted."""


class ClusterError(Refusal):
    """A dask cluster cannot compute samples."""


class EscapeWarning(UserWarning):
    """The margin is so thin that escapes may void a result, or have."""


class WidthWarning(UserWarning):
    """An interval is valid, but wider than was asked."""


class Stopped(Exception):
    """A sample was abandoned because its run is ending."""
