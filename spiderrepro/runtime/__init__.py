"""How work runs and is kept: threads and Dask, cache, checkpoints, progress, safe files."""
