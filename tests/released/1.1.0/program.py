"""Every public function and command of dacnb 1.1.0. Run it in an empty folder."""

import json
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import dacnb
from dacnb.inference.results import Interval, Sequential, Verdict
from dacnb.model import Box


def command(*arguments, status=0):
    done = subprocess.run([sys.executable, "-m", "dacnb", *arguments], capture_output=True)
    assert done.returncode == status, done.stderr
    return done.stdout.decode()


def warning_of(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    return caught[0].category


means = {"workers": 1, "store": "store", "scheduler": None}
shared = {"eps": 1e-6, "risk": 1e-3, "bound": 0.8639, "seed": 3}
fixed = {"L": 64, "n": 153, "ell": 14, **shared}

# Lattices
kagome = dacnb.lattice(name_or_file="3.6.3.6")
assert (kagome.name, kagome.notation, kagome.period) == ("kagome", "3.6.3.6", 3)
assert (len(kagome.sites), len(kagome.edges), kagome.basis.shape) == (3, 6, (2, 2))
assert (round(kagome.p_c, 4), kagome.p_c_is_estimated) == (0.5244, False)
assert (round(kagome.site_threshold, 4), kagome.credit) == (0.6527, "exact: 1 - 2 sin(pi/18)")
assert (kagome.dual().name, len(kagome.orientations)) == ("dice", 2)
cell = {"basis": [(1, 0), (0, 1)], "sites": [(0, 0), (0.5, 0), (0, 0.5)]}
lieb = dacnb.Lattice(**cell, edges=None, p_c=0.7071, name="Lieb")
Path("lieb.json").write_text(json.dumps(cell))
assert dacnb.lattice("lieb.json").key == lieb.key
assert lieb._repr_svg_().startswith("<svg")

# One box
assert dacnb.rank(n=400, eps=1e-6, bound=0.8639) == 377
assert dacnb.margin(lattice="square", p=0.25, L=8000, risk=1e-3) == 19
sample = dacnb.thresholds("square", 0.25, L=64, ell=12, index=0, seed=0, vertical=False)
assert sample == (2682441137, 2222418749, 2194993205, 2527153794, False)
box = dacnb.configuration(lattice="square", p=0.25, L=64, index=0, seed=0)
assert box.thresholds(Box(L=64, ell=12)) == sample
assert box.clusters.shape == box.marks.shape == box.black(0.5).shape == (64, 128)
assert (box.positions.shape, box.words.shape) == ((64, 128, 2), (4, 64, 128))
assert len(box.open_edges) < len(box.edges) == 16192
assert box.at(0).open_edges.size == 0
ax = Figure().subplots()
assert box.plot(ax=ax, r=0.6) is ax

# Intervals
ci = dacnb.interval(lattice="Z2", p=0.25, width=None, **fixed, **means)
assert isinstance(ci, Interval)
assert (ci.ends, ci.digits, ci.on.name, ci.vertical) == ("[0.36750, 0.69715]", 5, "square", None)
assert (ci.guarantee.rigorous, ci.guarantee.eps, ci.as_dict()["rigorous"]) == (True, 1e-6, True)
assert list(ci.samples.to_pandas()) == ["a", "b", "c", "d", "escaped"]
assert pickle.loads(pickle.dumps(ci)) == ci
both = dacnb.interval(kagome, 0, L=60, n=153)
turned = dacnb.thresholds(kagome, 0, L=60, ell=both.ell, index=5, vertical=True)
assert turned.a == both.vertical.a[5]

narrow = dacnb.interval("square", 0.2, width=0.1, **shared, **means)
assert isinstance(narrow, Sequential) and isinstance(narrow, Interval)
assert narrow.width <= 0.1 and len(narrow.samples.a) == 400
for game, side, end in zip(narrow.games, ("lower", "upper"), (narrow.lower, narrow.upper)):
    assert (game.side, game.end, game.evidence) == (side, end, 1)
    assert len(game.wealth) - 1 == len(game.outcomes) == len(game.runs) == sum(game.score)
assert narrow.n == sum(len(game.outcomes) for game in narrow.games)

verdict = dacnb.certify(lattice="square", p=0.25, at_most=0.875, at_least=None, **fixed, **means)
assert isinstance(verdict, Verdict)
assert (verdict.passed, verdict.claim) == (True, "r_c(0.25) <= 0.8750000")

plan = dacnb.plan(lattice="square", p=0.2, width=0.1, L=None, n=None, ell=None, **shared, **means)
assert (plan.lattice, plan.p, plan.width) == ("square", 0.2, 0.1)
assert min(plan.L, plan.ell, plan.n) > 0 and plan.seconds >= 0
assert dacnb.plan("square", 0.25, **fixed).as_dict()["L"] == 64

guess = dacnb.estimate(lattice="square", p=0.1, L=300, n=200, seed=3, **means)
assert (guess.lattice, guess.p, guess.L, guess.n, guess.seed) == ("square", 0.1, 300, 200, 3)
assert (round(guess.estimate, 2), guess.paired) == (0.57, False) and 0 < guess.stderr < 0.01

# Curves
curve = dacnb.curve(lattice="square", p_values=[0.25, 0.1], width=None, **fixed, **means)
assert isinstance(curve, dacnb.Curve) and (len(curve), curve[1]) == (2, ci)
assert curve[:1] + curve[1:] == curve == dacnb.Curve(list(curve))
assert list(curve.by_lattice()) == [ci.on] and curve.guarantee.eps == 2e-6
assert list(curve.to_pandas())[:6] == ["lattice", "p", "lower", "upper", "estimate", "stderr"]
assert ci.ends in curve.to_latex()
assert curve.plot(ax=ax, color="grey", label="mine") is ax
paper = dacnb.load(results="paper", lattice="hexagonal")
assert paper == dacnb.curve("H", "grid", L=8000, ell="printed", seed=2013)
assert dacnb.load("published", "square")[0].lower == 0.59146
assert np.isclose(dacnb.load("narrow", "square")[-1].lower, 0.5002)

# Warnings
assert warning_of(lambda: dacnb.interval("T", 0, L=16, bound=0.8)) is dacnb.RigourWarning
assert warning_of(lambda: dacnb.interval("kagome", 0, L=61, n=100)) is dacnb.SizeWarning
assert issubclass(dacnb.WidthWarning, UserWarning)

# Commands
flags = [f"--{name}={value}" for name, value in shared.items()] + ["--store=store", "--workers=1"]
bets = "square", "0.2", "--width=0.1", *flags, "--json"
assert json.loads(command("interval", *bets)) == narrow.as_dict()
assert json.loads(command("interval", *bets, "--shard=1/1"))["missing"] == 0
assert json.loads(command("plan", *bets))["L"] == plan.L
rough = "square", "0.1", "--L=300", "--n=200", "--seed=3", "--store=store", "--workers=1"
assert json.loads(command("estimate", *rough, "--json")) == guess.as_dict()
tested = "lieb.json", "0", "--at-least=0.25", "--L=64", "--n=153", "--ell=4", *flags
assert "with confidence" in command("certify", *tested)
assert len(json.loads(command("lattices", "--json"))) == 19
assert "all agree" in command("verify", "store/sums", "--all")
command("init", "mine")
overrides = "-p", "project", "mine", "-p", "lattices", "T", "-p", "p_values", "0", "-p", "L", "64"
command("figures", "quick", *overrides, "--store=elsewhere", "--shard=1/2")
assert list(Path("mine/elsewhere").glob("thresholds/*/*.csv"))
