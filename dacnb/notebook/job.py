"""One run of one notebook: its parameters, where its samples come from, and its files."""

import json
from collections.abc import MutableMapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

import dacnb
from dacnb import plots
from dacnb.api import Curve
from dacnb.errors import InputError
from dacnb.notebook import display, labels, outputs, parameters
from dacnb.params.profiles import SETTING_KEYS, Profile
from dacnb.presentation.tables import Table
from dacnb.presentation.wording import listed
from dacnb.results import summaries
from dacnb.samples import files, project
from dacnb.samples.runner import Runner


class Job:
    """One run of one notebook. It checks the parameters, sets the style, and saves the files.

    The job reads the parameters again whenever it needs them, so it follows an edit.

    Parameters
    ----------
    namespace : dict
        The notebook's ``globals()``. Parameters that were given as text are replaced in it by
        their values.

    Attributes
    ----------
    root : pathlib.Path
        The project's folder.
    folder : pathlib.Path
        The folder under figures/ that the present parameters write to.

    Examples
    --------
    >>> job = dacnb.notebook.Job({"name": "mine", "seed": 1})  # doctest: +ELLIPSIS
    dacnb ... writes this notebook's files to figures/mine/.
    """

    def __init__(self, namespace: MutableMapping[str, Any]) -> None:
        self._namespace = namespace
        self._declared, self._unused = parameters.read(namespace)
        self._runners: dict[str, Runner] = {}
        profile = self._profile()
        for key in self._declared:
            value = getattr(profile, key)
            namespace[key] = list(value) if isinstance(value, tuple) else value
        plots.use_style()

        folder = self.folder.relative_to(self.root).as_posix()
        print(f"dacnb {dacnb.__version__} writes this notebook's files to {folder}/.")
        if self._unused:
            print(f"It was also given {listed(self._unused)}, which it does not use.")

    def _profile(self) -> Profile:
        present = {key: self._namespace[key] for key in self._declared if key in self._namespace}
        return Profile.of(self._unused | present)

    @property
    def root(self) -> Path:
        return project.find(self._profile().project)

    @property
    def folder(self) -> Path:
        return outputs.folder(self._profile(), self.root)

    def runner(
        self, store: Any, shipped: bool, workers: int | None, scheduler: Any, max_minutes: float
    ) -> Runner:
        """Bundle the parameters that say how samples are got. Pass the result as a `store`.

        Parameters
        ----------
        store : str or None
            The folder for new samples, relative to the project. With None, nothing is written.
        shipped : bool
            Whether to read the project's samples/.
        workers : int or None
            The most threads to use.
        scheduler : str or None
            A dask scheduler, to use in place of threads.
        max_minutes : float
            A call that is expected to take longer is refused.

        Returns
        -------
        object
            It remembers its samples, so running a cell again costs nothing.

        Examples
        --------
        >>> job = dacnb.notebook.Job({})  # doctest: +ELLIPSIS
        dacnb ...
        >>> runner = job.runner(None, shipped=True, workers=1, scheduler=None, max_minutes=1)
        >>> dacnb.interval("square", 0, L=64, store=runner).L
        64
        """
        typed = {"store": store, "shipped": shipped, "workers": workers, "scheduler": scheduler}
        means = Profile.of(typed | {"max_minutes": max_minutes})
        return self._runners.setdefault(repr((means, self.root)), project.runner(means, self.root))

    @property
    def _setting_keys(self) -> list[str]:
        return [key for key in self._declared if key in SETTING_KEYS]

    def confirm(self, results: Any, made_with: Sequence[str] | None = None) -> None:
        """Refuse results that are left over from other values of the parameters.

        Parameters
        ----------
        results : result, or collection of results
        made_with : list of str, optional
            The parameters to compare. By default, all that the notebook has.

        Examples
        --------
        >>> job = dacnb.notebook.Job({"seed": 1})  # doctest: +ELLIPSIS
        dacnb ...
        >>> job.confirm(dacnb.load("paper"))  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        dacnb.errors.InputError: these results were made with another value of seed ...
        """
        keys = self._setting_keys if made_with is None else made_with
        if stale := labels.mismatches(labels.flattened(results), self._profile(), keys):
            raise InputError(
                f"these results were made with another value of {listed(stale)} than the present "
                "one; run the cell that computes them to its end"
            )

    def save(
        self,
        output: Figure | Table | Curve | bytes,
        *names: str,
        of: Any,
        alt: str = "",
        note: str = "",
        made_with: Sequence[str] | None = None,
    ) -> None:
        """Write a figure or a table, labelled from its results. A figure is also shown.

        Results that were made with other parameters than the present ones are refused, since they
        do not belong in the folder.

        Parameters
        ----------
        output : Figure, Table, Curve or bytes
            Bytes are an animation.
        *names : str
            A figure's name gets the suffixes .pdf and .png. A table's names end in .csv, .md or
            .tex.
        of : result, or collection of results
            What the output shows. A lattice, a box and a dict of values count as results too.
        alt : str, optional
            A description of a picture, for those who cannot see it.
        note : str, optional
            What a figure's caption says after the setting.
        made_with : list of str, optional
            The parameters that the results were made with. By default, all that the notebook has.

        Examples
        --------
        >>> job = dacnb.notebook.Job({"name": "mine", "seed": 1})  # doctest: +ELLIPSIS
        dacnb ...
        >>> curve = dacnb.curve("square", [0], L=64, seed=1)
        >>> job.save(curve, "mine.csv", of=curve)
        >>> (job.folder / "mine.csv").exists()
        True
        """
        if isinstance(output, Figure):
            plt.close(output)  # or the notebook would show it, even if it is refused
        results = labels.flattened(of)
        profile = self._profile()
        made_with = self._setting_keys if made_with is None else made_with
        self.confirm(results, made_with)

        setting = labels.record(results)
        if isinstance(output, Figure):
            if profile.captions:
                plots.stamp(output, "; ".join(filter(None, [labels.caption(results), note])))
            (name,) = names
            png, pdf = display.render(output, json.dumps(setting))
            contents = {f"{name}.png": png, f"{name}.pdf": pdf}
            display.show_png(png, alt or name)
        elif isinstance(output, bytes):
            contents = dict.fromkeys(names, output)
            display.show_gif(output, alt)
        else:
            contents = {name: table_text(output, name).encode() for name in names}

        folder = self.folder
        for name, content in contents.items():
            files.write(folder / name, content)
        confirmed = {key: profile.setting[key] for key in made_with if key in setting}
        outputs.record(folder, confirmed, dict.fromkeys(contents, setting))


def table_text(table: Table | Curve, name: str) -> str:
    """A table in the format that the name ends in. In a CSV file, a curve has all its digits."""
    suffix = Path(name).suffix
    if isinstance(table, Curve):
        table = summaries.in_full(table) if suffix == ".csv" else summaries.for_reading(table)
    formats = {".csv": table.csv, ".md": table.markdown, ".tex": table.latex}
    if suffix not in formats:
        raise InputError(f"a table cannot be saved as {name!r}; end its name in .csv, .md or .tex")
    return formats[suffix]()
