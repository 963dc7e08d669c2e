"""The record of a design: what was decided for a question before its samples were drawn.

With the record beside them, stored samples are found again even if a later version would choose
other boxes. docs/store.md specifies the format.
"""

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dacnb.errors import StoreError
from dacnb.samples.records import FORMAT, checksum

FOLDER = "designs"
Design = Any
"""Numbers, in lists and dicts. Each method knows the form of its own."""
Setting = Mapping[str, object]
"""The method and the arguments that a design is for."""


def path_of(setting: Setting) -> Path:
    digest = hashlib.sha256(json.dumps(setting, sort_keys=True).encode()).hexdigest()[:16]
    return Path(FOLDER, f"{setting['method']}_{digest}.json")


def is_record(path: Path) -> bool:
    """Return whether a file has a name that `path_of` could give."""
    return path.parent.name == FOLDER and bool(
        re.fullmatch(r"[a-z]+_[0-9a-f]{16}\.json", path.name)
    )


def text(setting: Setting, design: Design) -> str:
    content = {"format": FORMAT, "setting": setting, "design": design}
    return json.dumps(content | {"crc": checksum(json.dumps(content))}) + "\n"


def read(path: Path) -> Design:
    """An edited design could void a confidence statement, so it is refused like a sample."""
    try:
        content = json.loads(path.read_bytes())
        if (version := content["format"]) > FORMAT:
            raise StoreError(f"{path}: format {version} is newer than this dacnb; upgrade dacnb")
        is_intact = json.loads(text(content["setting"], content["design"])) == content
        if is_intact and path_of(content["setting"]).name == path.name:
            return content["design"]
    except OSError as error:
        raise StoreError(f"cannot read {path}: {error.strerror}") from error
    except (ValueError, KeyError, TypeError):
        pass
    raise StoreError(
        f"{path}: damaged or edited, the checksum fails; move the file out of the store, and its "
        "design is derived again"
    )
