"""The boxes themselves: one configuration, its thresholds, and the thresholds of many."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, overload

from dacnb import inference, params
from dacnb.box import SCALE, Thresholds, scaled, shortest
from dacnb.docstrings import shared_parameters
from dacnb.errors import InputError
from dacnb.inference import Samples
from dacnb.lattices import Lattice
from dacnb.methods.steps import Need, PointQuestion, Steps, answer, answer_all
from dacnb.model.configuration import Configuration, check_memory
from dacnb.params import checks, values
from dacnb.params.checks import USUAL_N
from dacnb.results import CoupledCrossings, Crossings
from dacnb.run import Run
from dacnb.samples.runner import Runner, StoreLike


@overload
def crossings(lattice: Lattice | str, p: float, **others: Any) -> Crossings: ...
@overload
def crossings(lattice: Lattice | str, p: Iterable[float], **others: Any) -> CoupledCrossings: ...
@shared_parameters  # type: ignore[misc]  # the overloads leave out the other parameters
def crossings(
    lattice: Lattice | str,
    p: float | Iterable[float],
    *,
    L: int,
    n: int = USUAL_N,
    seed: int = 0,
    workers: int | None = None,
    store: StoreLike = None,
    scheduler: object = None,
) -> Crossings | CoupledCrossings:
    """Find the levels at which black first crosses each of n boxes.

    Escapes do not matter here, so there is no margin to choose and no warning. Crossings leave out
    only the outermost ring of sites.

    Parameters
    ----------
    %(lattice)s
    p : float, or list of float
        The density of open edges, which may be anything below 1. With a list, the same boxes are
        measured at each density. They are those of the first, as `Configuration.at` moves them.
    L : int
        A box has 2L x L sites. L is rounded up to a multiple of the lattice's period.
    %(n)s
    %(seed)s
    %(means)s

    Returns
    -------
    Crossings, or a tuple of them in the order of the list
        Its `to_pandas` has a row for each box. The columns a and b are the levels for the
        rectangle, from left to right and from top to bottom; c and d are those for its left square.
        The square's bond clusters go on beyond its right side, so near p_c, c and d differ in law.
        The tuple has a `to_pandas` too, with the further columns p and index.

    References
    ----------
    Newman and Ziff, Phys. Rev. E 64, 016706, serve every level from one sample in this way.

    Examples
    --------
    Above p_c one cluster decides, so a square is crossed at the level r with probability about r.

    >>> levels = dacnb.crossings("square", 0.7, L=32).to_pandas()
    >>> float((levels.c < 0.2).mean().round(1))
    0.2
    >>> list(dacnb.crossings("square", [0.1, 0.11], L=32).to_pandas())
    ['p', 'index', 'a', 'b', 'c', 'd']
    """
    runner = Runner.of(store, workers, scheduler)
    first, *others = values.items("p", p) if values.is_list(p) else [p]
    question = CrossingsQuestion.of(lattice=lattice, p=first, L=L, n=n, seed=seed)
    if not values.is_list(p):
        return answer(question.steps(), runner)
    densities = [params.check("p", each) for each in (first, *others)]
    questions = [replace(question, p=each, keyed_by=question.p) for each in densities]
    return CoupledCrossings(answer_all(questions, runner))


@dataclass(frozen=True, kw_only=True)
class CrossingsQuestion(PointQuestion[Crossings]):
    """At which levels are n horizontal boxes crossed?"""

    L: int
    ell: int = 1
    n: int = USUAL_N
    seed: int = 0
    keyed_by: float | None = None
    """The density whose random numbers the boxes have, if that is not p."""

    TAKES_ANY_DENSITY = True

    def __post_init__(self) -> None:
        if self.P == SCALE:
            raise InputError(
                f"p = {self.p:g} leaves one cluster, with nothing to simulate; use p < 1"
            )

    @property
    def run(self) -> Run:
        run = Run("thresholds", self.graph.key, self.P, self.L, self.ell, self.seed)
        if self.keyed_by is None or scaled(self.keyed_by) == self.P:
            return run
        return run._replace(kind="coupled", P_from=scaled(self.keyed_by))

    def steps(self) -> Steps[Crossings]:
        run = self.run
        records = yield Need({run: range(self.n)})
        samples = Samples.of(records[run])
        estimate, stderr = inference.mean_and_error(samples)
        return Crossings(
            graph=self.graph,
            p=run.p,
            L=self.L,
            ell=self.ell,
            n=self.n,
            seed=self.seed,
            paired=False,
            boxes_of=shortest(run.P_from) if run.kind == "coupled" else None,
            estimate=estimate,
            stderr=stderr,
            samples=samples,
        )


@shared_parameters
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
    """Compute the thresholds of one box. This never reads a stored sample.

    Parameters
    ----------
    %(lattice)s
    %(p)s
    L, ell : int
        The box has 2L x L sites, and the margin ell.
    index : int
        The number of the box among those of this setting and seed, counting from 0.
    %(seed)s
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
    question = CrossingsQuestion.of(
        lattice=lattice, p=p, L=L, ell=values.number("ell", ell), seed=seed
    )
    checks.check_density(question.graph, question.p)
    run = question.run.orientations[-1] if vertical else question.run
    index = params.check("index", index)

    def steps() -> Steps[Thresholds]:
        records = yield Need({run: range(index, index + 1)})
        ((a, b, c, d, escaped),) = records[run]
        return Thresholds(a, b, c, d, bool(escaped))

    return answer(steps(), Runner())


@shared_parameters
def configuration(
    lattice: Lattice | str, p: float, *, L: int, index: int = 0, seed: int = 0
) -> Configuration:
    """Build one random box as arrays. It is the same box that `thresholds` measures.

    Parameters
    ----------
    %(lattice)s
    p : float
        The density of open edges. It may be anything from 0 to 1.
    L : int
        The box has 2L x L sites. L is rounded up to a multiple of the lattice's period.
    index : int, default 0
        The number of the box among those of this setting and seed.
    %(seed)s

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
    from dacnb.kernels import compiling
    from dacnb.kernels.field import make_field, words

    typed = {"lattice": lattice, "p": p, "L": L, "index": index, "seed": seed}
    graph, p, L, index, seed = params.checked(typed, any_density=True).values()
    check_memory(graph, 2 * L**2)
    compiling.ensure(["words"])
    P = scaled(p)
    field = make_field("sample", seed, graph.key, P, L, index)
    return Configuration(graph, words(field, 2 * L, L), shortest(P), seed, index, shortest(P))
