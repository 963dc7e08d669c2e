"""A notebook's parameters, where its samples come from, and its files."""

import contextlib
import os
from collections.abc import Iterable, MutableMapping
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from dacnb import plots, project
from dacnb.errors import InputError
from dacnb.notebook import display, figure_files, labels, outputs, table_files
from dacnb.params.profiles import KEYS, PLACE_KEYS, Profile
from dacnb.presentation.wording import listed
from dacnb.results import Band, Curve
from dacnb.samples.runner import Runner
from dacnb.samples.store import shipped


class Job:
    """The object that checks a notebook's parameters, sets the style of plots, and saves files.

    The job reads the parameters once, so set them above the cell that makes it.

    Parameters
    ----------
    namespace : dict
        The notebook's ``globals()``. Its variables that are named like the keys of a profile are
        parameters. Those that were given as text are replaced in it by their values.
    own : list of str, optional
        The names of your own parameters, which are recorded with the others.

    Attributes
    ----------
    root : pathlib.Path
        The project's folder. With `output_dir` there need be none, and this is dacnb's own.
    folder : pathlib.Path
        The folder of the outputs, which is `output_dir`, or else figures/NAME in the project.
    shipped_samples : pathlib.Path
        The folder of the samples that were installed with dacnb.

    Examples
    --------
    >>> dacnb.notebook.Job({"name": "mine", "step": 0.1}, own=["step"]).folder.name
    'mine'
    """

    def __init__(self, namespace: MutableMapping[str, Any], own: Iterable[str] = ()) -> None:
        own_keys = [own] if isinstance(own, str) else list(own)
        for key in own_keys:
            if key not in namespace:
                raise InputError(f"own has {key!r}, but no variable has that name; set it first")

        declared = [key for key in KEYS if key in namespace]
        self._profile = profile = Profile.of({key: namespace[key] for key in declared})
        for key in declared:
            value = getattr(profile, key)
            namespace[key] = list(value) if isinstance(value, tuple) else value
        recorded = [key for key in (*declared, *own_keys) if key not in PLACE_KEYS]
        self._parameters = outputs.plain({key: namespace[key] for key in recorded})
        if "lattices" in declared:
            self._parameters["lattices"] = profile.setting["lattices"]

        needs_project = profile.project or not profile.output_dir
        self._project = project.find(profile.project) if needs_project else project.nearest()
        self.root = self._project or shipped()
        self.folder = outputs.folder(profile, self.root)
        self.shipped_samples = shipped() / "samples"
        self._runners: dict[str, Runner] = {}
        plots.use_style()

    def runner(
        self,
        store: object = ...,
        shipped: object = ...,
        workers: object = ...,
        scheduler: object = ...,
        max_minutes: object = ...,
    ) -> Runner:
        """Bundle the parameters that say where samples come from. Pass the result as a `store`.

        Parameters
        ----------
        store, shipped, workers, scheduler, max_minutes : optional
            Each replaces the notebook's parameter of the same name.

        Returns
        -------
        object
            A value for the argument `store`. It remembers its samples, so running a cell again
            costs nothing.

        Examples
        --------
        >>> job = dacnb.notebook.Job({"store": None, "workers": 1})
        >>> dacnb.interval("square", 0, L=64, store=job.runner()).L
        64
        """
        given = {"store": store, "shipped": shipped, "workers": workers, "scheduler": scheduler}
        given["max_minutes"] = max_minutes
        declared = {key: getattr(self._profile, key) for key in given}
        replaced = {key: value for key, value in given.items() if value is not ...}
        runner = project.runner(Profile.of(declared | replaced), self._project)
        return self._runners.setdefault(repr(runner), runner)

    def save(
        self,
        output: object,
        *names: str | os.PathLike[str],
        of: object = None,
        alt: str = "",
        note: str = "",
    ) -> None:
        """Write a figure or a table, and say where it went. A figure is also shown.

        If that would change a file, the old one is first moved to kept/ in the same folder.

        Parameters
        ----------
        output : Figure, DataFrame, Series, Styler, Table, Curve, Band or bytes
            A Styler writes its own LaTeX, with your digits, caption, label and escaping. Bytes are
            an animated GIF.
        *names : str or path
            A figure's name may end in any format that matplotlib knows. Without one, it is saved
            as .pdf and .png. A table's name ends in .csv, .md or .tex, and .csv is the default.
        of : result, or collection of results, optional
            What the output shows. The caption and parameters.json give its setting. A lattice, a
            box and a dict of values count as results too, and a curve is its own.
        alt : str, optional
            A description of a picture, for those who cannot see it.
        note : str, optional
            Your own words for the caption, with formulas between dollar signs.

        Examples
        --------
        >>> job = dacnb.notebook.Job({"name": "mine"})
        >>> job.save(dacnb.curve("square", [0], L=64), "my_curve")
        Saved figures/mine/my_curve.csv.
        """
        if not names or not all(isinstance(name, str | os.PathLike) and name for name in names):
            raise InputError('the file has no name; give one, as in job.save(figure, "mine")')
        file_names = [os.fspath(name) for name in names]
        if of is None and isinstance(output, Curve | Band):
            of = output
        results = labels.flattened(of)
        setting = labels.record(results)
        caption = "; ".join(filter(None, [labels.caption(results), note]))

        if isinstance(output, Figure):
            plt.close(output)  # or the notebook would show it a second time
            caption = caption if self._profile.captions else ""
            contents, png = figure_files.render(output, file_names, caption, setting)
            display.show_png(png, alt or file_names[0])
        elif isinstance(output, bytes):
            contents = dict.fromkeys(file_names, output)
            display.show_gif(output, alt or file_names[0])
        else:
            contents = table_files.render(output, file_names, caption, note)
        self._write(contents, setting | {"parameters": self._parameters})

    def _write(self, contents: dict[str, bytes], entry: dict[str, object]) -> None:
        kept = []
        for name, content in contents.items():
            kept += outputs.write(self.folder / name, content, entry)
        first, *others = contents
        path = self.folder / first
        with contextlib.suppress(ValueError):
            path = path.relative_to(self._project or Path.cwd())
        print(f"Saved {listed([path.as_posix(), *others])}.{outputs.kept_remark(kept)}")
