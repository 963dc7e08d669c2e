"""Samples on disk: a folder per run, and in it a file per writer that only ever grows."""

import contextlib
import os
import re
import secrets
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from dacnb.errors import Refusal, StoreError
from dacnb.run import Record, Records, Run, Work
from dacnb.samples import designs, records
from dacnb.samples.designs import Design, Setting
from dacnb.samples.files import atomic
from dacnb.samples.kinds import KINDS
from dacnb.status import progress

_NAME_OF_RUN = re.compile(r".+_L\d+_ell\d+_seed\d+(_r[\d.e-]+|_batch\d+|_chacha20)*")
_DEPTHS: dict[Run, Records] = {}
"""The calibrations that no folder keeps. They serve all later calls of the process."""


def shipped() -> Path:
    """Return the folder of this copy's notebooks and samples: in the wheel, or beside the code."""
    package = Path(__file__).resolve().parent.parent
    return package / "shipped" if (package / "shipped").is_dir() else package.parent


def folder_of(run: Run) -> Path:
    return Path(run.kind, str(run))


def _merged(paths: Iterable[Path]) -> dict[Run, Records]:
    """Equal duplicates count once; unequal ones are an error."""
    runs: dict[Run, Records] = {}
    earlier: dict[Run, list[tuple[Path, records.File]]] = {}
    for path in paths:
        if path.name.startswith((".", "~")) or path.is_dir():  # macOS and Office leave these
            continue
        file = records.read(path)
        if not (file and file.rows):
            continue
        if path.parent.parts[-2:] != folder_of(file.run).parts:
            raise StoreError(f"{path}, line 1: another run; move the file to {folder_of(file.run)}")
        known = runs.setdefault(file.run, {})
        earlier.setdefault(file.run, []).append((path, file))
        for index, record, _ in file.rows:
            if known.setdefault(index, record) != record:
                raise _disagreement(earlier[file.run], index)
    return runs


def _disagreement(read: list[tuple[Path, records.File]], index: int) -> StoreError:
    places = [
        f"{path}, line {line}" for path, file in read for k, _, line in file.rows if k == index
    ]
    return StoreError(
        f"{' and '.join(places)} disagree on sample {index}; move one file out of the store, and "
        "check the other with `dacnb verify --all`"
    )


def _files_below(folder: Path) -> Iterator[Path]:
    """Follow links, as the reading of a run does, unless they lead round in a circle."""

    def refuse(error: OSError) -> None:
        raise StoreError(f"cannot read {error.filename}: {error.strerror}; make it readable")

    top = os.path.abspath(folder)  # noqa: PTH100
    for parent, subfolders, names in os.walk(top, onerror=refuse, followlinks=True):
        here = Path(parent)
        if here.is_symlink() and any(map(here.samefile, here.parents)):
            subfolders.clear()
        else:
            yield from (here / name for name in names)


def _is_folder_of_run(path: Path) -> bool:
    return path.parent.name in KINDS and bool(_NAME_OF_RUN.fullmatch(path.name))


def read_all(*folders: Path) -> dict[Run, Records]:
    """Read every run in or below the folders, and check the records of designs on the way."""
    found = sorted(path for folder in folders for path in _files_below(folder))
    for path in found:
        if designs.is_record(path):
            designs.read(path)
        elif (path.name in KINDS or _is_folder_of_run(path)) and not path.exists():
            raise StoreError(f"cannot read {path}: the link leads nowhere; fix or remove it")
    paths = [path for path in found if path.suffix == ".csv" and _is_folder_of_run(path.parent)]

    def with_progress() -> Iterator[Path]:
        for path in paths:
            yield path
            bar.update()

    with progress("reading the samples", len(paths)) as bar:
        return _merged(with_progress())


@dataclass
class Store:
    """Reads `folder` and `also_read`, writes to `folder` alone, and remembers what it has seen."""

    folder: Path | None = None
    also_read: tuple[Path, ...] = ()
    _known: dict[Run, Records] = field(default_factory=dict, repr=False)
    _files: dict[Run, Path] = field(default_factory=dict, repr=False)

    @property
    def _roots(self) -> list[Path]:
        return list(dict.fromkeys(root for root in (self.folder, *self.also_read) if root))

    def read(self, run: Run) -> Records:
        """The samples of a run that are at hand."""
        if run not in self._known:
            folders = [root / folder_of(run) for root in self._roots]
            paths = [path for folder in folders for path in sorted(folder.glob("*.csv"))]
            is_shared = run.kind == "depths" and not self.folder
            known = _DEPTHS.setdefault(run, {}) if is_shared else {}
            known.update(_merged(paths).get(run, {}))
            self._known[run] = known
        return self._known[run]

    @property
    def seen(self) -> dict[Run, Records]:
        """The samples of all runs that have been asked for."""
        return {run: known for run, known in self._known.items() if known}

    def has_boxes_like(self, run: Run) -> bool:
        """Whether a folder has runs with this drawing, p, size and margin, of any kind and seed."""
        name, _, _ = str(run).partition("_seed")
        return any(any(root.glob(f"*/{name}_seed*/*.csv")) for root in self._roots)

    def missing(self, work: Work) -> dict[Run, int]:
        """How many samples each unfinished run lacks."""
        counts = {
            run: len(indices) - sum(map(indices.__contains__, self.read(run)))
            for run, indices in work.items()
        }
        return {run: count for run, count in counts.items() if count}

    def lacking(self, work: Work) -> dict[Run, list[int]]:
        """The indices of those samples."""
        return {run: sorted(set(work[run]) - self.read(run).keys()) for run in self.missing(work)}

    def samples(self, work: Work) -> dict[Run, list[Record]]:
        """The records of each run, in the order of their index."""
        return {run: list(map(self.read(run).__getitem__, work[run])) for run in work}

    def open(self, run: Run) -> None:
        """Make the run's folder, so that an unusable store shows before any work."""
        if self.folder:
            with self._writing():
                (self.folder / folder_of(run)).mkdir(parents=True, exist_ok=True)

    def add(self, run: Run, new: Records) -> None:
        known = self.read(run)
        if self.folder:
            # A file that failed a write, or has vanished, is never appended to again.
            path = self._files.pop(run, None)
            text = "".join(records.line(run, index, record) for index, record in new.items())
            if path is None or not path.exists():
                self.open(run)
                path = self.folder / folder_of(run) / f"{secrets.token_hex(8)}.csv"
                text = records.header(run) + text
            with self._writing(), path.open("ab") as file:
                file.write(text.encode("ascii"))
            self._files[run] = path
        known.update(new)

    def design(self, setting: Setting) -> Design | None:
        paths = (root / designs.path_of(setting) for root in self._roots)
        return next(map(designs.read, filter(Path.is_file, paths)), None)

    def add_design(self, setting: Setting, design: Design) -> None:
        """A store that cannot be written can still be read, by deriving its designs each time."""
        if self.folder:
            with (
                contextlib.suppress(Refusal),
                atomic(self.folder / designs.path_of(setting)) as draft,
            ):
                draft.write_bytes(designs.text(setting, design).encode())

    @contextlib.contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StoreError(
                f"cannot write to the store {self.folder}: {error.strerror}; the samples in it are "
                "safe, so make room or name another store, and run again"
            ) from error
