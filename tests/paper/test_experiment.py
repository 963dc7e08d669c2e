from dacnb import params
from dacnb.inference.results import Request
from dacnb.lattices import Run
from dacnb.paper.open_question import experiment
from dacnb.samples.runner import Runner


def attempt(side, p, r, seed):
    run = Run(side, "square", round(p * 2**32), 128, 14, seed, params.level(side, r))
    return Request(run, 40, 0.05, 0.8639)


def test_a_second_attempt_runs_only_after_a_failure():
    plan = [
        attempt("lower", 0, 0.4, seed=1),
        attempt("lower", 0, 0.4, seed=2),
        attempt("upper", 0.125, 0.4, seed=3),
        attempt("upper", 0.125, 0.8, seed=4),
    ]
    runner = Runner()
    assert [run.seed for run in experiment.work(plan, runner)] == [1, 3]
    verdicts = experiment.carry_out(plan, runner)
    assert [(each.seed, each.passed) for each in verdicts] == [(1, True), (3, False), (4, True)]
    assert [run.seed for run in experiment.work(plan, runner)] == [1, 3, 4]

    assert experiment.clearance(verdicts[:2]) is None
    assert abs(experiment.clearance(verdicts) - (0.75 * 0.4 + 0.125 - 0.8)) < 1e-9
