"""Run notebooks side by side through papermill, and leave no kernel behind."""

import logging
import os
import sys
import tempfile
import textwrap
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from .environment import neutral_settings
from .figures import NotebookError

_FILES_PER_KERNEL = 48  # sockets, pipes and event loops on our side, with a margin


def execute(
    jobs: Sequence[tuple[Path, dict[str, Any]]], on_done: Callable[[int, Any], None]
) -> None:
    """Run each notebook with its parameters; call `on_done(index, executed)` as each ends.

    On the first failure or interrupt, all kernels are killed and the exception goes on.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    managers: list[AsyncKernelManager] = []
    with tempfile.TemporaryDirectory() as home:
        kernel = own_kernel(home, managers)
        with ThreadPoolExecutor(_workers()) as pool:
            futures = {}
            try:
                for index, job in enumerate(jobs):
                    futures[pool.submit(_run, *job, kernel)] = index
                for future in as_completed(futures):
                    on_done(futures[future], future.result())
            finally:
                running = {future for future in futures if not future.cancel()}
                while running:  # again and again, for a kernel may be just starting
                    for manager in managers:
                        if process := getattr(manager.provisioner, "process", None):
                            process.kill()
                    running = wait(running, timeout=0.1).not_done


def own_kernel(home: str, managers: list[AsyncKernelManager]) -> type[AsyncKernelManager]:
    """A kind of manager that starts this interpreter, whatever python3 kernel is installed.

    Each one that is made is added to `managers`.
    """

    class OwnKernel(AsyncKernelManager):
        @property
        def kernel_spec(self) -> KernelSpec:
            return _kernel_spec(home)

        def __init__(self, **options: Any):
            super().__init__(**options)
            managers.append(self)

    return OwnKernel


def _workers() -> int:
    """How many kernels the cores that we may use, and the limit on open files, have room for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    most = min(cores or 1, 8)
    if sys.platform != "win32":
        import resource

        if (files := resource.getrlimit(resource.RLIMIT_NOFILE)[0]) != resource.RLIM_INFINITY:
            most = min(most, (files - 32) // _FILES_PER_KERNEL)
    return max(1, most)


def _kernel_spec(home: str) -> KernelSpec:
    # The notebooks already fill the cores, so each gets one thread.
    environment = neutral_settings(home) | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    return KernelSpec(argv=[*command, "--log-level=CRITICAL"], env=environment, language="python")


def _run(path: Path, parameters: dict[str, Any], manager: type[AsyncKernelManager]) -> Any:
    notebook, started = nbformat.read(path, as_version=4), []
    try:
        return papermill.execute_notebook(
            notebook,
            None,
            parameters,
            kernel_name="python3",
            language="python",
            progress_bar=False,
            iopub_timeout=120,  # seconds; a busy machine can be slow to pass on a picture
            shutdown_kernel="immediate",
            kernel_manager_class=manager,
            resources={"metadata": {"path": str(path.parent)}},
            on_cell_execute=lambda cell, cell_index: started.append(cell),
        )
    except papermill.PapermillExecutionError as error:
        cause = f"{error.ename}: {error.evalue}".rstrip(": ")
    except Exception as error:  # the kernel died, or its output timed out, or it had no sockets
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
    if not started:
        raise NotebookError(f"{path.name} could not start: {cause}")
    # Count cells as the reader's copy has them, without the one that papermill injects.
    last = [cell for cell in started if "injected-parameters" not in cell.metadata.tags][-1]
    number = 1 + [cell.source for cell in notebook.cells].index(last.source)
    source = textwrap.indent(last.source, "    ")
    raise NotebookError(f"{path.name} failed in cell {number}: {cause}\n{source}")
