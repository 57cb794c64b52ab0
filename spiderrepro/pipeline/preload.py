"""Importing this loads what most analyses need, for the process that kernels are copied from."""

import gc
import sys
from contextlib import suppress
from importlib import import_module

gc.disable()
sys.modules["debugpy"] = None  # type: ignore[assignment]
# A fault in one of these is for the analysis that needs it to report.
with suppress(Exception):
    for name in (
        *("ipykernel.kernelapp", "IPython.core.completer", "matplotlib_inline.backend_inline"),
        *("matplotlib.backends.backend_pdf", "fontTools.subset", "scipy.interpolate"),
        *("spiderrepro.pipeline.notebook_kernel", "spiderrepro.replication.exhibit"),
        *("spiderrepro.simulation.reference", "spiderrepro.sweeps"),
    ):
        import_module(name)
    import_module("numba.core.registry").cpu_target.target_context.refresh()
    import_module("spiderrepro.runtime.fingerprint").code_fingerprint()
