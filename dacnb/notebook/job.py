"""A notebook's parameters, where its samples come from, and its files."""

import contextlib
import functools
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, MutableMapping
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from dacnb import plots, project
from dacnb.errors import InputError
from dacnb.notebook import display, labels, outputs, record, table_files
from dacnb.notebook.figure_files import Page
from dacnb.params import values
from dacnb.params.profiles import KEYS, PLACE_KEYS, Profile
from dacnb.presentation.wording import listed
from dacnb.results import Band, Curve
from dacnb.samples.runner import Runner
from dacnb.samples.store import shipped


class _Declared:
    def __repr__(self) -> str:
        return "as_declared"


_DECLARED = _Declared()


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
        lattices = {"lattices": profile.chosen} if "lattices" in declared else {}
        self._parameters = record.plain({key: namespace[key] for key in recorded} | lattices)

        needs_project = profile.project or not profile.output_dir
        self._project = project.find(profile.project) if needs_project else project.nearest()
        self.root = self._project or shipped()
        self.folder = outputs.folder(profile, self.root)
        self.shipped_samples = shipped() / "samples"
        self._runners: dict[str, Runner] = {}
        plots.use_style()

    def runner(
        self,
        store: object = _DECLARED,
        shipped: object = _DECLARED,
        workers: object = _DECLARED,
        scheduler: object = _DECLARED,
        max_minutes: object = _DECLARED,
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
        declared = {key: getattr(self._profile, key) for key in given if given[key] is _DECLARED}
        runner = project.runner(Profile.of(given | declared), self._project)
        return self._runners.setdefault(repr(runner), runner)

    @contextlib.contextmanager
    def file(self, name: str | os.PathLike[str], of: object = None) -> Iterator[Path]:
        """Give a path to write with any library, in a ``with`` block.

        When the block ends, every file that it has written at or beside that path goes to the job's
        folder, and is recorded in parameters.json. If that would change a file, the old one is
        first copied to kept/. If the block raises an error, nothing changes.

        Parameters
        ----------
        name : str or path
            The name of the file.
        of : result, or collection of results, optional
            What the file shows. A lattice, a box and a dict of your own values count too.

        Examples
        --------
        >>> with dacnb.notebook.Job({"name": "mine"}).file("a.txt", of={"L": 64}) as path:
        ...     size = path.write_text("Anything.")
        Saved figures/mine/a.txt.
        """
        if not isinstance(name, str | os.PathLike) or Path(name).name in ("", ".."):
            raise InputError(f"{values.shown(name)} is not the name of a file")
        entry = labels.record(labels.flattened(of)) | {"parameters": self._parameters}
        folder = self.folder / Path(name).parent
        with tempfile.TemporaryDirectory() as scratch:
            yield Path(scratch, Path(name).name)
            first, *others = outputs.place(Path(scratch), folder, entry)
        with contextlib.suppress(ValueError):
            folder = folder.relative_to(self._project or Path.cwd())
        print(f"Saved {listed([(folder / first).as_posix(), *others])}.")

    def save(
        self,
        output: object,
        *names: str | os.PathLike[str],
        of: object = None,
        alt: str = "",
        note: str = "",
    ) -> None:
        """Write a figure or a table by way of `file`. A figure is also shown.

        Parameters
        ----------
        output : Figure, DataFrame, Series, Table, Curve, Band or bytes
            Bytes are an animated GIF. For anything else, use `file`.
        *names : str or path
            A figure's name may end in any format that matplotlib knows. Without one, it is saved
            as .pdf and .png. A table's name ends in .csv, .md or .tex, and .csv is the default.
        of : result, or collection of results, optional
            As for `file`. The caption gives its setting too. A curve or a band is its own.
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
        if not names:
            raise InputError('the file has no name; give one, as in job.save(figure, "mine")')
        if of is None and isinstance(output, Curve | Band):
            of = output
        results = labels.flattened(of)
        caption = labels.caption(results, note)

        write: Callable[[Path], object]
        if isinstance(output, Figure):
            plt.close(output)  # or the notebook would show it a second time
            page = Page(output, caption if self._profile.captions else "", labels.record(results))
            display.show_png(page.png, alt or str(names[0]))
            write = page.write
        elif isinstance(output, bytes):
            display.show_gif(output, alt or str(names[0]))
            write = functools.partial(Path.write_bytes, data=output)
        else:
            write = functools.partial(table_files.write, output, caption=caption, note=note)
        for name in names:
            with self.file(name, of=results) as path:
                write(path)
