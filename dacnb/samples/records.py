"""The text of a sample file: a header that names the run, then one checked line per sample.

docs/store.md specifies the format.
"""

import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from dacnb.errors import StoreError
from dacnb.kernels import FIELD
from dacnb.lattices import Record, Run
from dacnb.lattices.drawing import is_drawing
from dacnb.samples.kinds import KINDS

FORMAT = 1
_MAGIC = "# dacnb format="
_TITLE = re.compile(
    rf"{_MAGIC}{FORMAT} field=(\w+) kind=(\w+) lattice=(\w+) "
    r"P=(\d{1,10}) L=(\d{1,10}) ell=(\d{1,10}) seed=(\d{1,20}) level=(\d{1,10})",
    re.ASCII,
)
_OUR_NAME = re.compile(r"[0-9a-f]{16}")
_DAMAGED = "move the file out of the store, and its samples are computed again"


def _title(run: Run) -> str:
    fields = " ".join(f"{name}={value}" for name, value in [*run._asdict().items()][:7])
    return f"{_MAGIC}{FORMAT} field={run.field} {fields}"


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode()):010d}"


def _columns(run: Run) -> str:
    return ",".join(("index", *KINDS[run.kind].columns, "crc"))


def header(run: Run) -> str:
    return f"{_title(run)} crc={_checksum(_title(run))}\n{_columns(run)}\n"


def line(run: Run, index: int, record: Record) -> str:
    """The checksum covers the title too, so a line is valid in its own run alone."""
    body = f"{index}," + KINDS[run.kind].separator.join(map(str, record))
    return f"{body},{_checksum(f'{_title(run)} {body}')}\n"


def read(path: Path) -> Iterator[tuple[Run, int, Record, str]]:
    """Each sample of a file, with where it stands. An unfinished last line is no sample."""
    try:
        text = path.read_bytes().rstrip(b"\0").decode("utf-8-sig", errors="replace")
    except OSError as error:
        raise StoreError(f"cannot read {path}: {error.strerror}") from error
    *lines, tail = re.split(r"\r\n?|\n", text)
    if not (_OUR_NAME.fullmatch(path.stem) or _MAGIC[2:] in text[:99]):
        return  # somebody's notes, or an editor's lock
    if not lines and _MAGIC.startswith(tail[: len(_MAGIC)]):
        return
    run = _run((lines or [tail])[0], f"{path}, line 1")
    if tail.strip() and not _unfinished(run, tail, len(lines)):
        lines.append(tail)
    if lines[1:2] not in ([], [_columns(run)]):
        raise StoreError(f"{path}, line 2: expected the columns {_columns(run)}; {_DAMAGED}")
    for number, row in enumerate(lines[2:], start=3):
        if not row.strip():
            continue
        where, sample = f"{path}, line {number}", _sample(row)
        if sample is None or line(run, *sample) != row + "\n":
            raise StoreError(f"{where}: damaged or edited, the checksum fails; {_DAMAGED}")
        yield run, *sample, where


def _run(first: str, where: str) -> Run:
    version = re.match(rf"{_MAGIC}(\d{{1,9}})\b", first, re.ASCII)
    if version and int(version[1]) > FORMAT:
        raise StoreError(f"{where}: format {version[1]} is newer than this dacnb; upgrade dacnb")
    title, _, checksum = first.partition(" crc=")
    match = _TITLE.fullmatch(title)
    if not match or checksum != _checksum(title):
        raise StoreError(f"{where}: not the header of a sample file; {_DAMAGED}")
    field, kind, lattice, *numbers = match.groups()
    if field not in (FIELD, "chacha20") or kind not in KINDS or not is_drawing(lattice):
        raise StoreError(f"{where}: {field} {kind} on {lattice} are unknown here; upgrade dacnb")
    return Run(kind, lattice, *map(int, numbers))._replace(field=field)  # type: ignore[arg-type]


def _sample(row: str) -> tuple[int, Record] | None:
    if not re.fullmatch(r"(\d{1,30}[, ]){2,}\d*", row, re.ASCII):
        return None
    index, *record = map(int, re.split("[, ]", row)[:-1])
    return index, tuple(record)


def _unfinished(run: Run, tail: str, lines_before: int) -> bool:
    """Whether a last line without a line end is the start of a valid one, and no more."""
    if lines_before == 1:
        return _columns(run).startswith(tail)
    if tail.count(",") <= len(KINDS[run.kind].columns):
        return re.fullmatch(r"[0-9, ]*", tail) is not None
    sample = _sample(tail)
    return sample is not None and line(run, *sample)[:-2].startswith(tail)
