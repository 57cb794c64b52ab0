"""A fresh Jupyter kernel for each analysis, from this interpreter whatever others are installed."""

import gc
import multiprocessing
import os
import sys
import threading
from multiprocessing.process import BaseProcess
from typing import Any

from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.provisioning import LocalProvisioner

from spiderrepro.pipeline.runners import has_room_for_sockets
from spiderrepro.runtime.environment import collect_garbage_rarely


class OwnKernel(AsyncKernelManager):
    """On sockets in its runner's own folder, so that two kernels cannot collide on a port."""

    def __init__(self, **options: Any) -> None:
        folder = os.environ["IPYTHONDIR"]
        if has_room_for_sockets(folder):
            options |= {"transport": "ipc", "ip": f"{folder}/socket"}
        super().__init__(connection_file=f"{folder}/kernel.json", **options)
        self.provisioner = _ChildProcess(kernel_spec=self.kernel_spec, parent=self)

    @property
    def kernel_spec(self) -> KernelSpec:
        argv = ["-f", "{connection_file}", "--HistoryManager.enabled=False"]
        return KernelSpec(argv=argv, language="python")


class _ChildProcess(LocalProvisioner):
    """Starts the kernel with `multiprocessing`, in the way that the runner has chosen."""

    process: Any

    async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
        self.process = multiprocessing.Process(target=_serve, args=(cmd, dict(os.environ)))
        self.process.start()
        return self.connection_info

    async def poll(self) -> int | None:
        return self.process.exitcode if self.process else 0

    async def wait(self) -> int | None:
        if self.process:
            self.process.join()
        status, self.process = await self.poll(), None
        return status

    async def send_signal(self, signum: int) -> None:
        # The only signals are those that end a kernel.
        if self.process:
            self.process.kill()

    async def kill(self, restart: bool = False) -> None:
        await self.send_signal(0)


def _serve(argv: list[str], environment: dict[str, str]) -> None:
    os.environ.update(environment)
    runner = multiprocessing.parent_process()
    threading.Thread(target=_stop_with, args=(runner,), daemon=True).start()
    # It starts faster with no debugger, and no search for garbage among its imports.
    gc.disable()
    sys.modules["debugpy"] = None  # type: ignore[assignment]
    from ipykernel.kernelapp import launch_new_instance

    import spiderrepro.replication.exhibit  # noqa: F401

    gc.freeze()
    gc.enable()
    collect_garbage_rarely()
    launch_new_instance(argv)


def _stop_with(runner: BaseProcess) -> None:
    runner.join()
    os._exit(1)
