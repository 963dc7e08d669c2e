"""Numbers, flags, lists and paths, read as people type them."""

import contextlib
import difflib
import os
import re
import reprlib
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from dacnb.errors import InputError

_OTHER_NAMES = {"p": "p_values", "epsilon": "eps", "l": "L", "margin": "ell", "samples": "n"}
"""Other names that people try for some parameters."""
_VARIABLE = re.compile(r"\$(\$|\w+|\{\w+\})")
_FLAGS = dict.fromkeys(("true", "yes", "on", "1"), True)
_FLAGS |= dict.fromkeys(("false", "no", "off", "0"), False)


def shown(value: object) -> str:
    """A value for a one-line message."""
    return " ".join(reprlib.repr(value).split())


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Write the advice that ends a message about an unknown word."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.5)
    if close:
        return f"did you mean {by_lower_case[close[0]]}?"
    return f"choose from {', '.join(by_lower_case.values())}"


def check_keys(keys: Iterable[str], known: Collection[str], noun: str = "parameter") -> None:
    for key in keys:
        if key not in known:
            way_out = suggestion(_OTHER_NAMES.get(key.lower(), key), known)
            raise InputError(f"unknown {noun} {shown(key)}; {way_out}")


def word(name: str, value: object, *words: str) -> str | None:
    """Return which of the words was typed, or None if the value is meant as numbers."""
    if not isinstance(value, str):
        return None
    typed = unicodedata.normalize("NFKC", value).strip().lower()
    if typed in words:
        return typed
    if typed[:1].isalpha() and typed not in ("nan", "inf"):
        choices = " or ".join(words)
        raise InputError(f"{name} = {shown(value)} is unknown; give a number, or {choices}")
    return None


def choice(name: str, value: object, choices: Sequence[str]) -> str:
    if value not in choices:
        raise InputError(f"{name} = {shown(value)} is unknown; write {' or '.join(choices)}")
    return str(value)


def is_none(value: object) -> bool:
    words = ("", "none", "null", "~")
    return value is None or (isinstance(value, str) and value.strip().lower() in words)


def _decimal(name: str, value: object, like: str = "0.25 or 1e-6") -> Decimal:
    """Read a number exactly. Going through text keeps float32(0.1) at 0.1, and 010 at ten."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.ravel()[0]
    if isinstance(value, Fraction):
        value = Decimal(value.numerator) / value.denominator
    if type(value) is int:
        return Decimal(value)
    text = str(value) if isinstance(value, str | float | Decimal | np.number) else ""
    try:
        exact = Decimal(text.replace("\N{MINUS SIGN}", "-"))
    except InvalidOperation:
        way_out = f"write it like {like}"
        if "," in text:
            way_out = "write one number, with a decimal point and no comma"
        raise InputError(f"{name} = {shown(value)} is not a number; {way_out}") from None
    if not exact.is_finite():
        raise InputError(f"{name} = {text} is not a finite number; give one")
    return exact


def number(name: str, value: object) -> float:
    return float(_decimal(name, value)) + 0.0  # no negative zero


def share(name: str, value: object) -> float:
    """A probability that may be 0 or 1."""
    chance = number(name, value)
    rounded = round(chance, 12) + 0.0  # 0.3 - 3 * 0.1 is 0 but for rounding
    if not 0 <= rounded <= 1:
        raise InputError(f"{name} = {chance:.15g} is not a probability; use 0 to 1")
    return rounded if rounded == 0 or chance > 1 else chance


def probability(name: str, value: object) -> float:
    exact = _decimal(name, value)
    if not 0 < exact < 1:
        raise InputError(f"{name} = {exact:g} is out of range; it must be above 0 and below 1")
    if not 1e-300 <= float(exact) < 1:
        raise InputError(f"{name} = {exact:g} is too close to 0 or 1; use 1e-300 to 0.999999")
    return float(exact)


def integer(name: str, value: object, least: int, most: int) -> int:
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", value.strip()):
        raise InputError(f"{name} = {value.strip()} is ambiguous; write it without the point")
    exact = _decimal(name, value, like="8 or 8000")
    if not least <= exact <= most:
        raise InputError(f"{name} = {exact:.25g} is out of range; use {least} to {most}")
    if exact != exact.to_integral_value():
        raise InputError(f"{name} = {exact:.25g} is not a whole number; round it")
    return int(exact)


def is_off(value: object) -> bool:
    """Return whether None or "no" was given in place of a folder or an address."""
    said = str(value).strip().lower() if isinstance(value, str | bool | np.bool_) else ""
    return is_none(value) or said in ("false", "no", "off")


def is_list(value: object) -> bool:
    """Whether there are several values, or one in brackets."""
    if isinstance(value, str):
        return value.strip().startswith("[")
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def flag(name: str, value: object) -> bool:
    word = str(value).strip().lower() if isinstance(value, str | int | np.bool_) else ""
    if word not in _FLAGS:
        raise InputError(f"{name} = {shown(value)} is not a flag; write true or false")
    return _FLAGS[word]


def items(name: str, value: Any, most: int = 1000) -> list[Any]:
    """A list, from a sequence, one value, or text such as '[0.1, 0.2]' or 'Z2 H'."""
    if isinstance(value, str):
        value = re.findall(r"[^\s,;'\"]+", value.strip().strip("[]()"))
    if not isinstance(value, list | tuple | set | range) and np.ndim(value) == 0:
        value = [value]
    if not 1 <= len(value) <= most:
        raise InputError(f"{name} has {len(value)} entries; give 1 to {most}")
    return list(value)


def literal(typed: str) -> object:
    """Read a value as `papermill -p` does: True, False, None, a number, or else text."""
    for kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(typed)
    return {"True": True, "False": False, "None": None}.get(typed, typed)


def path(name: str, value: object) -> Path | None:
    """Read a path. In text, $NAME and ${NAME} are variables, and $$ is a dollar sign."""
    if is_none(value):
        return None
    if type(value) in (int, float):  # papermill makes a number of a name such as 0.1
        value = str(value)
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise InputError(f"{name} = {shown(value)} is not a path; give a folder's name, in quotes")

    def expanded(match: re.Match[str]) -> str:
        variable = match[0].strip("${}")
        if variable and not os.environ.get(variable):
            raise InputError(f"{name} has the variable {match[0]}, which is not set; set it")
        return os.environ[variable] if variable else "$"

    if isinstance(value, str):
        value = _VARIABLE.sub(expanded, value)
    return Path(os.path.expanduser(value))  # noqa: PTH111 (Path's version raises on ~nobody)


def path_as_text(folder: Path) -> str:
    return str(folder).replace("$", "$$")
