"""Copy the paper run to the top of figures/, and its outputs into notebooks/."""

import shutil
from pathlib import Path

import nbformat

RUN = Path("figures/paper")
WIDGET = "application/vnd.jupyter.widget-view+json"


def for_readers(executed: Path) -> nbformat.NotebookNode:
    """Without papermill's traces, and without widgets, which need a running kernel."""
    notebook = nbformat.read(executed, as_version=4)
    kept = "dacnb", "kernelspec", "language_info"
    notebook.metadata = {key: notebook.metadata[key] for key in kept}
    notebook.cells = [c for c in notebook.cells if "injected-parameters" not in c.metadata.tags]
    for cell in notebook.cells:
        cell.metadata = {
            key: cell.metadata[key] for key in ("jupyter", "tags") if cell.metadata.get(key)
        }
    for count, cell in enumerate((c for c in notebook.cells if c.cell_type == "code"), start=1):
        cell.execution_count = count
        cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
            if WIDGET in output.get("data", {}):
                output.data = {"text/plain": "(Run the notebook to use the controls.)"}
    return notebook


if __name__ == "__main__":
    for path in sorted(RUN.glob("[!.]*")):
        if path.suffix == ".ipynb":
            text = nbformat.writes(for_readers(path)) + "\n"
            Path("notebooks", path.name).write_bytes(text.encode())
        else:
            shutil.copyfile(path, RUN.parent / path.name)
