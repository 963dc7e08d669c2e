"""Execute one notebook through papermill, in a kernel of this interpreter."""

import io
import logging
import os
import re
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
from dacnb.notebook import outputs
from dacnb.status import tell

_LONGEST_SOCKET_NAME = 100
_FORECAST = re.compile(r"^Expected time: .*\n", re.MULTILINE)


class _ThisInterpreter(KernelSpecManager):
    """The python3 kernel on a user's machine may belong to another environment."""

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

    _forget_circumstances(executed)
    saved = folder / path.name
    if kept := outputs.write(saved, f"{nbformat.writes(executed)}\n".encode()):
        tell(f"Saved {saved}.{outputs.kept_remark(kept)}")
    if failure:
        raise Refusal(f"{path.name} stopped with {failure} (see {saved})")


def _forget_circumstances(notebook: nbformat.NotebookNode) -> None:
    """Remove all that differs between two runs of the same thing, so that a rerun keeps nothing."""
    for key in ("start_time", "end_time", "duration", "output_path"):
        notebook.metadata.papermill.pop(key, None)
    for number, cell in enumerate(notebook.cells):
        cell.metadata.pop("papermill", None)
        if "id" in cell:  # papermill gives its own cells random ones
            cell.id = f"cell-{number}"
        if cell.cell_type == "code":
            cell.outputs = _lasting_outputs(cell.outputs)
            _name_styled_tables(cell.outputs, number)


def _name_styled_tables(shown: list[Any], cell_number: int) -> None:
    """Replace the random name that pandas gives the table of a Styler."""
    for place, output in enumerate(shown):
        page = output.get("data", {}).get("text/html", "")
        if name := re.search(r'<table id="(T_[0-9a-f]{5})"', page):
            output.data["text/html"] = page.replace(name[1], f"T_{cell_number}_{place}")


def _lasting_outputs(shown: list[Any]) -> list[Any]:
    lasting: list[Any] = []
    for output in shown:
        if output.get("data") == {}:  # a progress bar has been there
            continue
        if "text/plain" in output.get("data", ()):
            output.data["text/plain"] = outputs.without_addresses(output.data["text/plain"])
        if "text" in output and lasting and lasting[-1].get("name") == output.name:
            lasting[-1].text += output.text  # a stream arrives in pieces, as time has it
        else:
            lasting.append(output)
    for stream in (output for output in lasting if "text" in output):
        stream.text = outputs.KEPT.sub("", _FORECAST.sub("", stream.text))
    return [output for output in lasting if output.get("text") != ""]


def _literal(path: Path) -> str:
    """papermill treats a path as a format string."""
    return str(path).replace("{", "{{").replace("}", "}}")
