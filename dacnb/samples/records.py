"""The text of a sample file: a header that names the run, then one checked line per sample.

docs/store.md specifies the format.
"""

import functools
import re
import zlib
from pathlib import Path
from typing import NamedTuple

from dacnb.errors import StoreError
from dacnb.lattices import grid
from dacnb.run import CHACHA20, PHILOX, Record, Run
from dacnb.samples.kinds import KINDS

FORMAT = 1
_MAGIC = "# dacnb format="
_TITLE = re.compile(
    rf"{_MAGIC}{FORMAT} field=(?P<field>\w+) kind=(?P<kind>\w+) lattice=(?P<lattice>\w+) "
    r"P=(?:(?P<P_from>\d{1,10}),)?(?P<P>\d{1,10}) L=(?P<L>\d{1,10}) ell=(?P<ell>\d{1,10}) "
    r"seed=(?P<seed>\d{1,20}) level=(?P<level>\d{1,10})",
    re.ASCII,
)
_OUR_NAME = re.compile(r"[0-9a-f]{16}")
_DAMAGED = "move the file out of the store, and its samples are computed again"


class File(NamedTuple):
    run: Run
    rows: list[tuple[int, Record, int]]
    """For each sample: its index, its record, and the number of its line."""


@functools.lru_cache(maxsize=64)
def _title(run: Run) -> str:
    fields = " ".join(f"{name}={value}" for name, value in run.title_fields.items())
    return f"{_MAGIC}{FORMAT} {fields}"


def checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode()):010d}"


def _columns(run: Run) -> str:
    return ",".join(("index", *KINDS[run.kind].columns, "crc"))


def header(run: Run) -> str:
    return f"{_title(run)} crc={checksum(_title(run))}\n{_columns(run)}\n"


def line(run: Run, index: int, record: Record) -> str:
    """The checksum covers the title too, so a line is valid in its own run alone."""
    body = f"{index}," + KINDS[run.kind].separator.join(map(str, record))
    return f"{body},{checksum(f'{_title(run)} {body}')}\n"


def read(path: Path) -> File | None:
    """The samples of a file, if it is a file of samples. An unfinished last line is no sample."""
    try:
        text = path.read_bytes().rstrip(b"\0").decode("utf-8-sig", errors="replace")
    except OSError as error:
        raise StoreError(f"cannot read {path}: {error.strerror}") from error
    if not (_OUR_NAME.fullmatch(path.stem) or _MAGIC[2:] in text[:99]):
        return None  # somebody's notes, or an editor's lock

    *finished, last = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if not finished and _MAGIC.startswith(last[: len(_MAGIC)]):
        return None  # the writer stopped within the title
    run = _run(finished[0] if finished else last, f"{path}, line 1")
    lines = [(number, text) for number, text in enumerate(finished[1:], start=2) if text.strip()]
    if last.strip() and not _is_unfinished(run, last, is_columns=not lines):
        lines.append((len(finished) + 1, last))

    for number, columns in lines[:1]:
        if columns != _columns(run):
            expected = f"expected the columns {_columns(run)}"
            raise StoreError(f"{path}, line {number}: {expected}; {_DAMAGED}")
    rows = []
    start = zlib.crc32(f"{_title(run)} ".encode())
    for number, text in lines[1:]:
        body, _, stated = text.rpartition(",")
        if stated != f"{zlib.crc32(body.encode(), start):010d}":
            cause = "damaged or edited, the checksum fails"
            raise StoreError(f"{path}, line {number}: {cause}; {_DAMAGED}")
        index, _, record = body.partition(",")
        rows.append((int(index), _record(record), number))
    return File(run, rows)


@functools.lru_cache(maxsize=64)
def _record(text: str) -> Record:
    """The cache serves the walks, which have only a few different records."""
    return tuple(map(int, text.replace(" ", ",").split(",")))


def _run(first_line: str, where: str) -> Run:
    version = re.match(rf"{_MAGIC}(\d{{1,9}})\b", first_line, re.ASCII)
    if version and int(version[1]) > FORMAT:
        raise StoreError(f"{where}: format {version[1]} is newer than this dacnb; upgrade dacnb")
    title, _, stated = first_line.partition(" crc=")
    match = _TITLE.fullmatch(title)
    if not match or stated != checksum(title):
        raise StoreError(f"{where}: not the header of a sample file; {_DAMAGED}")
    field, kind, lattice = match["field"], match["kind"], match["lattice"]
    if field not in (PHILOX, CHACHA20) or kind not in KINDS or not grid.is_key(lattice):
        raise StoreError(f"{where}: {field} {kind} on {lattice} are unknown here; upgrade dacnb")

    P, L, ell, seed, level = (int(match[name]) for name in ("P", "L", "ell", "seed", "level"))
    run = Run(kind=kind, key=lattice, P=P, L=L, ell=ell, seed=seed, field=field)
    if match["P_from"]:
        run = run._replace(P_from=int(match["P_from"]))
    if kind in ("sums", "paired"):
        return run._replace(batch_size=level)
    return run._replace(level=level)


def _is_unfinished(run: Run, text: str, is_columns: bool) -> bool:
    """Whether a last line without a line end is the start of a valid one, and no more."""
    if is_columns:
        return _columns(run).startswith(text)
    if not re.fullmatch(r"[0-9, ]*", text):
        return False
    if text.count(",") <= len(KINDS[run.kind].columns):
        return True
    body, _, begun = text.rpartition(",")
    return checksum(f"{_title(run)} {body}")[:-1].startswith(begun)
