"""YAML files, read as their authors meant them."""

import json
import re
from collections.abc import Collection, Hashable
from pathlib import Path
from typing import Any

import charset_normalizer
import yaml

from dacnb.errors import InputError
from dacnb.params import values

MAX_BYTES = 2**20
_PLAIN = "only plain values and lists are read"
_TYPOGRAPHY = re.compile(
    r"""(?P<before>(?:^[^\S\n]*-|^|[\[{,:])[^\S\n]*)  # where a value may start
    (?:(?P<quoted>"(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*')
    | [\u2018\u201c](?P<curly>[^\n]{0,999}?)[\u2019\u201d](?=[^\S\n]*(?:[\]},:\#]|$)))
    | [\t\xa0]""",
    re.VERBOSE | re.MULTILINE,
)
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]


class _Text(yaml.BaseLoader):
    """Reads every value as text, and refuses what a reader of the file could overlook."""

    def compose_node(self, parent: yaml.Node | None, index: yaml.Node | int | None) -> yaml.Node:
        event = self.peek_event()
        if isinstance(event, yaml.AliasEvent) or "python" in (event.tag or ""):
            raise yaml.MarkedYAMLError(problem=_PLAIN, problem_mark=event.start_mark)
        return super().compose_node(parent, index)

    def construct_mapping(
        self, node: yaml.MappingNode, deep: bool = False
    ) -> dict[Hashable, object]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                problem = f"the key {values.shown(key.value)} is repeated"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


class _Typed(yaml.SafeLoader):
    """Reads values as papermill does: with the types of YAML, except that a date stays text."""


_Typed.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)


def load(path: Path, text_keys: Collection[str] | None = None) -> dict[str, Any]:
    """Read a mapping whose values stay text, since YAML would read 010 as 8 and 1e-6 as a word.

    If `text_keys` are given, the values of all other keys have the types of YAML.
    """
    text = _text(path)
    document = _parsed(path, text, _Text)
    if text_keys is None or set(document) <= set(text_keys):
        return document
    typed = _parsed(path, text, _Typed)
    return document | {key: typed.get(key) for key in document if key not in text_keys}


def _parsed(path: Path, text: str, loader: Any) -> dict[str, Any]:
    try:
        documents = [document for document in yaml.load_all(text, loader) if document]
    except yaml.MarkedYAMLError as error:
        where = f"{path}, line {error.problem_mark.line + 1}" if error.problem_mark else path
        raise InputError(f"{where}: {error.problem}; {_form(path)}") from error
    except yaml.YAMLError as error:
        raise InputError(f"{path} is not text; save it as UTF-8") from error
    except RecursionError:
        raise InputError(f"{path} is nested too deeply; {_PLAIN}") from None
    if len(documents) != 1 or not isinstance(documents[0], dict):
        raise InputError(f"{path} is not one set of `key: value` lines; write it as one")
    return documents[0]


def _form(path: Path) -> str:
    if path.suffix.lower() == ".json":
        return "check the commas, quotes and brackets of the JSON"
    return "write `key: value` lines"


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the name") from error
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is larger than 1 MB; it should have a few dozen lines")
    # Rows of numbers do not look like any language, which must not count against a reading.
    text = charset_normalizer.from_bytes(data, cp_isolation=_ENCODINGS, threshold=100).best()
    if text is None:
        raise InputError(f"{path} is not text; save it as UTF-8")
    lines = re.sub(r"\r\n?", "\n", str(text).strip("\ufeff\x1a"))
    return _TYPOGRAPHY.sub(_plain, lines)


def _plain(match: re.Match[str]) -> str:
    """Undo what editors do to spaces, and to the quotes round a value. Quoted text is kept."""
    if match["before"] is None:
        return " "
    value = match["quoted"] or json.dumps(match["curly"], ensure_ascii=False)
    return re.sub("[\t\xa0]", " ", match["before"]) + value
