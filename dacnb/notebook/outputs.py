"""The folder of the outputs. A save that would change a file first copies the old one to kept/.

Every file is drafted beside its place and then renamed, so it is whole under its own name whenever
a save stops. All drafts are written before the first takes its place, so a full disk costs nothing.
"""

import contextlib
import errno
import hashlib
import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from filelock import AcquireReturnProxy, BaseFileLock, FileLock, SoftFileLock, Timeout

from dacnb.errors import InputError
from dacnb.notebook import record
from dacnb.notebook.record import NAME
from dacnb.params import values
from dacnb.params.profiles import Profile
from dacnb.presentation.wording import listed
from dacnb.samples.files import atomic, draft_of
from dacnb.status import progress, say


def folder(profile: Profile, root: Path) -> Path:
    """Return `output_dir`, or else figures/NAME in the project."""
    named = values.path("output_dir", profile.output_dir)
    return named.resolve() if named else root / "figures" / profile.name


def place(scratch: Path, folder: Path, entry: Mapping[str, object] | None = None) -> list[str]:
    """Copy the files of `scratch` into a folder, each with this entry. Return their names."""
    names = sorted(x.relative_to(scratch).as_posix() for x in scratch.rglob("*") if x.is_file())
    if not names or NAME in names:
        raise InputError(f"write one file at least to the given path, and none called {NAME}")
    entries = {} if entry is None else dict.fromkeys(names, entry)

    def differing() -> list[str]:
        return [name for name in names if not _are_equal(scratch / name, folder / name)]

    if not differing() and record.has(folder, entries):
        return names
    with draft_of(folder / names[0]) as probe:
        probe.touch()  # on Windows, a lock that cannot be written looks like one that is held
        with _lock(folder):
            kept = _replace(scratch, folder, differing(), entries)
    if kept:
        say(f"What was there before is kept as {listed(kept)}.")
    return names


def _replace(scratch: Path, folder: Path, new: list[str], entries: record.Entries) -> list[str]:
    """Put the new files in their places, and return the names under which old ones are kept."""
    known, is_edited = record.read(folder)
    old = [name for name in new if (folder / name).exists()]
    kept = {name: _kept_name(folder, name) for name in old + ([NAME] if is_edited else [])}
    known = {kept.get(name, name): entry for name, entry in known.items()}

    # The drafts take their places in the reverse of this order. While files are being replaced,
    # the record has no entry for them, so that none ever stands under the entry of another.
    with contextlib.ExitStack() as drafts:

        def draft(name: str) -> Path:
            return drafts.enter_context(atomic(folder / name))

        draft(NAME).write_bytes(record.text(known | entries))
        for name in new:
            shutil.copyfile(scratch / name, draft(name))
        if old:
            draft(NAME).write_bytes(record.text(known))
        for name in kept:
            shutil.copyfile(folder / name, draft(kept[name]))
    return list(kept.values())


def _are_equal(one: Path, other: Path) -> bool:
    return other.is_file() and one.read_bytes() == other.read_bytes()


def _kept_name(folder: Path, name: str) -> str:
    """Name a kept file after its content. If the user has edited that one, take a longer name."""
    old = folder / name
    digest = hashlib.sha256(old.read_bytes()).hexdigest()[:12]
    kept = folder / "kept" / Path(name).with_stem(f"{old.stem}-{digest}")
    while os.path.lexists(kept) and not _are_equal(old, kept):
        kept = kept.with_stem(f"{kept.stem}+")
    return kept.relative_to(folder).as_posix()


def _lock(folder: Path) -> AcquireReturnProxy:
    """Make processes that share a folder save one at a time, however long one of them pauses."""
    try:
        return _wait_for(FileLock(folder / ".saving", mode=0o666, fallback_to_soft=False))
    except OSError as error:
        if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP):
            raise
    # This disk has no locks. A marker then names its holder, and is taken only from a dead one.
    return _wait_for(SoftFileLock(folder / ".saving-by"))


def _wait_for(lock: BaseFileLock) -> AcquireReturnProxy:
    with progress(f"waiting for the process that holds {lock.lock_file}") as bar:
        while True:
            with contextlib.suppress(Timeout):
                return lock.acquire(timeout=1)
            bar.update()
