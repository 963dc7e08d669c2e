import json

import numpy as np
import pytest

import dacnb
from dacnb import EscapeWarning, memory
from dacnb.samples import costs, resources, runner, workers


@pytest.mark.parametrize(
    ("lattice", "p", "known"),
    [
        ("square", 0, 0.59274605),
        ("hexagonal", 0, 0.6970402),
        ("triangular", 0, 0.5),
        ("triangular", 0.2, 0.5),
    ],
)
def test_intervals_contain_the_known_values_and_are_narrow(lattice, p, known):
    ci = dacnb.interval(lattice, p, n=153, risk=3e-4)
    assert (ci.L, ci.m) == (1000, 150)
    assert ci.lower < known < ci.upper < ci.lower + 0.04
    assert abs(ci.estimate - known) < 4 * ci.stderr < 0.002
    assert ci.matching == (1 - ci.upper, 1 - ci.lower)


def test_the_result_is_the_same_for_one_and_two_workers(monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 2)
    one, two = (dacnb.interval("H", 0.4, L=200, n=153, workers=k) for k in (1, 2))
    assert one == two
    assert np.array_equal(one.samples, two.samples)
    alone = dacnb.thresholds("H", 0.4, L=200, ell=one.ell, index=77)
    assert alone == tuple(column[77] for column in two.samples)


def test_an_interval_shows_its_three_parts():
    ci = dacnb.interval("square", 0.1, L=64)
    for text in (repr(ci), ci._repr_markdown_()):
        assert all(part in text for part in ("confidence", "non-rigorous", " = 377"))
    assert repr(ci).isascii()


def test_json_has_the_scalar_fields_and_nothing_else_is_printed(command):
    done = command("interval", "Z2", "0.25", "--L", "1e2", "--n", "153", "--seed", "010", "--json")
    assert json.loads(done.out) == dacnb.interval("square", 0.25, L=100, n=153, seed=10).as_dict()


def test_a_thin_margin_is_announced_before_and_explained_after(monkeypatch):
    with pytest.warns(EscapeWarning) as caught:
        ci = dacnb.interval("square", 0.4, L=100, ell=5)
    before, after = (str(each.message) for each in caught)
    assert "will escape" in before
    assert f"{ci.escaped} of 400 samples escaped" in after
    assert (ci.lower, ci.upper) == (0, 1)

    monkeypatch.setattr(workers, "finished", None)
    with pytest.raises(EscapeWarning, match="will escape"):  # so it comes before any sample
        dacnb.interval("square", 0.4, L=100, ell=5)


def test_certify_passes_exactly_outside_the_interval():
    setting = {"L": 128, "ell": 16, "n": 153}
    ci, step = dacnb.interval("hexagonal", 0.3, eps=2e-6, **setting), 2**-32
    assert dacnb.certify("hexagonal", 0.3, at_most=ci.upper, **setting)
    assert not dacnb.certify("hexagonal", 0.3, at_most=ci.upper - step, **setting)
    assert dacnb.certify("hexagonal", 0.3, at_least=ci.lower, **setting)
    assert not dacnb.certify("hexagonal", 0.3, at_least=ci.lower + step, **setting)


def test_the_certify_command_stores_and_verifies(command, tmp_path):
    flags = "certify", "T", "0.1", "--L", "200", "--n", "153", "--store", tmp_path
    assert "with confidence" in command(*flags, "--at-most", "0.6").out
    assert "is not shown" in command(*flags, "--at-least", "0.6").out
    assert "153 were recomputed" in command("verify", tmp_path / "upper", "--all").out


def test_workers_fit_the_cores_and_the_memory(monkeypatch):
    run = runner.Run("thresholds", "square", 2**30, 8000, 19, 0)
    monkeypatch.setattr("joblib.cpu_count", lambda: 8)
    for samples, wanted, expected in ((99, None, 8), (99, 64, 8), (99, 2, 2), (3.5, None, 3)):
        monkeypatch.setattr(memory, "free", lambda k=samples: int(k * costs.memory(run)))
        assert resources.fit_workers([run], wanted) == expected
    monkeypatch.setattr(memory, "free", lambda: 2**20)
    with pytest.raises(dacnb.InputError, match="MB are free"):
        resources.fit_workers([run], None)


@pytest.mark.parametrize("account", memory._ACCOUNTS)
def test_a_containers_limit_and_what_others_use_of_it_count(account, tmp_path, monkeypatch):
    limit, usage, cache = account
    monkeypatch.setattr(memory, "_cgroups", lambda: [tmp_path])
    (tmp_path / limit).write_text("max\n")
    (tmp_path / usage).write_text("700\n")
    (tmp_path / "memory.stat").write_text(f"anon 650\n{cache} 50\n")
    assert memory.free() > 1000
    (tmp_path / limit).write_text("1000\n")
    assert memory.free() == 350


@pytest.mark.parametrize(("granted", "expected"), [("3", 3), ("64", 8), ("", 8), ("2(x3)", 8)])
def test_slurm_limits_the_workers(granted, expected, monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 8)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", granted)
    assert resources.fit_workers([], None) == expected
