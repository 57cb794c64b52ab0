"""The command line. Each command imports the science only when it runs, to keep --help quick."""

import gc
import os
import signal
import sys
import warnings
from types import FrameType

import click

from spiderrepro._version import __version__
from spiderrepro.cli.deliver import deliver
from spiderrepro.cli.exact import exact
from spiderrepro.cli.replicate import cache, check, reproduce
from spiderrepro.cli.simulate import simulate, sweep
from spiderrepro.cli.streams import protect_streams
from spiderrepro.runtime.environment import (
    collect_garbage_rarely,
    drop_settings,
    import_plain_matplotlib,
)


@click.group(
    commands=[reproduce, check, cache, exact, simulate, sweep, deliver],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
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


def _terminated(number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def _ignore_settings() -> None:
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        click.echo("Ignoring NUMBA_DISABLE_JIT: the simulations run only compiled.", err=True)
    drop_settings()
    if any(argument.partition("=")[0] == "--plot" for argument in sys.argv):
        import_plain_matplotlib()


def main() -> None:
    if sys.getfilesystemencoding() == "ascii" and "utf8" not in sys._xoptions:
        # Limited to ASCII, Python 3.13 cannot import NumPy from under a path with accents.
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    output = protect_streams()
    collect_garbage_rarely()
    signal.signal(signal.SIGTERM, _terminated)
    warnings.formatwarning = lambda message, *_, **__: f"Note: {message}.\n"
    try:
        _ignore_settings()
        status = commands.main(prog_name="spiderrepro", standalone_mode=False)
        output.require_no_loss()
        gc.freeze()  # Spares a last search among all the libraries.
        sys.exit(status)
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except (click.Abort, KeyboardInterrupt):
        message, status = "Interrupted. If the command writes files, repeat it to resume.", 130
    except MemoryError:
        message, status = "Error: out of memory. Ask for fewer runs, or a smaller team.", 1
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        if os.environ.get("SPIDERREPRO_TRACEBACK"):
            raise
        message, status = f"Error: {error}", 1
    click.echo(message, err=True)
    sys.stdout.flush()
    # A normal exit would wait for worker threads that are inside compiled code.
    os._exit(status)
