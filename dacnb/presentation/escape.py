"""Escape a user's text, for each format in which it could be taken for markup."""

import re
from collections.abc import Callable

from pylatexenc.latexencode import RULE_DICT, UnicodeToLatexConversionRule, UnicodeToLatexEncoder

_OUR_SIGNS = {'"': r"\texttt{\char34}", "`": r"\texttt{\char18}", "|": "$|$", "±": r"$\pm$"}
"""Plain LaTeX would print the first three as other signs."""
_OUR_RULE = UnicodeToLatexConversionRule(RULE_DICT, str.maketrans(_OUR_SIGNS))
_ENCODER = UnicodeToLatexEncoder(
    conversion_rules=[_OUR_RULE, "defaults"], unknown_char_warning=False
)
_MARKDOWN = re.compile(
    r"""[\\$`*<>&|~]
    | (?<![^\W_])_ | _(?![^\W_])  # within a word it is no emphasis
    | \](?=[(\[:])                # a link
    | ^[-+#](?=\#*(?:\s|$))       # a list or a heading
    | ^\d+[.)](?=\s|$)            # a numbered list
    """,
    re.VERBOSE,
)
_FORMULA = re.compile(
    r"""( (?<!\\)\$
    (?!\d[^$]*\$\d)                            # not two prices, as in $5-$6
    (?: [^\s$] (?:[^$\n]*[^\s$])? | \ [^$\n]*\ )  # no space at just one end, as in 5$ or 6$
    (?<!\\)\$ )""",
    re.VERBOSE,
)
_SIGNS_IN_MARKDOWN_FORMULAS = str.maketrans({"|": r"\vert ", "<": r"\lt ", ">": r"\gt "})
_NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?")


def latex(text: str) -> str:
    """Escape text for LaTeX. A character that pylatexenc does not know stays as it is."""
    encoded = _ENCODER.unicode_to_latex(text)
    return re.sub(r"([-'])(?=\1)", r"\1{}", encoded)  # or two of them would make one sign


def latex_around_formulas(text: str) -> str:
    """Escape text for LaTeX, and keep the formulas between its dollar signs."""

    def formula(source: str) -> str:
        source = re.sub(r"(?<!\\)[%#]", r"\\\g<0>", source)
        return re.sub(r"[^\x00-\x7f]+", lambda letters: rf"\mbox{{{latex(letters[0])}}}", source)

    return _around_formulas(text, latex, formula)


def markdown_around_formulas(text: str) -> str:
    """Escape text for one line of Markdown, and keep the formulas between its dollar signs."""
    escaped = _around_formulas(text, markdown, lambda x: x.translate(_SIGNS_IN_MARKDOWN_FORMULAS))
    return "<br>".join(escaped.splitlines())


def _around_formulas(text: str, prose: Callable[[str], str], formula: Callable[[str], str]) -> str:
    pieces = _FORMULA.split(text)
    pieces[::2] = [prose(piece.replace(r"\$", "$")) for piece in pieces[::2]]
    pieces[1::2] = map(formula, pieces[1::2])
    return "".join(pieces)


def markdown(text: str) -> str:
    """Escape text for Markdown, and for the HTML that it lets through."""

    def entity(sign: re.Match[str]) -> str:
        code = f"{sign[0][:-1]}&#{ord(sign[0][-1])};"
        # MathJax reads the finished page, but joins no formula across elements.
        return f"<span>{code}</span>" if sign[0] in "$\\" else code

    return _MARKDOWN.sub(entity, text)


def dollars(text: str) -> str:
    """Escape text for a plot or a caption, where dollar signs would enclose a formula."""
    return text.replace("$", r"\$")


def csv(text: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would take for a formula."""
    bare = text.strip()
    is_formula = bare.startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(bare)
    return f"'{text}" if is_formula else text
