"""Execute one notebook in a kernel of this interpreter. papermill sets its parameters."""

import logging
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

from dacnb.errors import Refusal
from dacnb.notebook import outputs, reruns
from dacnb.status import REMARK, tell

_LONGEST_SOCKET_NAME = 100


class _Client(NotebookClient):
    """It passes on dacnb's remarks as they come, such as warnings and forecasts."""

    def output(self, *arguments: Any) -> Any:
        shown = super().output(*arguments)
        if shown and REMARK in shown.get("metadata", ()):
            tell(shown.data["text/plain"])
        return shown


def execute(
    path: Path, parameters: dict[str, object], root: Path, folder: Path, cores: int
) -> None:
    """Run a notebook in the project `root`, and save it in `folder`, also if it fails."""
    for library in ("papermill", "traitlets"):  # a failure gets one line of ours
        logging.getLogger(library).setLevel(logging.CRITICAL)
    literal_path = str(path).replace("{", "{{").replace("}", "}}")  # papermill formats it
    notebook = papermill.execute_notebook(
        literal_path, None, parameters, kernel_name="python3", language="python", prepare_only=True
    )
    with tempfile.TemporaryDirectory() as scratch:
        failure = _run(notebook, path.name, root, cores, socket=Path(scratch, "socket"))
        reruns.forget_circumstances(notebook)
        Path(scratch, path.name).write_bytes(f"{nbformat.writes(notebook)}\n".encode())
        outputs.place(Path(scratch), folder)
    if failure:
        raise Refusal(f"{path.name} stopped with {failure} (see {folder / path.name})")


def _run(notebook: Any, name: str, root: Path, cores: int, socket: Path) -> str | None:
    """Fill in the outputs, and return the cause of a failure."""
    # Where the system allows, a socket file: no port to open, or for two to race for.
    has_socket = os.name == "posix" and len(bytes(socket)) < _LONGEST_SOCKET_NAME
    transport = {"transport": "ipc", "ip": str(socket)} if has_socket else {}
    # Without folders of kernels there is only this Python's. A user's may be another environment's.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **transport)
    client = _Client(notebook, manager, record_timing=False, shutdown_kernel="immediate")
    environment = os.environ | {"LOKY_MAX_CPU_COUNT": str(cores)}  # joblib counts them
    try:
        # If `execute` started a kernel that dies at once, it would leave a traceback for our exit.
        client.start_new_kernel(cwd=root, env=environment, stderr=subprocess.DEVNULL)
        client.start_new_kernel_client()
        client.execute(cleanup_kc=True)
    except CellExecutionError as error:
        return f"{error.ename}: {error.evalue}".splitlines()[0]
    except DeadKernelError:
        return "its kernel killed, likely for lack of memory; lower `workers`, a rerun resumes"
    except RuntimeError:
        way_out = "`python -m ipykernel_launcher --version` may show why"
        raise Refusal(f"the kernel of {name} did not start; {way_out}") from None
    return None
