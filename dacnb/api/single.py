"""The boxes themselves: one configuration, its thresholds, and the thresholds of many."""

from typing import Any

from dacnb import model, params
from dacnb.errors import InputError
from dacnb.lattices import SCALE, Lattice, Record, Run, shortest
from dacnb.lattices.box import Thresholds
from dacnb.methods import steps
from dacnb.methods.estimates import CrossingsQuestion
from dacnb.params import checks, values
from dacnb.params.checks import USUAL_N
from dacnb.results import Crossings
from dacnb.samples import resources
from dacnb.samples.runner import Runner
from dacnb.samples.tasks import Task

_BYTES_PER_SITE = 250


def crossings(
    lattice: Lattice | str,
    p: float,
    *,
    L: int,
    n: int = USUAL_N,
    seed: int = 0,
    workers: int | None = None,
    store: Any = None,
    scheduler: Any = None,
) -> Crossings:
    """Find the levels at which black first crosses each of n boxes.

    Escapes do not matter here, so there is no margin to choose and no warning. Crossings leave out
    only the outermost ring of sites.

    Parameters
    ----------
    lattice : Lattice or str
        A lattice, its name in the catalogue, or the path of a lattice file.
    p : float
        The density of open edges. It may be anything below 1.
    L : int
        A box has 2L x L sites. L is rounded up to the period of the lattice.
    n : int, default 400
        The number of boxes.
    seed : int, default 0
        The seed of the random numbers.
    workers : int, optional
        The number of threads. By default, as many as cores and memory allow.
    store : path, optional
        A folder that keeps the samples, so that a rerun computes only the missing ones.
    scheduler : str or distributed.Client, optional
        A dask scheduler, which computes the samples in place of threads.

    Returns
    -------
    Crossings
        Its `to_pandas` has a row for each box. The columns a and b are the levels for the
        rectangle, from left to right and from top to bottom; c and d are those for its left square.

    Examples
    --------
    Above p_c one cluster decides, so a square is crossed at the level r with probability about r.

    >>> levels = dacnb.crossings("square", 0.7, L=32).to_pandas()
    >>> float((levels.c < 0.2).mean().round(1))
    0.2
    """
    question = CrossingsQuestion.checked(lattice, p, L=L, n=n, seed=seed)
    (result,) = steps.answer([question], Runner.of(store, workers, scheduler))
    return result


def thresholds(
    lattice: Lattice | str,
    p: float,
    *,
    L: int,
    ell: int,
    index: int,
    seed: int = 0,
    vertical: bool = False,
) -> Thresholds:
    """Compute one sample afresh, whatever any store holds.

    Parameters
    ----------
    lattice : Lattice or str
        A lattice, its name in the catalogue, or the path of a lattice file.
    p : float
        The density of open edges. It must be below p_c.
    L, ell : int
        The box has 2L x L sites, and the margin ell.
    index : int
        Which sample of the run it is, counting from 0.
    seed : int, default 0
        The seed of the random numbers.
    vertical : bool, default False
        Whether to take the vertical box, on a lattice with two orientations.

    Returns
    -------
    Thresholds

    Examples
    --------
    >>> dacnb.thresholds("square", 0.25, L=64, ell=12, index=0)
    Thresholds(a=2682441137, b=2222418749, c=2194993205, d=2527153794, escaped=False)
    """
    lattice = params.lattice(lattice)
    P = params.density(lattice, p)
    L = params.size(lattice, L)
    run = Run("thresholds", lattice.key, P, L, params.ell(lattice, L, ell), params.seed(seed))
    task = Task(run.orientations[-1] if vertical else run, checks.index(index))
    records: list[Record] = []
    Runner().compute([task], lambda _, record: records.append(record), "sampling")
    ((a, b, c, d, escaped),) = records
    return Thresholds(a, b, c, d, bool(escaped))


class Configuration(model.Configuration):
    __doc__ = model.Configuration.__doc__

    def plot(self, ax: Any = None, r: float = 0.5) -> Any:
        """Draw the open edges, and the colours at one level.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default, the current axes.
        r : float, default 0.5
            The level.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> ax = dacnb.configuration("kagome", 0.3, L=12).plot(r=0.6)
        """
        from dacnb import plots

        return plots.overview(plots.current_axes(ax), self, r)

    def _repr_png_(self) -> bytes:
        from matplotlib.figure import Figure

        from dacnb import plots

        return plots.png(self.plot(Figure((7, 3.6)).subplots()).figure)


def configuration(
    lattice: Lattice | str, p: float, *, L: int, index: int = 0, seed: int = 0
) -> Configuration:
    """Build, as arrays, the very box that `thresholds` and the store see.

    Parameters
    ----------
    lattice : Lattice or str
        A lattice, its name in the catalogue, or the path of a lattice file.
    p : float
        The density of open edges. It may be anything from 0 to 1.
    L : int
        The box has 2L x L sites. L is rounded up to the period of the lattice.
    index : int, default 0
        Which sample of the run it is.
    seed : int, default 0
        The seed of the random numbers.

    Returns
    -------
    Configuration

    Examples
    --------
    >>> box = dacnb.configuration("square", 0.25, L=64)
    >>> box.black(0.5).shape
    (64, 128)
    >>> box.thresholds(dacnb.model.Box(L=64, ell=12)).a
    2682441137
    """
    from dacnb.kernels.field import make_field, words

    lattice = params.lattice(lattice)
    P = round(values.share("p", p) * SCALE)
    L = params.size(lattice, L)
    seed = params.seed(seed)
    most_sites = resources.free_memory() / _BYTES_PER_SITE
    if most_sites < 2 * L**2:
        largest = int(0.9 * (most_sites / 2) ** 0.5) // lattice.period * lattice.period
        raise InputError(f"memory cannot hold the arrays of L = {L}; use L = {largest} or less")
    field = make_field("sample", seed, lattice.key, P, L, checks.index(index))
    return Configuration(lattice, words(field, 2 * L, L), shortest(P), seed)
