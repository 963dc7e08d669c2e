"""The book: the README, the notebooks with the outputs that they hold, and the manual."""

import json
import re
import shutil
import unicodedata
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from sphinx import addnodes
from sphinx.search.en import SearchEnglish

import dacnb

project, release, author = "dacnb", dacnb.__version__, "The dacnb contributors"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
# Laid out like parameters, several attributes may share a line, and no name becomes a link.
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
html_theme, html_title = "furo", "dacnb"
html_static_path, html_css_files = ["book.css"], ["book.css"]
html_search_language = "en_with_numbers"
html_math_renderer = "mathml"
html_show_copyright = html_copy_source = False
html_show_search_summary = False  # from a disk, a browser will not read the pages for excerpts

CONTENTS = {
    "Notebooks": ["notebooks/*"],
    "Using it": [
        f"docs/{page}"
        for page in ("notebooks", "recipes", "teaching", "api", "lattices", "studies", "glossary")
    ],
    "Checking it": [
        f"docs/{page}"
        for page in ("result", "method", "comparison", "store", "performance", "references")
    ],
    "Reference": ["docs/reference"],
    "Project": ["figures/README", "CHANGELOG", "CONTRIBUTING", "dacnb/paper/data/README"],
}
# Only these pages, so that a stray note in the repository cannot break the book.
include_patterns = ["README.md", "notebooks/[0-9]*.ipynb", "notebooks/template.ipynb"]
include_patterns += [f"{page}.md" for pages in list(CONTENTS.values())[1:] for page in pages]
PAGE = "figures/explorer.html"
SCRIPTS = re.compile(r"((?<=\b[rp])_c\b|\^\([^()]*\)|\^[-−]?\w+)")
UNSPACED = re.compile(r"(\\iff\b|(?<= ):(?= )|\\(?:log|coth)(?= ))")
"""The converter to MathML sets these without the space that LaTeX gives them."""
WIDGET = "application/vnd.jupyter.widget-view+json"


class Search(SearchEnglish):
    """A number such as 0.8639 is one word, and accents do not count."""

    lang = "en_with_numbers"
    js_splitter_code = r"""
var splitQuery = (query) =>
  query.normalize("NFD").replace(/\p{M}/gu, "").match(/\d+\.\d+|[\p{L}\p{N}_]+/gu) ?? [];
"""

    def split(self, text):
        letters = (x for x in unicodedata.normalize("NFD", text) if not unicodedata.combining(x))
        return re.findall(r"\d+\.\d+|\w+", "".join(letters))


def link(name):
    """Make a public name lead to its entry in the reference."""
    return f"{{py:obj}}`~dacnb.{name[1]}`" if name[1] in dacnb.__all__ else name[0]


def prepare(app, name, source):
    """The front page gets the navigation, and each picture the alt text from its notebook."""
    if name == root_doc:
        for caption, pages in CONTENTS.items():
            lines = "```{toctree}", ":hidden:", ":glob:", f":caption: {caption}", *pages, "```"
            source[0] += "\n" + "\n".join(lines) + "\n"
    elif name == "docs/api":
        source[0] = re.sub(r"`(\w+)`", link, source[0])
    elif name == "docs/teaching":
        # Sphinx would make a download of the page, and lose the setting in its address.
        source[0] = re.sub(rf"\[(.*?)\]\((\.\./{PAGE}#.*?)\)", r'<a href="\2">\1</a>', source[0])
    elif name.startswith("notebooks/"):
        notebook = json.loads(source[0])
        # A saved widget would make the page load its scripts from the network.
        notebook["metadata"].pop("widgets", None)
        for cell in notebook["cells"]:
            if "parameters" in cell["metadata"].get("tags", ()):
                cell["metadata"]["mystnb"] = {
                    "code_prompt_show": "Show the parameters",
                    "code_prompt_hide": "Hide the parameters",
                }
            for output in cell.get("outputs", ()):
                output.get("data", {}).pop(WIDGET, None)
                if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                    cell["metadata"]["mystnb"] = {"image": {"alt": alt}}
        source[0] = json.dumps(notebook)


def typeset(app, doctree, name):
    """The manual is plain text, in which r_c and 2^32 are on one line, and <= is two signs."""
    as_typed = nodes.literal, nodes.FixedTextElement, nodes.math, nodes.raw
    if name == "docs/reference":  # there, p_c is also the name of an attribute
        as_typed += nodes.strong, addnodes.desc_sig_name, addnodes.desc_name
    for text in list(doctree.findall(nodes.Text)):
        if not isinstance(text.parent, as_typed):
            pieces = SCRIPTS.split(text.replace("<=", "≤").replace(">=", "≥"))
            pieces[::2] = map(nodes.Text, pieces[::2])
            pieces[1::2] = map(script, pieces[1::2])
            text.parent.replace(text, pieces)


def script(typed):
    kind = nodes.subscript if typed.startswith("_") else nodes.superscript
    return kind(text=typed[1:].strip("()").replace("-", "−"))


def mathml(display):
    """Browsers draw MathML themselves, so formulas need no network."""

    def visit(writer, node):
        spaced = UNSPACED.sub(r"\\,\1\\,", node.astext())
        writer.body.append(convert(spaced, display=display))
        raise nodes.SkipNode

    return visit, None


def add_files(app, failure):
    if not failure:
        shutil.copyfile(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))
        Path(app.outdir, PAGE).parent.mkdir(exist_ok=True)
        Path(app.outdir, PAGE).write_bytes(dacnb.explorer.page().encode())


def setup(app):
    app.add_search_language(Search)
    app.add_html_math_renderer("mathml", mathml("inline"), mathml("block"))
    app.connect("source-read", prepare)
    app.connect("doctree-resolved", typeset)
    app.connect("build-finished", add_files)
