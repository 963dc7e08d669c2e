"""A user's text stays text: one function for each format in which it could be taken for markup."""

import re

_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"ℓ": r"$\ell$", "ε": r"$\varepsilon$", "<": "$<$", ">": "$>$", "|": "$|$", "±": r"$\pm$"}
)


def latex(text: str) -> str:
    return text.translate(_LATEX)


def latex_around_formulas(text: str) -> str:
    """Like `latex`, except that whatever stands between two dollar signs is left as it is."""
    pieces = re.split(r"(\$[^$]+\$)", text)
    pieces[::2] = map(latex, pieces[::2])
    return "".join(pieces)


def markdown(text: str) -> str:
    return re.sub(r"([|<*$])", r"\\\1", text)


def matplotlib(text: str) -> str:
    return text.replace("$", r"\$")
