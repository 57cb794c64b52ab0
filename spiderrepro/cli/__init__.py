"""The command line. Each command imports the science only when it runs, to keep --help quick."""

import errno
import io
import os
import signal
import sys
import warnings
from functools import lru_cache, partial
from typing import Any

import click

from spiderrepro._version import __version__
from spiderrepro.cli.replicate import cache, check, reproduce
from spiderrepro.cli.simulate import deliver, simulate, sweep
from spiderrepro.cli.solve import exact
from spiderrepro.runtime.environment import drop_settings

_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100, "show_default": True}


@click.group(
    commands=[reproduce, check, cache, exact, simulate, sweep, deliver],
    context_settings=_SETTINGS | {"token_normalize_func": str.lower},
)
@click.version_option(__version__, prog_name="spiderrepro")
def commands() -> None:
    """Replicate Rank, Reese and Frey's molecular spider teams, or study a team of your own.

    \b
    Examples:
      spiderrepro reproduce --profile quick
      spiderrepro exact --n 2 --d 4 --r 0.01
      spiderrepro sweep --n 2 --d 2:12 --r 0.01 --plot sweep.png
    """


def main() -> None:
    """Prepares the process, runs the command that it was started with, and exits."""
    if sys.getfilesystemencoding() == "ascii" and "utf8" not in sys._xoptions:
        # Limited to ASCII, Python 3.13 cannot import NumPy from under a path with accents.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    output = protect_streams()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # as for Ctrl-C
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        click.echo("Ignoring NUMBA_DISABLE_JIT: the commands run compiled.", err=True)
    drop_settings()
    if status := run(output=output):
        sys.stdout.flush()
        # A normal exit would wait for worker threads that are inside compiled code.
        os._exit(status)


def run(arguments: list[str] | None = None, output: "Outlet | None" = None) -> int:
    """Runs one command, prints any failure as a message, and returns the exit status."""
    _show_warnings_as_notes()
    try:
        status = commands.main(arguments, prog_name="spiderrepro", standalone_mode=False)
        if output:
            output.require_no_loss()
        return status or 0
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (click.Abort, KeyboardInterrupt):
        message, status = "Interrupted. If the command writes files, repeat it to resume.", 130
    except MemoryError:
        message, status = "Error: out of memory. Ask for fewer runs, or a smaller team.", 1
    except (OSError, RuntimeError, SyntaxError, TypeError, ValueError) as error:
        if os.environ.get("SPIDERREPRO_TRACEBACK"):
            raise
        message, status = f"Error: {error}", 1
    click.echo(message, err=True)
    return status


def _show_warnings_as_notes() -> None:
    """Prints each warning once as a note, whatever PYTHONWARNINGS or -W said."""
    warnings.resetwarnings()
    for kind in (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning):
        warnings.simplefilter("ignore", kind)  # These are for programmers.
    say_once = lru_cache(partial(click.echo, err=True))
    warnings.showwarning = lambda message, *_, **__: say_once(f"Note: {message}.")


class Outlet(io.FileIO):
    """A standard stream that drops what cannot be written, so that `| head` never costs a file."""

    error: OSError | None = None

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            self.error = error
            return len(data)

    def require_no_loss(self) -> None:
        """Raises OSError if output was lost, as to a full disk. A reader may leave early."""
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
