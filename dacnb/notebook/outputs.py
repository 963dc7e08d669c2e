"""The folder of a run, and files that appear in it whole or not at all."""

import contextlib
import hashlib
import json
import secrets
from collections.abc import Iterator
from pathlib import Path

from dacnb.errors import InputError
from dacnb.params import profiles
from dacnb.params.profiles import Profile


@contextlib.contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yields a hidden name beside `path`, and renames it if all goes well."""
    draft = path.with_name(f".{secrets.token_hex(4)}-{path.name}")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write(path: Path, text: str) -> None:
    with atomic(path) as draft:
        draft.write_bytes(text.encode())


def folder(profile: Profile, root: Path) -> Path:
    """figures/<name>, with a suffix if the parameters are not those that own the name."""
    setting = json.dumps(profile.setting, indent=1) + "\n"
    plain = root / "figures" / profile.name
    try:
        chosen = plain
        if not _owns_name(profile, root, setting):
            digest = hashlib.sha256(setting.encode()).hexdigest()[:8]
            chosen = plain.with_name(f"{plain.name}-{digest}")
        chosen.mkdir(parents=True, exist_ok=True)
        write(chosen / "parameters.json", setting)
    except OSError as error:
        raise InputError(
            f"cannot write to {plain}: {error.strerror}; work in a copy from `dacnb init FOLDER`"
        ) from error
    return chosen


def _owns_name(profile: Profile, root: Path, setting: str) -> bool:
    """A name belongs to its profile in params/, and failing that to the first run to use it."""
    for suffix in (".yml", ".yaml"):
        with contextlib.suppress(InputError):
            named = Profile.of(profiles.read(root / "params" / f"{profile.name}{suffix}"))
            return named.setting == profile.setting
    claim = root / "figures" / profile.name / "parameters.json"
    claim.parent.mkdir(parents=True, exist_ok=True)
    with contextlib.suppress(FileExistsError), claim.open("xb") as file:
        file.write(setting.encode())
    return claim.read_bytes() == setting.encode()
