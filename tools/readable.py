"""Write the notebooks, with the outputs that they hold, to html/ with an index."""

import re
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter

INTRODUCTION = """\
# Confidence intervals in the divide and color model

These notebooks recompute the paper by Bálint, Beffara and Tassion (ALEA 10, 2013).
"""


def write(notebook: nbformat.NotebookNode, name: str) -> None:
    page, _ = HTMLExporter().from_notebook_node(notebook, {"metadata": {"name": name}})
    page = re.sub(r'href="(\w+)\.ipynb"', r'href="\1.html"', page)
    Path("html", f"{name}.html").write_bytes(page.encode())


if __name__ == "__main__":
    Path("html").mkdir(exist_ok=True)
    index = [INTRODUCTION]
    for path in sorted(Path("notebooks").glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        title = notebook.cells[0].source.splitlines()[0].lstrip("# ")
        index.append(f"[{title}]({path.name})\n")
        notebook.cells.insert(0, nbformat.v4.new_markdown_cell("[All notebooks](index.html)"))
        write(notebook, path.stem)
    write(
        nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("\n".join(index))]), "index"
    )
    print("Open html/index.html.")
