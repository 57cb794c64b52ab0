"""The errors that a caller may want to tell apart."""


class TooLargeError(ValueError):
    """The request is valid but past a stated limit. Nothing was computed."""


class ConvergenceError(RuntimeError):
    """A solver could not vouch for its accuracy, so it returned nothing."""
