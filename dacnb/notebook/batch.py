"""Run a project's notebooks side by side, on no more cores than the profile allows."""

import contextlib
import re
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence, Set
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from pathlib import Path
from typing import NamedTuple

import nbformat
import psutil

from dacnb import project
from dacnb.errors import Caution, InputError
from dacnb.methods import steps
from dacnb.notebook import execution, outputs, record
from dacnb.paper import studies
from dacnb.params import values
from dacnb.params.profiles import KEYS, Profile
from dacnb.presentation.wording import listed
from dacnb.samples import resources
from dacnb.status import tell

_TAKEN_BY_THE_BATCH = {"name", "output_dir", "project", "workers"}


class Notebook(NamedTuple):
    path: Path
    declared: list[str]
    """The names of its parameters."""
    studies: list[str] | None
    """From its metadata: ["curves"] if it shows those of the profile, and [] if it is light."""

    @classmethod
    def read(cls, path: Path) -> "Notebook":
        try:
            content = nbformat.read(path, as_version=4)
        except Exception as error:  # JSON, encoding or structure
            raise InputError(
                f"{path} is not a readable notebook; remove it, and `dacnb init` restores it"
            ) from error
        tagged = [cell for cell in content.cells if "parameters" in cell.metadata.get("tags", ())]
        if len(tagged) != 1:
            raise InputError(
                f"{path} has {len(tagged) or 'no'} cells tagged `parameters`, so it would ignore "
                "the profile; tag exactly one"
            )
        declared = re.findall(r"^(\w+) *[:=]", tagged[0].source, re.MULTILINE)
        return cls(path, declared, content.metadata.get("dacnb", {}).get("studies"))


def notebooks(root: Path, only: Sequence[str] = ()) -> list[Notebook]:
    """All numbered notebooks, or those named by number, name, file name or path."""
    paths = sorted((root / "notebooks").glob("*.ipynb"))
    numbered = [path for path in paths if path.name[0].isdigit()]
    # A copy has the name of its original and more, and runs only when it is named in full.
    originals = [
        path
        for path in numbered
        if not any(path != other and path.stem.startswith(other.stem) for other in numbered)
    ]
    chosen = set() if only else set(originals)
    for typed in only:
        word = Path(typed).name.removesuffix(".ipynb").lower()
        matches = {path for path in originals if word.zfill(2) in path.stem.split("_", 1)}
        matches |= {path for path in paths if word == path.stem.lower()}
        if not matches:
            stems = (path.stem for path in paths)
            raise InputError(f"no notebook {typed!r}; {values.suggestion(word, stems)}")
        chosen |= matches
    return [Notebook.read(path) for path in sorted(chosen)]


def _readable(root: Path) -> Iterator[Notebook]:
    for path in sorted((root / "notebooks").glob("*.ipynb")):
        with contextlib.suppress(InputError):
            yield Notebook.read(path)


class Invocation(NamedTuple):
    """One call of `dacnb figures`, with its parameters checked and its notebooks read."""

    profile: Profile
    own: dict[str, object]
    """The values of the parameters that a user has added to a notebook."""
    root: Path
    notebooks: list[Notebook]

    @classmethod
    def of(
        cls, typed: Mapping[str, object], flagged: Set[str], only: Sequence[str]
    ) -> "Invocation":
        """Check the parameters. A chosen notebook must take each key that is flagged with -p.

        The other keys may also be for the project's other notebooks.
        """
        root = project.find(typed.get("project"))
        chosen = notebooks(root, only)
        takers: dict[str, list[Notebook]] = {key: [] for key in KEYS}
        for notebook in _readable(root):
            for key in notebook.declared:
                takers.setdefault(key, []).append(notebook)
        values.check_keys(typed, takers)
        for key in flagged - _TAKEN_BY_THE_BATCH:
            if not any(notebook in chosen for notebook in takers[key]):
                others = listed([each.path.stem for each in takers[key]] or ["no other"])
                raise InputError(f"no chosen notebook takes {key}, which is for {others}")
        own = {key: typed[key] for key in typed if key not in KEYS}
        return cls(Profile.of({key: typed[key] for key in typed if key in KEYS}), own, root, chosen)

    def carry_out(self) -> Path:
        """Compute the curves, run the notebooks, and return the folder of their outputs."""
        has_store = self.profile.store is not None
        if has_store and any("curves" in (each.studies or ()) for each in self.notebooks):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", Caution)  # the notebooks give them
                runner = project.runner(self.profile, self.root)
                steps.answer_all(studies.of_profile(self.profile), runner)

        folder = outputs.folder(self.profile, self.root)
        # A notebook that may have much to compute itself runs alone.
        light = [each for each in self.notebooks if each.studies is not None]
        if not has_store:
            light = [each for each in light if not each.studies]
        for group in (light, *([each] for each in self.notebooks if each not in light)):
            self._side_by_side(group, folder)
        return folder

    def _side_by_side(self, group: list[Notebook], folder: Path) -> None:
        cores = resources.cores(self.profile.workers)
        lanes = max(1, min(cores, len(group)))
        given = record.plain(vars(self.profile)) | self.own | {"project": None}

        def execute(notebook: Notebook) -> None:
            start = time.monotonic()
            parameters = {key: given[key] for key in notebook.declared if key in given}
            parameters["output_dir"] = values.path_as_text(folder)
            execution.execute(notebook.path, parameters, self.root, folder, cores // lanes)
            tell(f"{notebook.path.stem}: done in {time.monotonic() - start:.0f} s")

        with ThreadPoolExecutor(lanes) as pool:
            futures = [pool.submit(execute, notebook) for notebook in group]
            try:
                for future in as_completed(futures):
                    future.result()
            finally:
                running = [future for future in futures if not future.cancel()]
                while wait(running, timeout=0.1).not_done:
                    _end_kernels()


def _end_kernels() -> None:
    for child in psutil.Process().children():
        with contextlib.suppress(psutil.Error):
            if "ipykernel_launcher" in child.cmdline():
                child.kill()
