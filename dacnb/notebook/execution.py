"""Find a project's notebooks, and execute one through papermill, in this interpreter."""

import json
import logging
import os
import secrets
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from papermill.iorw import load_notebook_node

from dacnb import status
from dacnb.errors import InputError, Refusal
from dacnb.notebook import parameters
from dacnb.params import values
from dacnb.params.profiles import KEYS, SETTING_KEYS, Profile
from dacnb.samples.files import atomic

_LONGEST_SOCKET_NAME = 100
_USUAL_EFFORT = 1e9


@dataclass(frozen=True)
class Notebook:
    """A notebook says what it needs under the key `dacnb` of its metadata."""

    path: Path
    declared: list[str]
    studies: list[str] | None
    """The studies of the profile that it shows, or None if it does not say."""
    kinds: list[str]
    """The other kinds of sample that it computes, whose kernels may have to be compiled."""
    effort: float
    """The time that it takes once those studies are stored; see dacnb.samples.costs."""

    @classmethod
    def read(cls, path: Path) -> "Notebook":
        try:
            content = load_notebook_node(str(path))
        except Exception as error:  # JSON, encoding or structure
            raise InputError(
                f"{path} is no readable notebook; remove it, and `dacnb init` restores it"
            ) from error
        tagged = [cell.source for cell in content.cells if "parameters" in cell.metadata.tags]
        if not tagged:
            raise InputError(f"{path} {parameters.UNTAGGED}")
        needs = content.metadata.get("dacnb", {})
        return cls(
            path=path,
            declared=parameters.assigned(tagged[0]),
            studies=needs.get("studies"),
            kinds=needs.get("kinds", []),
            effort=needs.get("effort", _USUAL_EFFORT),
        )


def notebooks(root: Path, only: Sequence[str] = ()) -> list[Notebook]:
    """All numbered notebooks, or those named by number, name, file name or path."""
    paths = sorted((root / "notebooks").glob("[0-9]*.ipynb"))
    # A copy has the name of its original and more, and runs only when it is named in full.
    originals = [
        path
        for path in paths
        if not any(path != other and path.stem.startswith(other.stem) for other in paths)
    ]
    chosen = set() if only else set(originals)
    for typed in only:
        word = Path(typed).name.removesuffix(".ipynb").lower().zfill(2)
        matches = {path for path in originals if word in path.stem.split("_", 1)}
        matches |= {path for path in paths if word == path.stem.lower()}
        if not matches:
            stems = (path.stem for path in originals)
            raise InputError(f"no notebook {typed!r}; {values.suggestion(word, stems)}")
        chosen |= matches
    return [Notebook.read(path) for path in sorted(chosen)]


class _ThisInterpreter(KernelSpecManager):
    """The python3 kernel on a user's machine may belong to another environment."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        launch = [sys.executable, "-Xfrozen_modules=off", "-m", "ipykernel_launcher"]
        launch += ["-f", "{connection_file}"]
        return KernelSpec(argv=launch, language="python", display_name="Python 3")


@dataclass
class Execution:
    """One notebook, run in the project `root`. Other threads may watch it and end it."""

    notebook: Notebook
    root: Path
    side_file: Path
    """Where its kernel writes its progress line."""
    _managers: list[Any] = field(default_factory=list)

    def run(self, profile: Profile, workers: int | None, folder: Path) -> None:
        """The executed notebook is kept in `folder`, also if it fails."""
        path = self.notebook.path
        failure = None
        for library in ("papermill", "traitlets"):  # a failure gets one line of ours
            logging.getLogger(library).setLevel(logging.CRITICAL)
        with atomic(folder / path.name) as draft:
            try:
                papermill.execute_notebook(
                    _literal(path),
                    _literal(draft),
                    self._parameters(profile, workers),
                    kernel_name="python3",
                    language="python",
                    progress_bar=False,
                    request_save_on_cell_execute=True,  # or a killed kernel leaves nothing
                    kernel_manager_class=self._manager_class(),
                    shutdown_kernel="immediate",
                )
            except papermill.PapermillExecutionError as error:
                failure = f"{error.ename}: {error.evalue}".splitlines()[0]
            except DeadKernelError:
                failure = (
                    "its kernel killed, likely for lack of memory; lower `workers`, a rerun resumes"
                )
            except RuntimeError as error:
                if "Kernel d" not in str(error):  # it died, or it didn't respond
                    raise
                way_out = "`python -m ipykernel_launcher --version` may show why"
                raise Refusal(f"the kernel of {path.name} did not start; {way_out}") from None
        if failure:
            raise Refusal(f"{path.name} stopped with {failure} (see {folder / path.name})")
        _repeat_warnings(folder / path.name)

    def progress(self) -> str:
        text = self.side_file.read_text("utf-8") if self.side_file.exists() else ""
        return f"{self.notebook.path.stem}: {text}" if text else ""

    def kill(self) -> None:
        for manager in self._managers:
            if process := getattr(manager.provisioner, "process", None):
                process.kill()

    def _parameters(self, profile: Profile, workers: int | None) -> dict[str, Any]:
        """Those that the notebook declares, and any other that decides the folder of the run."""
        usual = Profile()
        given = {
            key: getattr(profile, key)
            for key in KEYS
            if key in self.notebook.declared
            or (key in SETTING_KEYS and getattr(profile, key) != getattr(usual, key))
        }
        own = {"project": None, "workers": workers}
        return json.loads(json.dumps(given | {key: own[key] for key in own if key in given}))

    def _manager_class(self) -> type:
        execution = self

        class Manager(AsyncKernelManager):
            def __init__(self, **options: Any) -> None:
                # Where the system allows, a socket file: no port to open, or for two to race for.
                socket = Path(tempfile.gettempdir(), f"dacnb-{secrets.token_hex(4)}")
                if os.name == "posix" and len(bytes(socket)) < _LONGEST_SOCKET_NAME:
                    options |= {"transport": "ipc", "ip": str(socket)}
                super().__init__(kernel_spec_manager=_ThisInterpreter(), **options)
                execution._managers.append(self)

            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                environment = os.environ | {status.SIDE_FILE: str(execution.side_file)}
                own = {"cwd": execution.root, "env": environment, "stderr": subprocess.DEVNULL}
                await super().start_kernel(**options | own)

        return Manager


def _literal(path: Path) -> str:
    """papermill treats a path as a format string."""
    return str(path).replace("{", "{{").replace("}", "}}")


def _repeat_warnings(executed: Path) -> None:
    for cell in json.loads(executed.read_text("utf-8"))["cells"]:
        for output in cell.get("outputs", ()):
            for line in output.get("text", ()):
                if "Warning: " in line:
                    status.tell(f"warning: {line.partition('Warning: ')[2].strip()}")
