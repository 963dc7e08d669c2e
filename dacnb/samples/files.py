"""Files that appear whole or not at all."""

import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

from dacnb.errors import Refusal


@contextlib.contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """Yield a hidden name beside `path`. Whatever has that name at the end is removed."""
    draft = path.with_name(f".{secrets.token_hex(8)}.draft")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
    except OSError as error:
        cause = error.strerror or error
        raise Refusal(f"cannot write {path}: {cause}; fix that, and run again") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


@contextlib.contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a draft, which replaces the file if all goes well. A link to it stays a link."""
    target = Path(os.path.realpath(path))
    with draft_of(target) as draft:
        yield draft
        draft.replace(target)
