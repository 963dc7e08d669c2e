"""What each command does, once its flags are parsed."""

import json
import math
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dacnb.api import Band, Curve
from dacnb.errors import InputError
from dacnb.lattices import LATTICES
from dacnb.methods import questions, steps
from dacnb.methods.band import BandQuestion
from dacnb.methods.estimates import EstimateQuestion
from dacnb.methods.plan import PlanQuestion
from dacnb.methods.steps import Method
from dacnb.paper.studies import Study
from dacnb.params import checks, profiles, values
from dacnb.params.profiles import KEYS, Profile
from dacnb.presentation.tables import Table
from dacnb.presentation.wording import counted, listed
from dacnb.samples import project, store, verification
from dacnb.samples.runner import Runner
from dacnb.samples.tasks import CONFIRMABLE
from dacnb.status import tell

_SETTING = "L", "n", "eps", "ell", "risk", "bound", "seed"


def interval(flags: Namespace) -> None:
    _answer(questions.interval(flags.lattice, flags.p, **_values(flags, "width", *_SETTING)), flags)


def plan(flags: Namespace) -> None:
    question = questions.interval(flags.lattice, flags.p, **_values(flags, "width", *_SETTING))
    _answer(PlanQuestion(question), flags)


def certify(flags: Namespace) -> None:
    setting = _values(flags, "at_most", "at_least", *_SETTING)
    p = flags.p if flags.p_to is None else (flags.p, flags.p_to)
    _answer(questions.bound(flags.lattice, p, **setting), flags)


def band(flags: Namespace) -> None:
    setting = _values(flags, "width", "eps", "risk", "bound", "seed")
    _answer(BandQuestion.checked(flags.lattice, flags.p_from, flags.p_to, **setting), flags)


def estimate(flags: Namespace) -> None:
    setting = _values(flags, "L", "n", "seed")
    _answer(EstimateQuestion.checked(flags.lattice, flags.p, **setting), flags)


def _values(flags: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(flags, name) for name in names}


def _answer(question: Method[Any], flags: Namespace) -> None:
    runner = Runner.of(flags.store, flags.workers, flags.scheduler)
    if flags.shard is not None:
        _share([question], runner, flags)
        return
    (result,) = steps.answer([question], runner)
    _print(_json(result.as_dict()) if flags.json else result)


def _json(scalars: dict[str, Any]) -> str:
    """An estimate may have no standard error, and JSON has no NaN."""
    missing = {
        key for key, value in scalars.items() if isinstance(value, float) and math.isnan(value)
    }
    return json.dumps(scalars | dict.fromkeys(missing))


def _share(asked: Sequence[Method[Any]], runner: Runner, flags: Namespace) -> None:
    if runner.store.folder is None:
        raise InputError("a shard keeps its samples in a store; add --store FOLDER")
    i, k = checks.shard(flags.shard)
    missing = steps.share(asked, runner, (i, k))
    if flags.json:
        _print(json.dumps({"shard": f"{i}/{k}", "missing": missing}))
    owed = "1 sample is" if missing == 1 else f"{missing} samples are"
    tell(f"Shard {i}/{k} is done, {owed} missing; run without --shard for results.")


def study(flags: Namespace) -> None:
    root = project.find()
    planned = Study.planned(Path(flags.name).stem, root)
    runner = Runner.of(flags.store or root / "samples", flags.workers, flags.scheduler)
    runner.store.shipped = None  # so that an empty store starts the study afresh
    if flags.shard is not None:
        _share(planned.questions, runner, flags)
        return
    results = planned.carry_out(runner)
    is_curve = not any(isinstance(result, Band) for result in results)
    _print(Curve(results) if is_curve else "\n\n".join(map(repr, results)))


def lattices(flags: Namespace) -> None:
    rows = [
        {
            "name": lattice.name,
            "notation": lattice.notation,
            "sites": len(lattice.sites),
            "p_c": round(lattice.p_c, 10),
            "site_threshold": lattice.site_threshold,
            "period": lattice.period,
            "orientations": len(lattice.orientations),
        }
        for lattice in LATTICES.values()
    ]
    _print(json.dumps(rows) if flags.json else Table(rows).text().rstrip())


def figures(flags: Namespace) -> None:
    from dacnb.notebook import batch, execution  # IPython and papermill take seconds to import

    overrides = _overrides(flags)
    file = profiles.path_of(flags.profile, project.find(overrides.get("project")))
    profile = Profile.of(profiles.read(file) | overrides)
    root = project.find(profile.project)
    notebooks = execution.notebooks(root, flags.only)
    if flags.shard is not None:
        _share(Study.of_profile("curves", profile).questions, project.runner(profile, root), flags)
    else:
        _print(batch.run(notebooks, profile, root))


def _overrides(flags: Namespace) -> dict[str, Any]:
    own_flags = _values(flags, "workers", "store", "scheduler").items()
    overrides: dict[str, Any] = {}
    for key, value in (*flags.parameters, *own_flags):
        if value is not None and overrides.setdefault(key, value) != value:
            raise InputError(f"the parameter {key} is given twice; keep one")
    values.check_keys(overrides, KEYS)
    return overrides


def verify(flags: Namespace) -> None:
    count = None if flags.all else values.integer("count", flags.count, 1, 10**9)
    runner = Runner.of(None, flags.workers, flags.scheduler)
    named = values.path("folder", flags.folder)
    folders = [named] if named else [project.find() / name for name in ("samples", "store")]
    stored = store.read_all(*folders)
    if not stored:
        raise InputError(f"no stored samples in {folders[0]}; name a store, or a folder in one")
    total = sum(map(len, stored.values()))

    how = "recomputed"
    if flags.independent:
        how = "checked by the independent program"
        if left_out := sorted({run.kind for run in stored} - set(CONFIRMABLE)):
            uncovered = f"the independent program does not cover {listed(left_out)} samples"
            stored = {run: records for run, records in stored.items() if run.kind in CONFIRMABLE}
            if not stored:
                raise InputError(f"{uncovered}; verify them without --independent")
            tell(f"Left out: {uncovered}.")
    tasks = verification.choose(stored, count)
    verification.verify(stored, tasks, runner, flags.independent)
    checked = f"{len(tasks)} were {how}, and all agree" if tasks[1:] else f"1 was {how}, and agrees"
    _print(f"The checksums of {counted(total, 'sample')} hold; {checked}.")


def init(flags: Namespace) -> None:
    target = values.path("folder", flags.folder) or Path()
    copied, kept = project.init(target)
    left_alone = f" and left {counted(kept, 'existing one')} alone" if kept else ""
    summary = f"Copied {counted(copied, 'file')} to {target}{left_alone}."
    _print(f"{summary} Next, run `dacnb figures` there.")


def _print(text: object) -> None:
    tell(str(text), stream=sys.stdout)
