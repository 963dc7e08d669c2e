"""Samples on disk: a folder per run, and in it a file per writer that only ever grows."""

import secrets
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from dacnb.errors import StoreError
from dacnb.lattices import Record, Run
from dacnb.samples import records
from dacnb.samples.kinds import KINDS
from dacnb.status import working

Records = dict[int, Record]
"""The records of a run, by index."""


def shipped() -> Path:
    """Where the notebooks and samples of this copy are: in the wheel, or beside the code."""
    package = Path(__file__).resolve().parent.parent
    return package / "shipped" if (package / "shipped").is_dir() else package.parent


def folder_of(run: Run) -> Path:
    return Path(run.kind, str(run))


def _merged(paths: Iterable[Path]) -> dict[Run, Records]:
    """Equal duplicates count once; unequal ones are an error."""
    runs: dict[Run, Records] = {}
    first_seen: dict[tuple[Run, int], tuple[Path, int]] = {}
    for path in paths:
        if path.name.startswith((".", "~")) or path.is_dir():  # macOS and Office leave these
            continue
        rows = list(records.read(path))
        if not rows:
            continue
        run = rows[0].run
        if path.parent.parts[-2:] != folder_of(run).parts:
            raise StoreError(f"{path}, line 1: another run; move the file to {folder_of(run)}")
        known = runs.setdefault(run, {})
        for _, index, record, line in rows:
            first_path, first_line = first_seen.setdefault((run, index), (path, line))
            if known.setdefault(index, record) != record:
                raise StoreError(
                    f"{first_path}, line {first_line} and {path}, line {line} disagree on sample "
                    f"{index}; move one file out of the store, and check the other with "
                    "`dacnb verify --all`"
                )
    return runs


def read_all(*folders: Path) -> dict[Run, Records]:
    """Every run in or below the folders."""
    with working("reading the samples") as show:
        found = sorted(path for folder in folders for path in folder.resolve().rglob("*.csv"))
        paths = [path for path in found if path.parent.parent.name in KINDS]

        def shown() -> Iterator[Path]:
            for number, path in enumerate(paths):
                show(f"{100 * number // len(paths)}%")
                yield path

        return _merged(shown())


@dataclass
class Store:
    """Reads `folder` and `shipped`, and writes to `folder` alone. None keeps nothing."""

    folder: Path | None = None
    shipped: Path | None = None
    _files: dict[Run, Path] = field(default_factory=dict, repr=False)

    def read(self, run: Run) -> Records:
        roots = dict.fromkeys(root for root in (self.folder, self.shipped) if root)
        paths = (path for root in roots for path in sorted((root / folder_of(run)).glob("*.csv")))
        return _merged(paths).get(run, {})

    def open(self, run: Run) -> None:
        """Make the run's folder, so that an unusable store shows before any work."""
        if self.folder:
            try:
                (self.folder / folder_of(run)).mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise self._unwritable(error) from error

    def add(self, run: Run, index: int, record: Record) -> None:
        if not self.folder:
            return
        # A file that failed a write, or has vanished, is never appended to again.
        path = self._files.pop(run, None)
        text = records.line(run, index, record)
        if path is None or not path.exists():
            self.open(run)
            path = self.folder / folder_of(run) / f"{secrets.token_hex(8)}.csv"
            text = records.header(run) + text
        try:
            with path.open("ab") as file:
                file.write(text.encode("ascii"))
        except OSError as error:
            raise self._unwritable(error) from error
        self._files[run] = path

    def _unwritable(self, error: OSError) -> StoreError:
        return StoreError(
            f"cannot write to the store {self.folder}: {error.strerror}; the samples in it are "
            "safe, so make room or name another store, and run again"
        )
