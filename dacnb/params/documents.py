"""YAML files, read as their authors meant them."""

import codecs
from pathlib import Path
from typing import Any

import yaml

from dacnb.errors import InputError
from dacnb.params import values

MAX_BYTES = 2**20
_PLAIN = "only plain values and lists are read"


class _Text(yaml.BaseLoader):
    """Reads every value as text, and refuses what a reader of the file could overlook."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.peek_event()
        if isinstance(event, yaml.AliasEvent) or "python" in (event.tag or ""):
            raise yaml.MarkedYAMLError(problem=_PLAIN, problem_mark=event.start_mark)
        if index is None and isinstance(parent, yaml.MappingNode):
            word = getattr(event, "value", None)
            if any(key.value == word for key, _ in parent.value):
                problem = f"the key {values.shown(word)} is repeated"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=event.start_mark)
        return super().compose_node(parent, index)


def load(path: Path) -> dict[str, Any]:
    """A mapping whose values stay text, since YAML would read 010 as 8 and 1e-6 as a word."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the name") from error
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is larger than 1 MB; it should have a few dozen lines")
    try:
        documents = list(yaml.load_all(_decoded(data, path), _Text))
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        where = f"{path}, line {mark.line + 1}" if mark else path
        raise InputError(f"{where}: {problem or 'not text'}; write `key: value` lines") from error
    except RecursionError:
        raise InputError(f"{path} is nested too deeply; {_PLAIN}") from None
    documents = [document for document in documents if document]
    if len(documents) != 1 or not isinstance(documents[0], dict):
        raise InputError(f"{path} is not one set of `key: value` lines; write it as one")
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
