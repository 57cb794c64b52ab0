"""The errors that a caller may want to tell apart."""


class TooLargeError(ValueError):
    """The request is valid but past a stated limit. Nothing was computed.

    `cause` says which limit, and `alternative` what to do instead.
    """

    def __init__(self, cause: str = "", alternative: str = "") -> None:
        super().__init__(f"{cause}. {alternative}." if alternative else cause)
        self.cause, self.alternative = cause, alternative


class ConvergenceError(RuntimeError):
    """A solver could not vouch for its accuracy, so it returned nothing."""
