"""Where an analysis writes and runs: as the pipeline has told it, or by itself in Jupyter."""

import json
import os
import time
from pathlib import Path

from spiderrepro.runtime.cache import Cache, use_cache
from spiderrepro.runtime.cluster import connect
from spiderrepro.runtime.tasks import Execution

_BY_ITSELF = Path("spiderrepro-output")


class Job:
    def __init__(self, name: str) -> None:
        self._told = told = json.loads(os.environ.get("SPIDERREPRO_JOB", "{}"))
        self.folder = Path(told.get("draft", _BY_ITSELF / "notebooks" / name)).absolute()
        self.folder.mkdir(parents=True, exist_ok=True)
        use_cache(Cache(Path(told.get("cache", _BY_ITSELF / ".spiderrepro/cache")).absolute()))
        self._last_report = 0.0
        self.execution = Execution(
            workers=told.get("workers"),
            client=connect(told["scheduler"]) if told.get("scheduler") else None,
            checkpoint=told.get("checkpoint"),
            progress=self._report_progress if told else True,
        )

    def _report_progress(self, label: str, share: float) -> None:
        if time.monotonic() - self._last_report > 0.5:
            self._last_report = time.monotonic()
            Path(self._told["progress"]).write_text(f"{label} {share:.0%}", encoding="utf-8")
