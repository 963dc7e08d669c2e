"""What each command does, once its flags are parsed."""

import json
import sys
import time
from argparse import Namespace
from collections import Counter
from pathlib import Path
from typing import Any

from dacnb import api
from dacnb.errors import InputError
from dacnb.inference.wording import duration
from dacnb.lattices import Run, Work
from dacnb.methods import calibration, fixed, questions
from dacnb.paper import curves
from dacnb.params import Question, checks, profiles, values
from dacnb.params.profiles import Profile
from dacnb.samples import project, store
from dacnb.samples.runner import Runner

_SETTING = "width", "L", "n", "eps", "ell", "risk", "bound", "seed"
_WORTH_SAYING_SECONDS = 20


def interval(flags: Namespace) -> None:
    _answer(flags)


def plan(flags: Namespace) -> None:
    _show(questions.plan(_question(flags), Runner.of(flags.store, flags.workers, None)), flags)


def certify(flags: Namespace) -> None:
    _answer(flags, *api.claim(flags.at_most, flags.at_least))


def _answer(flags: Namespace, *claim: Any) -> None:
    runner = Runner.of(flags.store, flags.workers, flags.scheduler)
    shard = _shard(flags, runner)
    asked = [_question(flags, *claim)]
    if shard:
        _share(runner, questions.shares(asked, runner), shard, flags.json)
        return
    _announce(runner, runner.missing(questions.work(asked, runner)))
    _show(questions.answer(asked, runner)[0], flags)


def _question(flags: Namespace, *claim: Any) -> Question:
    setting = {key: getattr(flags, key, None) for key in _SETTING}
    return Question.of(flags.lattice, flags.p, *claim, **setting)


def _show(result: Any, flags: Namespace) -> None:
    # One sample has no standard error, and JSON has no NaN.
    scalars = {k: None if v != v else v for k, v in result.as_dict().items()}
    print(json.dumps(scalars) if flags.json else result)


def _shard(flags: Namespace, runner: Runner) -> tuple[int, int] | None:
    if flags.shard is None:
        return None
    if runner.store.folder is None:
        raise InputError("a shard keeps its samples in a store; add --store FOLDER")
    return checks.shard(flags.shard)


def _share(runner: Runner, work: Work, shard: tuple[int, int], as_json: bool = False) -> None:
    missing, name = runner.share(work, shard), "/".join(map(str, shard))
    if as_json:
        print(json.dumps({"shard": name, "missing": missing}))
    _note(f"Shard {name} is done, {missing} samples are missing; run without --shard for results.")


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
    samples = curves.work(profile, runner) if "05" in numbers else {}
    _note(runner.forecast(depths | samples, profile.max_minutes))
    if "05" in numbers:
        fixed.settle(asked, runner)  # a margin that has no room is refused before any notebook
    folder = outputs.folder(profile, root)
    for path in chosen:
        start = time.monotonic()
        batch.execute(path, profile, root, folder)
        _note(f"{path.stem}: done in {time.monotonic() - start:.0f} s")
    print(folder)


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
    _announce(runner, Counter(run for run, _ in tasks))
    runner.verify(stored, tasks)
    total = sum(map(len, stored.values()))
    print(f"{total} samples pass their checksums; {len(tasks)} were recomputed, and all agree.")


def init(flags: Namespace) -> None:
    target = values.path("folder", flags.folder) or Path()
    copied, kept = project.init(target)
    left_alone = f" and left {kept} existing ones alone" if kept else ""
    print(f"Copied {copied} files to {target}{left_alone}. Next, run `dacnb figures` there.")


def _announce(runner: Runner, counts: dict[Run, int]) -> None:
    if runner.scheduler is None and (seconds := runner.seconds(counts)) > _WORTH_SAYING_SECONDS:
        _note(f"Expected time: about {duration(seconds)}.")


def _note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
