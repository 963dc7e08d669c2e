"""The job of a released notebook, which declares every parameter and labels its files from them."""

import json
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

import dacnb
from dacnb import params, plots
from dacnb.api import Curve
from dacnb.compat import demos
from dacnb.errors import InputError
from dacnb.lattices import Work
from dacnb.notebook import display, labels, outputs, parameters
from dacnb.notebook.job import table_text
from dacnb.params.profiles import SETTING_KEYS, Profile
from dacnb.presentation.tables import Table
from dacnb.presentation.wording import listed
from dacnb.results import Interval, summaries
from dacnb.samples import files, project, verification
from dacnb.samples.runner import Runner


@dataclass
class ReleasedJob:
    profile: Profile
    root: Path
    folder: Path
    runner: Runner

    def arguments(self, lattice: Any) -> dict[str, Any]:
        L = params.valid_size(params.lattice(lattice), self.profile.L)
        own = {"p_values": self.profile.p_values, "L": L, "store": self.runner}
        return self.profile.arguments | own

    def confirm(self, intervals: Sequence[Interval]) -> None:
        if labels.mismatches(list(intervals), self.profile, SETTING_KEYS):
            raise InputError(
                "these intervals are from other parameters than the present ones; run the cell "
                "that computes them to its end"
            )

    def expect(self, work: Work) -> None:
        print(self.runner.forecast(work))

    def recheck(self, work: Work, count: int) -> list[str]:
        stored = {run: dict(enumerate(found)) for run, found in self.runner.samples(work).items()}
        tasks = verification.choose(stored, count)
        verification.verify(stored, tasks, self.runner)
        return [f"sample {task.number} of {task.run}" for task in tasks]

    def show(self, figure: Figure, name: str, alt: str = "", of: Sequence[Interval] = ()) -> None:
        if of:
            plots.stamp(figure, summaries.stamp(of))
        png, pdf = display.render(figure, json.dumps(self.profile.setting))
        files.write(self.folder / f"{name}.png", png)
        files.write(self.folder / f"{name}.pdf", pdf)
        display.show_png(png, alt or name.replace("_", " "))

    def animate(self, name: str, lattice: Any, p: float, seed: int) -> None:
        gif = demos.animate(self.folder / name, lattice, p, seed)
        display.show_gif(gif, "r rises until a black path crosses the box")

    def write(self, table: Table | Curve, *names: str) -> None:
        if isinstance(table, Curve):
            table = summaries.for_reading(table)
        for name in names:
            files.write(self.folder / name, table_text(table, name))


def start(namespace: Mapping[str, Any], **pinned: Any) -> ReleasedJob:
    declared, unused = parameters.read(namespace)
    given = {key: namespace[key] for key in declared if key in namespace}
    profile = Profile.of(unused | given | pinned)
    root = project.find(profile.project)
    folder = outputs.folder(profile, root)
    outputs.record(folder, profile.setting, files={})
    plots.use_style()

    setting = "; ".join(
        f"{key} = {listed(value) if isinstance(value, tuple) else value}"
        for key, value in profile.setting.items()
    )
    print(textwrap.fill(f"dacnb {dacnb.__version__}, profile {profile.name}: {setting}", 96))
    for lattice in profile.chosen:
        if (L := params.valid_size(lattice, profile.L)) != profile.L:
            print(f"On the {lattice.name} lattice, L is rounded up to {L}.")
    print(f"Files go to {folder.relative_to(root).as_posix()}/.")
    return ReleasedJob(profile, root, folder, project.runner(profile, root))
