"""Where an analysis writes and runs: as the pipeline has told it, or by itself in Jupyter."""

import json
import os
import time
from contextlib import suppress
from pathlib import Path

from spiderrepro.runtime.cache import use_cache
from spiderrepro.runtime.cluster import NO_WORKERS, connect
from spiderrepro.runtime.store import Store
from spiderrepro.runtime.tasks import Execution

_BY_ITSELF = Path("spiderrepro-output")


class Job:
    def __init__(self, name: str) -> None:
        self._told = told = json.loads(os.environ.get("SPIDERREPRO_JOB", "{}"))
        self.folder = Path(told.get("draft", _BY_ITSELF / "notebooks" / name)).absolute()
        self.folder.mkdir(parents=True, exist_ok=True)
        use_cache(Store(Path(told.get("cache", _BY_ITSELF / ".spiderrepro/cache")).absolute()))
        self._label, self._share, self._last_report = "", 1.0, 0.0
        self._first_seen = 0.0, 0.0
        self.execution = Execution(
            workers=told.get("workers"),
            client=connect(told["scheduler"]) if told.get("scheduler") else None,
            checkpoint=told.get("checkpoint"),
            progress=self._report_progress if told else True,
        )

    def _report_progress(self, label: str, share: float) -> None:
        """Tells the pipeline how far a solve or simulation is, and when it should end."""
        now = time.time()
        if label != self._label or share <= self._share:
            self._first_seen = now, share
        self._label, self._share = label, share
        if now - self._last_report < 0.5 and share < 1 and NO_WORKERS not in label:
            return
        self._last_report = now
        then, share_then = self._first_seen
        # The first pieces include compiling, and end together, so they say little of the rest.
        known = now - then > 2 and share > share_then
        seconds_left = (now - then) * (1 - share) / (share - share_then) if known else 0
        report = {"text": f"{label} {share:.0%}" if share < 1 else "", "ends": now + seconds_left}
        with suppress(OSError):
            Path(self._told["progress"]).write_text(json.dumps(report), encoding="utf-8")
