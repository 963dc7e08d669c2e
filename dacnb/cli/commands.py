"""What each command does, once its flags are parsed."""

import inspect
import json
import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import dacnb
from dacnb import params, project
from dacnb.errors import InputError
from dacnb.lattices import DRAWINGS, LATTICES
from dacnb.methods import steps
from dacnb.paper import studies
from dacnb.params import profiles, values
from dacnb.presentation.tables import Table
from dacnb.presentation.wording import counted, listed
from dacnb.results import Curve
from dacnb.samples import store, verification
from dacnb.samples.kinds import CONFIRMABLE
from dacnb.samples.runner import Runner
from dacnb.status import tell


def call(function: Callable[..., Any], flags: Namespace) -> None:
    """Call a public function with the flags that have the names of its parameters."""
    arguments = {name: getattr(flags, name) for name in inspect.signature(function).parameters}
    if "p" in arguments and getattr(flags, "p_to", None):
        arguments["p"] = flags.p, flags.p_to

    def compute(runner: Runner) -> None:
        result = function(**arguments | {"store": runner})
        if not runner.shard:
            _print(json.dumps(_without_nan(result.as_dict())) if flags.json else result)

    _whole_or_shard(compute, Runner.of(flags.store), flags)


def _without_nan(scalars: dict[Any, Any]) -> dict[Any, Any]:
    """JSON has no NaN, which stands for a missing error or root."""
    return {key: None if value != value else value for key, value in scalars.items()}


def _whole_or_shard(compute: Callable[[Runner], object], runner: Runner, flags: Namespace) -> None:
    shard = params.check("shard", flags.shard)
    if shard is None:
        compute(runner)
        return
    if runner.store.folder is None:
        raise InputError("a shard keeps its samples in a store; add --store FOLDER")
    missing = 0
    try:
        compute(replace(runner, shard=shard))
    except steps.ShareDone as done:
        missing = done.missing
    name = "/".join(map(str, shard))
    if flags.json:
        _print(json.dumps({"shard": name, "missing": missing}))
    owed = "1 sample is" if missing == 1 else f"{missing} samples are"
    tell(f"Shard {name} is done, {owed} missing; run without --shard for results.")


def cylinder(flags: Namespace) -> None:
    curve: Any = dacnb.cylinder(flags.lattice, flags.p, q=flags.q, cells=flags.cells)
    scalars = [result.as_dict() | {"roots": _without_nan(result.roots)} for result in curve]
    if len(flags.p) == 1:
        _print(json.dumps(scalars[0]) if flags.json else curve[0])
    else:
        _print(json.dumps(scalars) if flags.json else curve)


def study(flags: Namespace) -> None:
    root = project.find()
    questions = studies.find(flags.name, root)
    # A store that is named stands alone, so an empty one starts the study afresh.
    kept = store.Store(params.check("store", flags.store)) if flags.store else project.samples(root)
    runner = Runner.of(Runner(kept), flags.workers, flags.scheduler)

    def compute(runner: Runner) -> None:
        results = studies.gathered(steps.answer_all(questions, runner))
        if not runner.shard:
            _print(results if isinstance(results, Curve) else "\n\n".join(map(repr, results)))

    _whole_or_shard(compute, runner, flags)


def lattices(flags: Namespace) -> None:
    others = {each.second_drawing_of: each for each in DRAWINGS.values() if each.second_drawing_of}
    rows = [
        {
            "name": name,
            "notation": lattice.notation,
            "sites": len(lattice.sites),
            "p_c": round(lattice.p_c, 10),
            "site_threshold": lattice.site_threshold,
            "period": lattice.period,
            "orientations": len(lattice.orientations),
            "second_drawing": others[name].name if name in others else None,
        }
        for name, lattice in LATTICES.items()
    ]
    remarks = " ".join(f"{each.name} is {each.remark}." for each in others.values())
    _print(json.dumps(rows) if flags.json else Table(rows, remarks).text())


def figures(flags: Namespace) -> None:
    from dacnb.notebook import batch  # IPython and papermill take seconds to import

    overrides = _overrides(flags)
    file = profiles.path_of(flags.profile, project.find(overrides.get("project")))
    flagged = {key for key, _ in flags.parameters}
    invocation = batch.Invocation.of(profiles.read(file) | overrides, flagged, flags.only)
    if flags.shard is None:
        _print(invocation.carry_out())
        return
    questions = studies.of_profile(invocation.profile)
    runner = project.runner(invocation.profile, invocation.root)
    _whole_or_shard(lambda runner: steps.answer_all(questions, runner), runner, flags)


def _overrides(flags: Namespace) -> dict[str, object]:
    own_flags = [(key, getattr(flags, key)) for key in ("workers", "store", "scheduler")]
    overrides: dict[str, object] = {}
    for key, value in (*flags.parameters, *own_flags):
        if value is not None and overrides.setdefault(key, value) != value:
            raise InputError(f"the parameter {key} is given twice; keep one")
    own = overrides.keys() - set(profiles.KEYS)
    return overrides | {key: values.literal(str(overrides[key])) for key in own}


def verify(flags: Namespace) -> None:
    count = None if flags.all else values.integer("count", flags.count, 1, 10**9)
    runner = Runner.of(None, flags.workers, flags.scheduler)
    named = values.path("folder", flags.folder)
    if flags.study:
        root = project.nearest() or store.shipped()
        reader = store.Store(also_read=(named,) if named else project.samples(root).also_read)
        for question in studies.find(flags.study, root):
            steps.stored(question.steps(), reader)
        stored = reader.seen
    else:
        folders = [named] if named else project.all_stores(project.find())
        stored = store.read_all(*filter(Path.exists, folders))
    if not stored:
        where = f"of the study {flags.study}" if flags.study else f"in {folders[0]}"
        raise InputError(f"no stored samples {where}; name a store that has some")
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
    number = verification.verify(stored, count, runner, flags.independent)
    checked = f"{number} were {how}, and all agree" if number > 1 else f"1 was {how}, and agrees"
    _print(f"The checksums of {counted(total, 'sample')} hold; {checked}.")


def init(flags: Namespace) -> None:
    target = values.path("folder", flags.folder) or Path()
    copied, kept = project.init(target)
    left_alone = f" and left {counted(kept, 'existing one')} alone" if kept else ""
    summary = f"Copied {counted(copied, 'file')} to {target.resolve()}{left_alone}."
    _print(f"{summary} Next, run `dacnb figures` there.")


def _print(text: object) -> None:
    tell(str(text), stream=sys.stdout)
