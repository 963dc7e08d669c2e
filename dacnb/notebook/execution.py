"""Execute one notebook through papermill, in a kernel of this interpreter."""

import io
import logging
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError

from dacnb.errors import Refusal
from dacnb.notebook import outputs, reruns
from dacnb.status import tell

_LONGEST_SOCKET_NAME = 100


class _ThisInterpreter(KernelSpecManager):
    """A kernel of this Python. The user's own python3 kernel may belong to another environment."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        launch = [sys.executable, "-Xfrozen_modules=off", "-m", "ipykernel_launcher"]
        launch += ["-f", "{connection_file}"]
        return KernelSpec(argv=launch, language="python", display_name="Python 3")


def _manager(root: Path, socket: Path, cores: int) -> type[AsyncKernelManager]:
    class Manager(AsyncKernelManager):
        def __init__(self, **options: Any) -> None:
            # Where the system allows, a socket file: no port to open, or for two to race for.
            if os.name == "posix" and len(bytes(socket)) < _LONGEST_SOCKET_NAME:
                options |= {"transport": "ipc", "ip": str(socket)}
            super().__init__(kernel_spec_manager=_ThisInterpreter(), **options)

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            environment = os.environ | {"LOKY_MAX_CPU_COUNT": str(cores)}  # joblib counts them
            options |= {"cwd": root, "env": environment, "stderr": subprocess.DEVNULL}
            await super().start_kernel(**options)

    return Manager


class _Remarks(io.StringIO):
    """Passes on what a notebook prints about warnings, forecasts and kept files."""

    def write(self, text: str) -> int:
        for line in text.splitlines():
            if line.startswith(("Warning: ", "Expected time: ")) or outputs.KEPT.search(line):
                tell(line)
        return len(text)


def execute(
    path: Path, parameters: dict[str, object], root: Path, folder: Path, cores: int
) -> None:
    """Run a notebook in the project `root`, and save it in `folder`, also if it fails."""
    for library in ("papermill", "traitlets"):  # a failure gets one line of ours
        logging.getLogger(library).setLevel(logging.CRITICAL)
    failure = None
    errors = io.StringIO()
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "draft.ipynb")
        try:
            papermill.execute_notebook(
                _literal(path),
                _literal(draft),
                parameters,
                kernel_name="python3",
                language="python",
                progress_bar=False,
                stdout_file=_Remarks(),
                stderr_file=errors,
                kernel_manager_class=_manager(root, Path(scratch, "socket"), cores),
                record_timing=False,
                shutdown_kernel="immediate",
            )
        except papermill.PapermillExecutionError as error:
            # IPython prints a wrong magic, and raises nothing.
            printed = [] if error.traceback else errors.getvalue().strip().splitlines()[-1:]
            failure, *_ = printed or f"{error.ename}: {error.evalue}".splitlines()
        except DeadKernelError:
            failure = (
                "its kernel killed, likely for lack of memory; lower `workers`, a rerun resumes"
            )
        except RuntimeError:
            way_out = "`python -m ipykernel_launcher --version` may show why"
            raise Refusal(f"the kernel of {path.name} did not start; {way_out}") from None
        executed = nbformat.read(draft, as_version=4)

    reruns.forget_circumstances(executed)
    saved = folder / path.name
    if kept := outputs.write(saved, f"{nbformat.writes(executed)}\n".encode()):
        tell(f"Saved {saved}.{outputs.kept_remark(kept)}")
    if failure:
        raise Refusal(f"{path.name} stopped with {failure} (see {saved})")


def _literal(path: Path) -> str:
    """Escape the braces of a path, which papermill treats as a format string."""
    return str(path).replace("{", "{{").replace("}", "}}")
