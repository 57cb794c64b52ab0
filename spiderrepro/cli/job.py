"""What `simulate`, `sweep` and `deliver` share: where they run, and the files that they write."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict

import click

import spiderrepro as sr
from spiderrepro.runtime.cluster import connect
from spiderrepro.runtime.environment import in_empty_folder
from spiderrepro.runtime.files import require_writable, users_file

if TYPE_CHECKING:
    from spiderrepro.runtime.tasks import DaskClient
    from spiderrepro.saving import Storable


class How(TypedDict):
    """The keywords that every simulation takes."""

    seed: int
    workers: int | None
    client: "DaskClient | None"
    checkpoint: Path | None


@dataclass(frozen=True)
class Job:
    """The values of `options.output` and `options.worker`."""

    seed: int
    out: Path | None
    plot: Path | None
    force: bool
    workers: int | None
    scheduler: str | None

    @property
    def _checkpoint(self) -> Path | None:
        target = self.out or self.plot
        return target.with_name(f"{target.name}.resume").absolute() if target else None

    @contextmanager
    def running(self) -> Iterator[How]:
        """Refuses bad files first. The science is imported within, with no settings in reach."""
        from spiderrepro.runtime.progress import clock
        from spiderrepro.saving import require_savable

        if self.out is not None:
            require_savable(self.out, self.force)
        if self.plot is not None:
            if self.plot.suffix.lower() not in (".png", ".pdf", ".svg"):
                raise ValueError(f"the plot {self.plot} must end in .png, .pdf or .svg")
            require_writable(self.plot, self.force)
        checkpoint, address = self._checkpoint, self.scheduler
        with in_empty_folder(), connect(address) if address else nullcontext() as client:
            with clock("Loading the libraries"):
                import_module("numba")
                if self.plot is not None:
                    import_module("matplotlib.pyplot")
            yield How(seed=self.seed, workers=self.workers, client=client, checkpoint=checkpoint)

    def finish(
        self,
        result: "Storable",
        per_run: bool,
        stored: "Storable | None" = None,
        drawn: "Storable | None" = None,
    ) -> None:
        """Prints the result, and saves and draws it unless another is `stored` or `drawn`."""
        from spiderrepro.results.showable import whole_table
        from spiderrepro.runtime.checkpoints import remove_if_spent

        click.echo(whole_table(result))
        if self.out is not None:
            sr.save(stored or result, self.out, overwrite=self.force, per_run=per_run)
            click.echo(f"Wrote {self.out}")
        if self.plot is not None:
            _save_plot(drawn or result, self.plot, self.force)
            click.echo(f"Wrote {self.plot}")
        if self._checkpoint is not None:
            remove_if_spent(self._checkpoint)


def _save_plot(result: "Storable", path: Path, overwrite: bool) -> None:
    from matplotlib import style, use

    from spiderrepro.results import marks

    use("agg")
    with style.context(["default", marks.SETTINGS]), users_file(path, overwrite) as scratch:
        marks.save_figure(result.plot(), scratch)
