"""Run a project's notebooks side by side, on no more cores than the profile allows.

The samples that notebooks say they need are computed once, in this process, and reach them through
the store. Meanwhile the other notebooks run in *lanes*, one after another in each. A lane that has
to wait for the samples lends its cores to them.
"""

import contextlib
import queue
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

from dacnb.errors import Caution
from dacnb.lattices import Work
from dacnb.methods import steps
from dacnb.notebook import outputs
from dacnb.notebook.execution import Execution, Notebook
from dacnb.paper.studies import Study
from dacnb.params.profiles import Profile
from dacnb.samples import compiling, project, resources
from dacnb.samples.costs import COSTS
from dacnb.status import Line, tell


def run(notebooks: list[Notebook], profile: Profile, root: Path) -> Path:
    """Forecast the whole run, carry it out, and return the folder of its files."""
    with tempfile.TemporaryDirectory() as scratch:
        executions = [Execution(each, root, Path(scratch, each.path.stem)) for each in notebooks]
        batch = _Batch(executions, profile, root)
        try:
            return batch.run()
        finally:
            batch.stop()


class _Batch:
    def __init__(self, executions: list[Execution], profile: Profile, root: Path) -> None:
        self.executions = executions
        self.profile = profile
        self.root = root
        self.runner = project.runner(profile, root)
        self.runner.turn = self._turn
        self.cores = resources.cores(profile.workers)
        self.sampling_cores = threading.Semaphore(0)
        needed = dict.fromkeys(name for each in executions for name in each.notebook.studies or ())
        self.studies = [Study.of_profile(name, profile) for name in needed]
        self.is_stored = {name: threading.Event() for name in needed}
        self.is_sampled = threading.Event()
        self.is_stopping = threading.Event()
        self.failures: list[BaseException] = []
        self.lanes: list[threading.Thread] = []
        self.line = Line()

    def run(self) -> Path:
        questions = [question for study in self.studies for question in study.questions]
        tell(self._forecast(steps.expected_work(questions, self.runner)))
        folder = outputs.folder(self.profile, self.root)

        side_by_side = [each for each in self.executions if self._shares_cores(each.notebook)]
        self._start_lanes(side_by_side, folder)
        if self.profile.store:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", Caution)  # the notebooks give them
                recipes = [self._steps(study) for study in self.studies]
                steps.follow(steps.together(recipes), self.runner, announce=False)
        self._end_waiting()
        self._wait_for_lanes()

        for execution in self.executions:
            if execution not in side_by_side:
                self._start_lanes([execution], folder)
                self._wait_for_lanes()
        return folder

    def _steps(self, study: Study) -> steps.Steps[None]:
        yield from steps.all_steps(study.questions, self.runner)
        self.is_stored[study.name].set()

    def _end_waiting(self) -> None:
        for event in (*self.is_stored.values(), self.is_sampled):
            event.set()

    def _shares_cores(self, notebook: Notebook) -> bool:
        """A notebook that may have much to compute itself runs alone."""
        if notebook.studies is None:
            return False
        return self.profile.store is not None or not notebook.studies

    def _forecast(self, work: Work) -> str:
        notebooks = [execution.notebook for execution in self.executions]
        kernels = {COSTS[kind].compiled.smallest_run for each in notebooks for kind in each.kinds}
        sampled = self.runner.missing(work)
        effort = sum(notebook.effort for notebook in notebooks)
        effort += compiling.effort([*kernels, *sampled])
        longest = max((notebook.effort for notebook in notebooks), default=0)
        # The runner counts the compiling as if nothing else ran meanwhile.
        effort = max(effort / self.cores, longest) - compiling.effort(sampled)
        return self.runner.forecast(work, other_seconds=effort * resources.seconds_per_effort())

    def _start_lanes(self, executions: list[Execution], folder: Path) -> None:
        waiting: queue.SimpleQueue[Execution] = queue.SimpleQueue()
        for execution in sorted(executions, key=lambda each: bool(each.notebook.studies)):
            waiting.put(execution)
        count = min(self.cores, len(executions))
        cores_each = self.cores // max(1, count)
        # The first lane's cores do the sampling from the start.
        self.sampling_cores.release(self.cores - max(0, count - 1) * cores_each)
        self.lanes = [
            threading.Thread(target=self._lane, args=(k, waiting, cores_each, folder), daemon=True)
            for k in range(count)
        ]
        for lane in self.lanes:
            lane.start()

    def _lane(
        self, number: int, waiting: "queue.SimpleQueue[Execution]", cores: int, folder: Path
    ) -> None:
        try:
            if number == 0:
                self.is_sampled.wait()
            while not self.is_stopping.is_set():
                execution = waiting.get_nowait()
                for name in execution.notebook.studies or ():
                    self._lend(cores, until=self.is_stored[name])
                if not self.is_stopping.is_set():
                    self._execute(execution, cores, folder)
        except queue.Empty:
            self._lend(cores, until=self.is_sampled)
        except BaseException as failure:
            self.failures.append(failure)

    def _lend(self, cores: int, until: threading.Event) -> None:
        if not until.is_set():
            self.sampling_cores.release(cores)
            until.wait()
            for _ in range(cores):
                self.sampling_cores.acquire()

    def _execute(self, execution: Execution, cores: int, folder: Path) -> None:
        start = time.monotonic()
        execution.run(self.profile, self.profile.workers if cores == self.cores else cores, folder)
        self.line.tell(f"{execution.notebook.path.stem}: done in {time.monotonic() - start:.0f} s")

    @contextlib.contextmanager
    def _turn(self) -> Iterator[None]:
        with self.sampling_cores:
            self._raise_failure()
            yield

    def _wait_for_lanes(self) -> None:
        for lane in self.lanes:
            while lane.is_alive() and not self.failures:
                lane.join(0.2)
                self.line.show("; ".join(filter(None, map(Execution.progress, self.executions))))
        self._raise_failure()

    def _raise_failure(self) -> None:
        if self.failures:
            raise self.failures[0]

    def stop(self) -> None:
        """End the kernels that still run, and give their lanes a moment to tidy up."""
        self.is_stopping.set()
        self._end_waiting()
        deadline = time.monotonic() + 3
        while any(lane.is_alive() for lane in self.lanes) and time.monotonic() < deadline:
            for execution in self.executions:
                execution.kill()
            time.sleep(0.05)
        self.line.show("")
