"""The folder of the outputs. A save that would change a file first moves the old one to kept/."""

import contextlib
import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from filelock import SoftFileLock, Timeout

import dacnb
from dacnb.errors import InputError
from dacnb.params.profiles import Profile
from dacnb.presentation.wording import listed
from dacnb.samples import files

RECORD = "parameters.json"
KEPT = re.compile(r" What was there before is kept as .*")
"""How `kept_remark` ends a line."""
_LONGEST_SAVE_SECONDS = 10


def folder(profile: Profile, root: Path) -> Path:
    """Return `output_dir`, or else figures/NAME in the project."""
    if profile.output_dir:
        return Path(profile.output_dir).resolve()
    return root / "figures" / profile.name


def write(path: Path, content: bytes, entry: Mapping[str, object] | None = None) -> list[str]:
    """Write a file and its entry in parameters.json. Return the new names of the files it kept."""
    record_path = path.with_name(RECORD)
    with _locked(path.parent), contextlib.ExitStack() as drafts:
        record = _read(record_path)
        entries = {name: old for name, old in _entries(record) if (path.parent / name).exists()}
        earlier_entry = entries.pop(path.name, None)
        if entry is not None:
            entries[path.name] = entry

        moves = {}
        if path.exists() and path.read_bytes() != content:
            moves[path] = _kept_name(path)
            if earlier_entry is not None:
                entries[moves[path]] = earlier_entry
        if record_path.exists() and record.keys() != {"dacnb", "files"}:  # it has more to lose
            moves[record_path] = _kept_name(record_path)

        # Both drafts are whole before anything moves. They take their places in reverse order, so
        # that a file never stands under the entry of another.
        record = {"dacnb": dacnb.__version__, "files": dict(sorted(entries.items()))}
        drafts.enter_context(files.atomic(path)).write_bytes(content)
        drafts.enter_context(files.atomic(record_path)).write_bytes(as_json(record).encode())
        for old, name in moves.items():
            (path.parent / "kept").mkdir(exist_ok=True)
            old.replace(path.parent / name)
    return list(moves.values())


def kept_remark(kept: list[str]) -> str:
    return f" What was there before is kept as {listed(kept)}." if kept else ""


def plain(value: Any) -> Any:
    """Convert any value of a user's into what JSON can hold."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    return value if isinstance(value, str | int | float | None) else without_addresses(str(value))


def without_addresses(text: str) -> str:
    """Remove the memory addresses that Python prints, which differ each time."""
    return re.sub(r" at 0x[0-9a-fA-F]+", "", text)


def as_json(content: object) -> str:
    return json.dumps(plain(content), indent=1) + "\n"


def _kept_name(path: Path) -> str:
    digest = hashlib.sha256(path.read_bytes()).hexdigest()[:12]
    return f"kept/{path.stem}-{digest}{path.suffix}"


def _read(record_path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(record_path.read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}


def _entries(record: dict[str, Any]) -> list[tuple[str, object]]:
    is_ours = "dacnb" in record and isinstance(record.get("files"), dict)
    return list(record["files"].items()) if is_ours else []


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Make processes that share a folder save one at a time."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _lock(folder / ".saving"):
            yield
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"cannot write to {folder}: {cause}; set another output_dir") from error


def _lock(marker: Path) -> contextlib.AbstractContextManager[object]:
    """Use a file as the lock, since some network disks have no other kind."""
    while True:
        holder = _time_of(marker)
        try:
            return SoftFileLock(marker).acquire(_LONGEST_SAVE_SECONDS)
        except Timeout:
            if _time_of(marker) == holder:  # a killed process has left it behind
                marker.unlink(missing_ok=True)


def _time_of(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except FileNotFoundError:
        return None
