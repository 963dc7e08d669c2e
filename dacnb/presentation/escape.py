"""Escape a user's text, for each format in which it could be taken for markup."""

import re
import unicodedata
from collections.abc import Callable

from pylatexenc.latexencode import unicode_to_latex

_LATEX_SIGNS = {sign: "\\" + sign for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': r"\texttt{\char34}",
    "`": r"\texttt{\char18}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "±": r"$\pm$",
    "ℓ": r"$\ell$",
    "ε": r"$\varepsilon$",
}
# Latin and Greek letters, dashes and quotes, except those that need a package or another font.
_LATEX_LETTERS = re.compile(
    "(?![×÷ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų\u017f\u03a2\u03aa-\u03b0])"
    "[\xc0-\u017f\u0391-\u03c9\u2013\u2014\u2018\u2019\u201c\u201d]"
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
    """Escape text for plain pdfLaTeX. What that cannot set loses its accent, or becomes a code."""
    encoded = "".join(map(_latex_character, unicodedata.normalize("NFC", text)))
    return re.sub(r"-(?=-)", "-{}", encoded)  # or two hyphens would make a dash


def _latex_character(character: str) -> str:
    if character in _LATEX_SIGNS:
        return _LATEX_SIGNS[character]
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    if _LATEX_LETTERS.fullmatch(character):
        return unicode_to_latex(character, replacement_latex_protection="braces-all")
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return plain if plain.isalnum() else f"[U+{ord(character):04X}]"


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


def undo_markdown(text: str) -> str:
    """Turn what `markdown` has escaped back into the text of a caption."""

    def character(entity: re.Match[str]) -> str:
        return dollars(chr(int(entity[1] or entity[2])))

    return re.sub(r"<span>&#(\d\d);</span>|&#(\d\d\d?);", character, text)


def dollars(text: str) -> str:
    """Escape text for a plot or a caption, where dollar signs would enclose a formula."""
    return text.replace("$", r"\$")


def csv(text: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would take for a formula."""
    is_formula = text.startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text
