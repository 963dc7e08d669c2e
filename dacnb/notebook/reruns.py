"""Make an executed notebook the same each time that it is run with the same parameters."""

import re
from typing import Any

import nbformat

from dacnb.notebook.record import without_addresses
from dacnb.status import REMARK


def forget_circumstances(notebook: nbformat.NotebookNode) -> None:
    """Remove passing remarks and random names, so that the next run changes no byte."""
    for number, cell in enumerate(notebook.cells):
        cell.metadata.pop("papermill", None)
        if "id" in cell:  # papermill gives its own cells random ones
            cell.id = f"cell-{number}"
        if cell.cell_type == "code":
            cell.outputs = _lasting_outputs(cell.outputs)
            _name_styled_tables(cell.outputs, number)


def _name_styled_tables(shown: list[Any], cell_number: int) -> None:
    """Replace the random name that pandas gives the table of a Styler."""
    for place, output in enumerate(shown):
        page = output.get("data", {}).get("text/html", "")
        if name := re.search(r'<table id="(T_[0-9a-f]{5})"', page):
            output.data["text/html"] = page.replace(name[1], f"T_{cell_number}_{place}")


def _lasting_outputs(shown: list[Any]) -> list[Any]:
    lasting: list[Any] = []
    for output in shown:
        if output.get("data") == {} or output.get("metadata", {}).get(REMARK) == "passing":
            continue  # a progress bar leaves no data
        if "text/plain" in output.get("data", ()):
            output.data["text/plain"] = without_addresses(output.data["text/plain"])
        if "text" in output and lasting and lasting[-1].get("name") == output.name:
            lasting[-1].text += output.text  # a stream arrives in pieces, as time has it
        else:
            lasting.append(output)
    return lasting
