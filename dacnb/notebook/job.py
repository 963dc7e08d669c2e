"""One run of one notebook: parameters, expected time, files."""

import base64
import io
import json
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import PIL.Image
from IPython.display import HTML, Markdown, display
from matplotlib.figure import Figure

import dacnb
from dacnb import params, plots
from dacnb.api import Curve
from dacnb.errors import InputError
from dacnb.inference import wording
from dacnb.inference.results import Interval
from dacnb.inference.tables import Table, for_reading
from dacnb.lattices import Work
from dacnb.methods import fixed
from dacnb.notebook import demos, outputs, parameters
from dacnb.paper import curves
from dacnb.params import valid_size
from dacnb.params.profiles import Profile
from dacnb.samples import files, project, store
from dacnb.samples.runner import Runner


@dataclass
class Job:
    """One run of one notebook."""

    profile: Profile
    root: Path
    folder: Path
    runner: Runner

    def arguments(self, lattice: Any) -> dict[str, Any]:
        """The profile as keyword arguments of `dacnb.curve`."""
        lattice = params.lattice(lattice)
        own = {"p_values": self.profile.p_values, "L": valid_size(lattice, self.profile.L)}
        return self.profile.arguments | own | {"store": self.runner}

    def confirm(self, intervals: Sequence[Interval]) -> None:
        """Refuse intervals that are left over from other parameters."""
        asked = curves.questions(self.profile)
        if (
            len(asked) != len(intervals)
            or self.runner.missing(fixed.work(asked, self.runner))
            or list(intervals) != fixed.results(asked, self.runner)
        ):
            raise InputError(
                "these intervals are from other parameters than the present ones; run the cell "
                "that computes them to its end"
            )

    def expect(self, work: Work) -> None:
        """Say how long the missing samples take, and stop if that exceeds max_minutes."""
        print(self.runner.forecast(work, self.profile.max_minutes))

    def recheck(self, work: Work, count: int) -> list[str]:
        """Recompute a few samples chosen at random. A difference is an error."""
        stored = {run: dict(enumerate(found)) for run, found in self.runner.samples(work).items()}
        tasks = store.choose(stored, count)
        self.runner.verify(stored, tasks)
        return [f"sample {index} of {run}" for run, index in tasks]

    def show(self, figure: Figure, name: str, alt: str = "", of: Sequence[Interval] = ()) -> None:
        """Write a figure as PDF and PNG, and show it. It is stamped from the results `of` it."""
        if of:
            plots.stamp(figure, wording.stamp(of))
        version, setting = f"dacnb {dacnb.__version__}", json.dumps(self.profile.setting)
        for kind, metadata in {
            "pdf": {"Creator": version, "Subject": setting, "CreationDate": None},
            "png": {"Software": version, "Description": setting},
        }.items():
            with files.atomic(self.folder / f"{name}.{kind}") as draft:
                figure.savefig(draft, metadata=metadata)
        plt.close(figure)
        alt = alt or name.replace("_", " ")
        picture = {"image/png": base64.b64encode(_small_png(figure)).decode(), "text/plain": alt}
        display(picture, raw=True, metadata={"image/png": {"alt": alt}})

    def animate(self, name: str, lattice: Any, p: float, seed: int) -> None:
        """Write and show a GIF in which r rises. As HTML, every viewer plays it."""
        film = base64.b64encode(demos.animate(self.folder / name, lattice, p, seed)).decode()
        alt = "r rises until a black path crosses the box"
        display(HTML(f'<img src="data:image/gif;base64,{film}" alt="{alt}">'))

    def write(self, table: Table | Curve, *names: str) -> None:
        """Write a table in the formats that the names end in."""
        table = for_reading(table) if isinstance(table, Curve) else table
        formats = {".csv": table.csv, ".md": table.markdown, ".tex": table.latex}
        for file in names:
            files.write(self.folder / file, formats[Path(file).suffix]())


def start(namespace: Mapping[str, Any], **pinned: Any) -> Job:
    """Validate and print the parameters of the notebook whose globals these are."""
    profile = Profile.of(parameters.read(namespace) | pinned)
    root = project.find(profile.project)
    folder = outputs.folder(profile, root)
    plots.use_style()
    words = {
        key: wording.listed(x) if isinstance(x, tuple) else x for key, x in profile.setting.items()
    }
    setting = "; ".join(f"{key}\xa0=\xa0{value}" for key, value in words.items())
    print(
        textwrap.fill(f"dacnb {dacnb.__version__}, profile {profile.name}: {setting}", 96).replace(
            "\xa0", " "
        )
    )
    for on in (on for on in profile.chosen if profile.L % on.period):
        print(f"On the {on.name} lattice, L is rounded up to {valid_size(on, profile.L)}.")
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
