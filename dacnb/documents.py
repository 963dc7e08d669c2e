"""YAML files, read as their authors meant them."""

import codecs
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from dacnb import values
from dacnb.errors import InputError

MAX_BYTES = 2**20
_MAX_DEPTH = 8


def load(path: Path) -> dict[str, Any]:
    """A mapping whose values stay text, since YAML would read 010 as 8 and 1e-6 as a word."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the name") from error
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is larger than 1 MB; a profile has a dozen lines")
    try:
        events = yaml.parse(_decoded(data, path), yaml.SafeLoader)
        documents = [
            _value(next(events), events, path)
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        where = f"{path}, line {mark.line + 1}" if mark else path
        raise InputError(f"{where}: {problem or 'not text'}; write `key: value` lines") from error
    documents = [document for document in documents if document]
    if len(documents) != 1 or not isinstance(documents[0], dict):
        raise InputError(f"{path} is not one set of `key: value` lines; see params/quick.yml")
    return documents[0]


def _decoded(data: bytes, path: Path) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:2]:
        encodings = ["utf-16-le" if data[0] else "utf-16-be"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            return data.decode(encoding).translate(_TYPOGRAPHY)
        except UnicodeDecodeError:
            continue
    raise InputError(f"{path} is not text; save it as UTF-8")


_TYPOGRAPHY = str.maketrans("\t\xa0\u2018\u2019\u201c\u201d", "  ''\"\"", "\ufeff\x1a")
"""What editors put in place of spaces and quotes."""


def _value(event: yaml.Event, events: Iterator[yaml.Event], path: Path, depth: int = 0) -> Any:
    tag = getattr(event, "tag", None) or ""
    if isinstance(event, yaml.AliasEvent) or "python" in tag or depth > _MAX_DEPTH:
        raise _refusal(path, event, "only plain values and lists are read; write the value out")
    if isinstance(event, yaml.ScalarEvent):
        return event.value
    starts = itertools.takewhile(lambda e: not isinstance(e, yaml.CollectionEndEvent), events)
    children = [(start, _value(start, events, path, depth + 1)) for start in starts]
    if isinstance(event, yaml.SequenceStartEvent):
        return [value for _, value in children]
    mapping: dict[str, Any] = {}
    for (start, key), (_, value) in zip(children[::2], children[1::2], strict=True):
        if str(key) in mapping:
            raise _refusal(path, start, f"the key {values.shown(key)} is repeated; keep one")
        mapping[str(key)] = value
    return mapping


def _refusal(path: Path, event: Any, message: str) -> InputError:
    return InputError(f"{path}, line {event.start_mark.line + 1}: {message}")
