"""Getting samples: from the store, threads or dask, with progress."""

from dacnb.lattices.run import Run, shortest

__all__ = ["Run", "shortest"]
