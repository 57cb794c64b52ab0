"""From a profile to an output folder: running the notebooks, storing and checking results."""
