"""What each command does, once its flags are parsed."""

import json
import sys
import time
from argparse import Namespace
from collections import Counter
from pathlib import Path
from typing import Any

import dacnb
from dacnb.api.points import claim
from dacnb.errors import InputError
from dacnb.inference.tables import Table
from dacnb.lattices import LATTICES, Work
from dacnb.methods import calibration, fixed, questions
from dacnb.paper import curves
from dacnb.params import Question, checks, profiles, values
from dacnb.params.profiles import Profile
from dacnb.samples import project, store
from dacnb.samples.progress import tell
from dacnb.samples.runner import Runner

_SETTING = "width", "L", "n", "eps", "ell", "risk", "bound", "seed"


def interval(flags: Namespace) -> None:
    _answer(flags)


def plan(flags: Namespace) -> None:
    _show(questions.plan(_question(flags), Runner.of(flags.store, flags.workers, None)), flags)


def estimate(flags: Namespace) -> None:
    keys = "L", "n", "seed", "workers", "store", "scheduler"
    _show(
        dacnb.estimate(flags.lattice, flags.p, **{key: getattr(flags, key) for key in keys}), flags
    )


def certify(flags: Namespace) -> None:
    _answer(flags, *claim(flags.at_most, flags.at_least))


def _answer(flags: Namespace, *side: Any) -> None:
    runner = Runner.of(flags.store, flags.workers, flags.scheduler)
    shard = _shard(flags, runner)
    asked = [_question(flags, *side)]
    if shard:
        _share(runner, questions.shares(asked, runner), shard, flags.json)
        return
    runner.announce(questions.work(asked, runner))
    _show(questions.answer(asked, runner)[0], flags)


def _question(flags: Namespace, *side: Any) -> Question:
    setting = {key: getattr(flags, key, None) for key in _SETTING}
    return Question.of(flags.lattice, flags.p, *side, **setting)


def _show(result: Any, flags: Namespace) -> None:
    # One sample has no standard error, and JSON has no NaN.
    scalars = {k: None if v != v else v for k, v in result.as_dict().items()}
    _print(json.dumps(scalars) if flags.json else result)


def _shard(flags: Namespace, runner: Runner) -> tuple[int, int] | None:
    if flags.shard is None:
        return None
    if runner.store.folder is None:
        raise InputError("a shard keeps its samples in a store; add --store FOLDER")
    return checks.shard(flags.shard)


def _share(runner: Runner, work: Work, shard: tuple[int, int], as_json: bool = False) -> None:
    missing, name = runner.share(work, shard), "/".join(map(str, shard))
    if as_json:
        _print(json.dumps({"shard": name, "missing": missing}))
    tell(f"Shard {name} is done, {missing} samples are missing; run without --shard for results.")


def lattices(flags: Namespace) -> None:
    rows = [
        {
            "name": on.name,
            "notation": on.notation,
            "sites": len(on.sites),
            "p_c": round(on.p_c, 10),
            "site_threshold": on.site_threshold,
            "period": on.period,
            "orientations": len(on.orientations),
        }
        for on in LATTICES.values()
    ]
    _print(json.dumps(rows) if flags.json else Table(rows).text().rstrip())


def figures(flags: Namespace) -> None:
    from dacnb.notebook import batch, outputs  # IPython and papermill take seconds to import

    overrides = _overrides(flags)
    root = project.find(overrides.get("project"))
    profile = Profile.of(profiles.read(profiles.path_of(flags.profile, root)) | overrides)
    root = project.find(profile.project)
    chosen, runner = batch.notebooks(root, flags.only), project.runner(profile, root)
    asked = curves.questions(profile)
    if shard := _shard(flags, runner):
        _share(runner, fixed.shares(asked, runner), shard)
        return

    numbers = {path.name[:2] for path in chosen}
    depths = calibration.work(profile.points) if numbers & {"03", "04"} else {}
    samples = curves.work_with_controls(profile, runner) if "05" in numbers else {}
    tell(runner.forecast(depths | samples, profile.max_minutes))
    if "05" in numbers:
        fixed.settle(asked, runner)  # a margin that has no room is refused before any notebook
    folder = outputs.folder(profile, root)
    for path in chosen:
        start = time.monotonic()
        batch.execute(path, profile, root, folder)
        tell(f"{path.stem}: done in {time.monotonic() - start:.0f} s")
    _print(folder)


def _overrides(flags: Namespace) -> dict[str, Any]:
    named = [(key, getattr(flags, key)) for key in ("workers", "store", "scheduler")]
    overrides: dict[str, Any] = {}
    for key, value in (*flags.parameters, *named):
        if value is not None and overrides.setdefault(key, value) != value:
            raise InputError(f"the parameter {key} is given twice; keep one")
    profiles.check_keys(overrides)
    return overrides


def verify(flags: Namespace) -> None:
    count = None if flags.all else values.integer("count", flags.count, 1, 10**9)
    runner = Runner.of(None, flags.workers, flags.scheduler)
    named = values.path("folder", flags.folder)
    folders = [named] if named else [project.find() / name for name in ("samples", "store")]
    stored = store.read_all(*folders)
    if not stored:
        raise InputError(f"no stored samples in {folders[0]}; name a store, or a folder in one")
    tasks = store.choose(stored, count)
    runner.announce(Counter(run for run, _ in tasks), again=True)
    runner.verify(stored, tasks)
    total = sum(map(len, stored.values()))
    _print(f"{total} samples pass their checksums; {len(tasks)} were recomputed, and all agree.")


def init(flags: Namespace) -> None:
    target = values.path("folder", flags.folder) or Path()
    copied, kept = project.init(target)
    left_alone = f" and left {kept} existing ones alone" if kept else ""
    _print(f"Copied {copied} files to {target}{left_alone}. Next, run `dacnb figures` there.")


def _print(text: object) -> None:
    tell(str(text), stream=sys.stdout)
