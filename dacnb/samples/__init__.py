"""Getting samples: from the store, threads or dask, with progress."""

from dacnb.lattices import Run, shortest
from dacnb.samples.kinds import compute
