"""What `simulate`, `sweep` and `deliver` share: where they run, and the files that they write."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, fields
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import spiderrepro as sr
from spiderrepro.runtime.cluster import connect
from spiderrepro.runtime.environment import in_empty_folder
from spiderrepro.runtime.files import require_writable, users_file
from spiderrepro.runtime.fingerprint import digest

if TYPE_CHECKING:
    from spiderrepro.runtime.checkpoints import SharedFile
    from spiderrepro.saving import Storable

_NO_PART_OF_A_JOB = "out", "plot", "force", "workers", "scheduler", "by", "per_run"


@dataclass(frozen=True)
class Job:
    """The options that say where a command runs and which files it writes."""

    out: Path | None
    plot: Path | None
    force: bool
    workers: int | None
    scheduler: str | None

    @classmethod
    def taken_from(cls, options: dict[str, Any]) -> "Job":
        """Remove a job's options from `options`, so that the rest can go to the library."""
        return cls(*(options.pop(field.name) for field in fields(cls)))

    @property
    def _checkpoint(self) -> "SharedFile | None":
        """The checkpoint beside the file to be written, or None if the command writes no file."""
        from spiderrepro.runtime.checkpoints import SharedFile

        if (target := self.out or self.plot) is None:
            return None
        return SharedFile(target.with_name(f"{target.name}.resume").absolute(), _name_of_job())

    @contextmanager
    def running(self) -> Iterator[dict[str, Any]]:
        """Prepare the job, and yield the keywords that every simulation takes.

        Bad file names are refused first. The numerical libraries are imported in an empty folder,
        where they find none of the user's settings.
        """
        from spiderrepro.runtime.progress import reporting
        from spiderrepro.saving import require_savable

        if self.out is not None:
            require_savable(self.out, self.force)
        if self.plot is not None:
            if self.plot.suffix.lower() not in (".png", ".pdf", ".svg"):
                raise ValueError(f"the plot {self.plot} must end in .png, .pdf or .svg")
            require_writable(self.plot, self.force)
        checkpoint = self._checkpoint  # Its path is made absolute before the folder changes.
        address = self.scheduler
        with in_empty_folder(), connect(address) if address else nullcontext() as client:
            with reporting("Loading the libraries"):
                import_module("numba")
                if self.plot is not None:
                    import_module("matplotlib.pyplot")
            yield {"workers": self.workers, "client": client, "checkpoint": checkpoint}

    def finish(
        self,
        result: "Storable",
        per_run: bool,
        stored: "Storable | None" = None,
        drawn: "Storable | None" = None,
    ) -> None:
        """Print the result, write the files that were asked for, and remove the checkpoint.

        `stored` and `drawn`, if given, take the place of the result in the file and in the plot.
        """
        from spiderrepro.results.showable import whole_table
        from spiderrepro.runtime.checkpoints import clean_up

        click.echo(whole_table(result))
        if self.out is not None:
            sr.save(stored or result, self.out, overwrite=self.force, per_run=per_run)
            click.echo(f"Wrote {self.out}")
        if self.plot is not None:
            _save_plot(drawn or result, self.plot, self.force)
            click.echo(f"Wrote {self.plot}")
        if checkpoint := self._checkpoint:
            clean_up(checkpoint)
            if checkpoint.path.exists():
                click.echo(f"Note: {checkpoint.path} is kept, for other work in it.", err=True)


def _name_of_job() -> str:
    """Return a name for the running command that stays the same when the command is repeated.

    The name ignores the output options and the workers, and whether 10000 is written as 1e4.
    """
    context = click.get_current_context()
    work = sorted(item for item in context.params.items() if item[0] not in _NO_PART_OF_A_JOB)
    return digest(str(context.command.name), re.sub(r"\.0\b", "", repr(work)))[:16]


def _save_plot(result: "Storable", path: Path, overwrite: bool) -> None:
    """Draw a result in the package's own style, and write it to a file."""
    from matplotlib import style, use

    from spiderrepro.results import marks

    use("agg")
    with style.context(["default", marks.SETTINGS]), users_file(path, overwrite) as scratch:
        marks.save_figure(result.plot(), scratch)
