"""Where the page's links to files lead: into an output folder, or into the repository."""

from dataclasses import dataclass
from urllib.parse import quote

from spiderrepro.replication.result import Result


@dataclass(frozen=True)
class OutputLinks:
    prefix: str = ""
    """The address of the output folder as seen from the page, with a closing slash."""

    def of_result(self, name: str, result: Result) -> dict[str, str]:
        files = {"executed notebook": f"{name}.html", "download it": f"{name}.ipynb"}
        files |= {file: file for file in result.manifest["checksums"] if file.endswith(".csv")}
        if result.values["figure"]:
            files["figure as PDF"] = "figure.pdf"
        folder = f"{self.prefix}results/{quote(result.folder.name)}"
        return {text: f"{folder}/{quote(file)}" for text, file in files.items()}

    def of_run(self) -> dict[str, str]:
        return {"the verdicts as claims.json": f"{self.prefix}claims.json"}


class RepositoryLinks:
    """For the page in docs/, beside which a clone has no results."""

    def of_result(self, name: str, result: Result) -> dict[str, str]:
        return {
            "the analysis": f"../analyses/{name}.py",
            "its numbers": f"../data/reference/{name}.csv",
        }

    def of_run(self) -> dict[str, str]:
        return {"provenance of this run": "../data/reference/provenance.json"}


Links = OutputLinks | RepositoryLinks
