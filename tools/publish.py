"""Copy the paper run to figures/ and its outputs into notebooks/, and make explorer.html."""

import shutil
import tempfile
from pathlib import Path

import nbformat

from dacnb import explorer
from dacnb.notebook import batch, execution, record

RUN = Path("figures/paper")
TEMPLATE = Path("notebooks/template.ipynb")
FOR_DISPLAY = "jupyter", "mystnb", "scrolled", "tags"


def for_readers(executed: Path) -> nbformat.NotebookNode:
    """Return an executed notebook without papermill's traces."""
    notebook = nbformat.read(executed, as_version=4)
    kept = "dacnb", "kernelspec", "language_info"
    notebook.metadata = {key: notebook.metadata[key] for key in kept if key in notebook.metadata}
    notebook.cells = [c for c in notebook.cells if "injected-parameters" not in c.metadata.tags]
    for cell in notebook.cells:
        cell.metadata = {key: cell.metadata[key] for key in FOR_DISPLAY if cell.metadata.get(key)}
    for count, cell in enumerate((c for c in notebook.cells if c.cell_type == "code"), start=1):
        cell.execution_count = count
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
    return notebook


def publish(executed: Path, notebook: Path) -> None:
    notebook.write_bytes(f"{nbformat.writes(for_readers(executed))}\n".encode())


if __name__ == "__main__":
    # Only what was just made: the folder may also hold the files of a copy, or a user's notes.
    for notebook in batch.notebooks(Path()):
        publish(RUN / notebook.path.name, notebook.path)
    entries, _ = record.read(RUN)
    entries = {name: entry for name, entry in entries.items() if "/" not in name}
    for name in entries:
        shutil.copyfile(RUN / name, RUN.parent / name)
    (RUN.parent / record.NAME).write_bytes(record.text(entries))
    (RUN.parent / "explorer.html").write_bytes(explorer.page().encode())

    # In an empty project, the template writes to the folder that its own parameters name.
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch)
        shutil.copytree("params", project / "params")
        shutil.copytree("notebooks", project / "notebooks")
        for density in (0.1, 0.3):  # so that its last cell has a sweep to gather
            folder = project / "sweep" / str(density)
            sweep = {"density": density, "output_dir": str(folder)}
            execution.execute(TEMPLATE, sweep, project, folder, cores=2)
        execution.execute(TEMPLATE, {}, project, project, cores=2)
        publish(project / TEMPLATE.name, TEMPLATE)
