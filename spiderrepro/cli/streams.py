"""Standard streams that cannot stop a command, so that `| head` never costs a file."""

import errno
import io
import os
import sys
from typing import Any


class Outlet(io.FileIO):
    """Drops what cannot be written."""

    error: OSError | None = None

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            self.error = error
            return len(data)

    def require_no_loss(self) -> None:
        """A reader may leave early, but output lost to a full disk is a failure."""
        # Windows reports a closed pipe as EINVAL.
        if self.error and self.error.errno not in (errno.EPIPE, errno.EINVAL):
            raise OSError(f"cannot write to standard output: {self.error.strerror}")


def protect_streams() -> Outlet:
    """Replaces sys.stdout and sys.stderr, and returns the outlet of the first."""
    for descriptor in (0, 1, 2):
        try:
            os.fstat(descriptor)
        except OSError:
            # Left free, its number would go to the next file that we open.
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)
    outlets = {"stdout": Outlet(1, "w", closefd=False), "stderr": Outlet(2, "w", closefd=False)}
    for name, outlet in outlets.items():
        # Only Python's own stream can write Unicode to a Windows console.
        if os.name != "nt" or not outlet.isatty():
            encoding = getattr(getattr(sys, name), "encoding", "utf-8")
            buffer = io.BufferedWriter(outlet)
            text = io.TextIOWrapper(buffer, encoding, "backslashreplace", line_buffering=True)
            setattr(sys, name, text)
    return outlets["stdout"]
