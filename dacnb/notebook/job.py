"""One run of one notebook: parameters, expected time, files."""

import ast
import io
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import PIL.Image
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

import dacnb
from dacnb import plots
from dacnb.inference.tables import Table
from dacnb.lattices import Work
from dacnb.notebook import outputs
from dacnb.params import profiles
from dacnb.params.profiles import KEYS, Profile
from dacnb.samples import project, store
from dacnb.samples.runner import Runner

_UNDATED = {"pdf": {"CreationDate": None}, "png": {}}


@dataclass
class Job:
    """One run of one notebook."""

    profile: Profile
    root: Path
    folder: Path
    runner: Runner

    def expect(self, work: Work) -> None:
        """Say how long the missing samples take, and stop if that exceeds max_minutes."""
        print(self.runner.forecast(work, self.profile.max_minutes))

    def recheck(self, work: Work, count: int) -> list[str]:
        """Recompute a few samples chosen at random. A difference is an error."""
        stored = {run: dict(enumerate(found)) for run, found in self.runner.samples(work).items()}
        tasks = store.choose(stored, count)
        self.runner.verify(stored, tasks)
        return [f"sample {index} of {run}" for run, index in tasks]

    def show(self, figure: Figure, name: str) -> None:
        """Write a figure as PDF and PNG, and show it."""
        for kind, metadata in _UNDATED.items():
            with outputs.atomic(self.folder / f"{name}.{kind}") as draft:
                figure.savefig(draft, metadata=metadata)
        plt.close(figure)
        display(Image(_small_png(figure), alt=name.replace("_", " ")))

    def write(self, table: Table, *files: str) -> None:
        """Write a table in the formats that the names end in."""
        formats = {".csv": table.csv, ".md": table.markdown, ".tex": table.latex}
        for file in files:
            outputs.write(self.folder / file, formats[Path(file).suffix]())


def start(namespace: Mapping[str, Any], **fixed: Any) -> Job:
    """Validate and print the parameters of the notebook whose globals these are."""
    profiles.check_keys(_assigned(namespace.get("In", ())))
    profile = Profile.of({key: namespace[key] for key in KEYS if key in namespace} | fixed)
    root = project.find(profile.project)
    folder = outputs.folder(profile, root)
    plots.use_style()
    setting = ", ".join(f"{key}={value}" for key, value in profile.setting.items())
    print(textwrap.fill(f"dacnb {dacnb.__version__}, profile {profile.name}: {setting}", 96))
    print(f"Files go to {folder.relative_to(root).as_posix()}/.")
    return Job(profile, root, folder, project.runner(profile, root))


def say(text: str) -> None:
    """Show prose whose numbers come from variables."""
    display(Markdown(textwrap.dedent(text).strip()))


def _small_png(figure: Figure) -> bytes:
    """A palette makes a saved notebook three times smaller."""
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", dpi="figure")
    picture = PIL.Image.open(full).convert("RGB")
    picture.quantize(method=PIL.Image.Quantize.MAXCOVERAGE).save(small, "png")
    return small.getvalue()


def _assigned(cells: Any) -> list[str]:
    """The names in the latest parameters cell. papermill only warns of a misspelt one."""
    latest = next((cell for cell in reversed(cells) if cell.startswith("# Parameters")), "")
    statements = (node for node in ast.parse(latest).body if isinstance(node, ast.Assign))
    names = (ast.unparse(target) for node in statements for target in node.targets)
    return [name for name in names if not name.startswith("PAPERMILL_")]
