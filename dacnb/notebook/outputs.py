"""The folder of a run, which holds the files of that run alone."""

import contextlib
import hashlib
import json
from pathlib import Path
from typing import Any

import dacnb
from dacnb.errors import InputError
from dacnb.params import profiles
from dacnb.params.profiles import Profile
from dacnb.samples.files import write


def folder(profile: Profile, root: Path) -> Path:
    """figures/<name>, with a suffix if the parameters are not those that own the name."""
    plain = chosen = root / "figures" / profile.name
    setting = json.loads(json.dumps(profile.setting))
    try:
        if not _owns_name(profile, root, setting):
            chosen = _suffixed(plain, setting)
        elif (earlier := _setting_in(plain)) not in (None, setting):  # the profile was edited
            _set_aside(plain, _suffixed(plain, earlier))
        chosen.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot write to {plain}: {error.strerror}; work in a copy from `dacnb init FOLDER`"
        ) from error
    write(chosen / "parameters.json", _text({"dacnb": dacnb.__version__, **setting}))
    return chosen


def _text(setting: Any) -> str:
    return json.dumps(setting, indent=1) + "\n"


def _suffixed(plain: Path, setting: Any) -> Path:
    return plain.with_name(
        f"{plain.name}-{hashlib.sha256(_text(setting).encode()).hexdigest()[:8]}"
    )


def _setting_in(folder: Path) -> dict[str, Any] | None:
    try:
        found = json.loads((folder / "parameters.json").read_bytes())
        return {key: found[key] for key in found if key != "dacnb"}
    except (OSError, ValueError, TypeError):
        return None


def _set_aside(old: Path, target: Path) -> None:
    """An earlier run moves to the folder that its parameters would get today."""
    target.mkdir(exist_ok=True)
    for file in old.glob("[!.]*"):
        with contextlib.suppress(FileNotFoundError):  # another run is doing the same
            file.replace(target / file.name)


def _owns_name(profile: Profile, root: Path, setting: Any) -> bool:
    """A name belongs to its profile in params/, and failing that to the first run to use it."""
    for suffix in (".yml", ".yaml"):
        with contextlib.suppress(InputError):
            named = Profile.of(profiles.read(root / "params" / f"{profile.name}{suffix}"))
            return named.setting == profile.setting
    claim = root / "figures" / profile.name / "parameters.json"
    claim.parent.mkdir(parents=True, exist_ok=True)
    with contextlib.suppress(FileExistsError), claim.open("xb") as file:
        file.write(_text(setting).encode())
    return _setting_in(claim.parent) == setting
