"""The program that runs one analysis: IPython's kernel, with no settings and with the cache on."""

import gc
import json
import os
import sys
from pathlib import Path
from typing import Any

if __name__ == "__main__":
    job = json.loads(os.environ["SPIDERREPRO_JOB"])
    # First of all, so that the package and the libraries are those of the build.
    sys.path[:] = job["import_path"]
    # Imports and compilation make millions of objects, and little garbage to look for.
    gc.set_threshold(100_000)

    from ipykernel.kernelapp import IPKernelApp

    import spiderrepro
    from spiderrepro.runtime.cache import Store, use_cache
    from spiderrepro.runtime.watch import watch

    class PlainKernel(IPKernelApp):
        def load_config_file(self, *_: Any, **__: Any) -> None:
            """Reads none, since a machine or an environment may have its own."""

        def init_code(self) -> None:
            """Runs no startup files. IPython's own `exit()` would let the cell go on."""
            self.kernel.shell.push({"exit": sys.exit, "quit": sys.exit})

    watch(spiderrepro)
    use_cache(Store(Path(job["cache"])))
    # All error output goes straight to the build's file, where it survives a crash.
    PlainKernel.launch_instance(quiet=False, capture_fd_output=False)
