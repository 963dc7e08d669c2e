"""Run a project's notebooks through papermill, in this interpreter."""

import contextlib
import json
import logging
import os
import secrets
import sys
import tempfile
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

import papermill
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from papermill.iorw import load_notebook_node

from dacnb.errors import InputError, Refusal
from dacnb.notebook.parameters import UNTAGGED
from dacnb.params import values
from dacnb.params.profiles import Profile
from dacnb.samples import progress
from dacnb.samples.files import atomic

_LONGEST_SOCKET_NAME = 100


def notebooks(root: Path, only: Sequence[str] = ()) -> list[Path]:
    """All numbered notebooks, or those named by number, name, file name or path."""
    found = sorted((root / "notebooks").glob("[0-9]*.ipynb"))
    # A copy has the name of its original and more, and runs only when it is named in full.
    originals = [x for x in found if not any(x != y and x.stem.startswith(y.stem) for y in found)]
    chosen = set() if only else set(originals)
    for typed in only:
        word = Path(typed).name.removesuffix(".ipynb").lower().zfill(2)
        matches = {path for path in originals if word in path.stem.split("_", 1)}
        matches |= {path for path in found if word == path.stem.lower()}
        if not matches:
            stems = (path.stem for path in originals)
            raise InputError(f"no notebook {typed!r}; {values.suggestion(word, stems)}")
        chosen |= matches
    return [_checked(path) for path in sorted(chosen)]


def _checked(path: Path) -> Path:
    try:
        cells = load_notebook_node(str(path)).cells
    except Exception as error:  # JSON, encoding or structure
        raise InputError(
            f"{path} is no readable notebook; remove it, and `dacnb init` restores it"
        ) from error
    if not any("parameters" in cell.metadata.tags for cell in cells):
        raise InputError(f"{path} {UNTAGGED}")
    return path


class _ThisInterpreter(KernelSpecManager):
    """The python3 kernel on a user's machine may belong to another environment."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        launch = [sys.executable, "-Xfrozen_modules=off", "-m", "ipykernel_launcher"]
        launch += ["-f", "{connection_file}"]
        return KernelSpec(argv=launch, language="python", display_name="Python 3")


class _Manager(AsyncKernelManager):
    def __init__(self, **options: object) -> None:
        # Where the system allows, a socket file: no port to open, or for two runs to race for.
        socket = Path(tempfile.gettempdir(), f"dacnb-{secrets.token_hex(4)}")
        if os.name == "posix" and len(bytes(socket)) < _LONGEST_SOCKET_NAME:
            options |= {"transport": "ipc", "ip": str(socket)}
        super().__init__(kernel_spec_manager=_ThisInterpreter(), **options)


def execute(notebook: Path, profile: Profile, root: Path, folder: Path) -> None:
    """The executed notebook is kept in `folder`, also if it fails."""
    parameters = json.loads(json.dumps({**vars(profile), "project": None}))
    failure = None
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    with atomic(folder / notebook.name) as draft, _following(notebook.stem):
        try:
            papermill.execute_notebook(
                _literal(notebook),
                _literal(draft),
                parameters,
                cwd=root,
                kernel_name="python3",
                language="python",
                progress_bar=False,
                request_save_on_cell_execute=True,  # or a killed kernel leaves nothing
                kernel_manager_class=_Manager,
                shutdown_kernel="immediate",
            )
        except papermill.PapermillExecutionError as error:
            failure = f"{error.ename}: {error.evalue}".splitlines()[0]
        except DeadKernelError:
            failure = (
                "its kernel killed, likely for lack of memory; lower `workers`, a rerun resumes"
            )
    if failure:
        raise Refusal(f"{notebook.name} stopped with {failure} (see {folder / notebook.name})")
    _repeat_warnings(folder / notebook.name)


def _literal(path: Path) -> str:
    """papermill treats a path as a format string."""
    return str(path).replace("{", "{{").replace("}", "}}")


def _repeat_warnings(executed: Path) -> None:
    for cell in json.loads(executed.read_text("utf-8"))["cells"]:
        for output in cell.get("outputs", ()):
            for line in output["text"] if output.get("name") == "stderr" else ():
                if "Warning: " in line:
                    progress.tell(f"warning: {line.partition('Warning: ')[2].strip()}")


@contextlib.contextmanager
def _following(label: str) -> Iterator[None]:
    """Show here the progress that a notebook writes to a side file."""
    line, done = progress.Line(), threading.Event()
    with tempfile.TemporaryDirectory() as folder:
        side_file = Path(folder, "progress.txt")
        side_file.touch()

        def follow() -> None:
            while not done.wait(0.5):
                text = side_file.read_text("utf-8")
                line.show(text and f"{label}: {text}")

        follower = threading.Thread(target=follow, daemon=True)
        follower.start()
        os.environ[progress.SIDE_FILE] = str(side_file)
        try:
            yield
        finally:
            del os.environ[progress.SIDE_FILE]
            done.set()
            follower.join()
            line.show("")
