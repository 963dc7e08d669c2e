"""Where a project's files are, and how a new project gets them."""

import os
import re
from pathlib import Path

from dacnb.errors import InputError
from dacnb.params import values
from dacnb.params.profiles import Profile
from dacnb.samples.files import atomic
from dacnb.samples.runner import Runner
from dacnb.samples.store import Store, shipped

_HANDED_OUT = "notebooks/*.*", "params/*.*", "plans/*.*", "docs/*.md", "figures/*.html", "*.cff"
_LINK_OUT_OF_THE_MANUAL = re.compile(r"\[([^]]*)\]\(\.\./([^)#]*)[^)]*\)")


def is_project(folder: Path) -> bool:
    return (folder / "notebooks").is_dir() and (folder / "params").is_dir()


def nearest() -> Path | None:
    """The project at or above the working directory, if there is one."""
    return next(filter(is_project, (Path.cwd(), *Path.cwd().parents)), None)


def find(named: object = None) -> Path:
    """The named project, or else the nearest."""
    start = values.path("project", named)
    if (folder := start or nearest()) and is_project(folder):
        return folder.resolve()
    raise InputError(
        f"no project (a folder with notebooks/ and params/) at {start or 'or above this folder'}; "
        "make one with `dacnb init FOLDER` and work there, or set the parameter `project` or "
        "`output_dir`"
    )


def _finished(root: Path) -> tuple[Path, ...]:
    """Return the folders of finished studies: the project's own, and the installed one."""
    return tuple(dict.fromkeys(folder / "samples" for folder in (root, shipped())))


def samples(root: Path) -> Store:
    """Return the store of a project's studies, which also reads the installed samples."""
    return Store(root / "samples", _finished(root))


def all_stores(root: Path) -> list[Path]:
    return [*_finished(root), root / "store"]


def runner(profile: Profile, root: Path | None) -> Runner:
    """A relative store lies in the project, or without one in the working directory."""
    named = values.path("store", profile.store)
    folder = (root or Path.cwd()) / named if named else None
    return Runner(
        store=Store(folder, _finished(root or shipped()) if profile.shipped else ()),
        workers=profile.workers,
        scheduler=profile.scheduler,
        max_minutes=profile.max_minutes,
    )


def init(target: Path) -> tuple[int, int]:
    """Copy what is not there yet. The result counts the files copied and those left alone."""
    found = (file for pattern in _HANDED_OUT for file in shipped().glob(pattern))
    names = {file.relative_to(shipped()).as_posix() for file in found if file.name[0] != "."}
    new = [name for name in names if not os.path.lexists(target / name)]  # a dead link counts

    def unless_dead(link: re.Match[str]) -> str:
        words, destination = link.groups()
        return link[0] if destination in names else words

    for name in sorted(new):
        content = (shipped() / name).read_bytes()
        if name.startswith("docs/"):  # a link to what only the repository has becomes plain text
            content = _LINK_OUT_OF_THE_MANUAL.sub(unless_dead, content.decode()).encode()
        with atomic(target / name) as draft:
            draft.write_bytes(content)
    return len(new), len(names) - len(new)
