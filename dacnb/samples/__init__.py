"""Getting samples: from the store, threads or dask, with progress."""
