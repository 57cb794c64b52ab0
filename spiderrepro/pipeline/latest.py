"""Copies figures and data to paths that stay the same, for a document that includes them."""

from pathlib import Path

from spiderrepro.pipeline.output_folder import OutputFolder
from spiderrepro.replication.project import Result
from spiderrepro.runtime.files import files_in, whole_file

_SUFFIXES = ".pdf", ".png", ".csv"


def latest_paths(out: OutputFolder, result: Result) -> list[Path]:
    """Returns the lasting paths of a result's figures and CSV files, with the PDF files first."""
    folder = out.latest / result.manifest["analysis"]
    paths = [folder / name for name in result.manifest["checksums"]]
    return [path for suffix in _SUFFIXES for path in paths if path.suffix == suffix]


def copy_to_latest(out: OutputFolder, result: Result) -> None:
    """Makes latest/NAME show this result. Files that the user has put there stay."""
    name = result.manifest["analysis"]
    for folder in (out.latest, out.latest / name):
        if folder.is_symlink():  # An output folder may come from someone else.
            folder.unlink()
        folder.mkdir(exist_ok=True)
    paths = latest_paths(out, result)
    for path in paths:
        content = (result.folder / path.name).read_bytes()
        # An unchanged file keeps its date, so that latexmk and make have nothing to do.
        if not path.is_file() or path.read_bytes() != content:
            with whole_file(path) as scratch:
                scratch.write_bytes(content)
    # Other parameters may have given a file that these do not. It would pass for a current one.
    ever_made = {path.name for path in out.results.glob(f"{name}-*/*")}
    for path in files_in(out.latest / name):
        if path.suffix in _SUFFIXES and path.name in ever_made and path not in paths:
            path.unlink()
