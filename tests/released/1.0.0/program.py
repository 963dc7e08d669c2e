"""Every public function and command of dacnb 1.0.0. Run it in an empty folder."""

import json
import subprocess
import sys
import warnings
from pathlib import Path

import dacnb


def command(*arguments, status=0):
    done = subprocess.run([sys.executable, "-m", "dacnb", *arguments], capture_output=True)
    assert done.returncode == status, done.stderr
    return done.stdout.decode()


assert dacnb.rank(400, 1e-6) == 377
assert dacnb.rank(400, 1e-6, bound=0.8457) == 372
assert dacnb.margin("square", 0.25, L=8000, risk=1e-3) == 19
sample = dacnb.thresholds("square", 0.25, L=64, ell=12, index=0, seed=0)
assert sample == (2682441137, 2222418749, 2194993205, 2527153794, False)
assert (sample.a, sample.b, sample.c, sample.d, sample.escaped) == sample

setting = {"L": 64, "n": 153, "eps": 1e-6, "ell": 14, "risk": 1e-3, "bound": 0.8639, "seed": 3}
means = {"workers": 1, "store": "store", "scheduler": None}
ci = dacnb.interval("Z2", 0.25, **setting, **means)
assert (ci.lattice, ci.p, ci.L, ci.ell, ci.n, ci.m) == ("square", 0.25, 64, 14, 153, 150)
assert (ci.eps, ci.bound, ci.seed, ci.escaped) == (1e-6, 0.8639, 3, ci.samples.escaped.sum())
assert (round(ci.lower, 6), round(ci.upper, 6)) == (0.367502, 0.697148)
assert ci.estimate in ci and 0 < ci.stderr < ci.width
assert ci.matching == (1 - ci.upper, 1 - ci.lower)
assert {len(getattr(ci.samples, name)) for name in "abcd"} == {153}

upper = dacnb.certify("square", 0.25, at_most=0.875, **setting, **means)
lower = dacnb.certify("square", 0.25, at_least=0.625, **setting, **means)
assert upper and (upper.passed, upper.side, upper.r) == (True, "upper", 0.875)
assert not lower and lower.successes < lower.m
assert (lower.L, lower.ell, lower.n, lower.escaped) == (64, 14, 153, ci.escaped)

try:
    dacnb.interval("square", 0.6)
except ValueError as error:
    assert isinstance(error, dacnb.InputError)
else:
    raise AssertionError("p = 0.6 is above p_c")
assert issubclass(dacnb.StoreError, Exception) and issubclass(dacnb.ClusterError, Exception)
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    dacnb.interval("square", 0.25, L=32, ell=1)
assert caught[0].category is dacnb.EscapeWarning

flags = [f"--{name}={value}" for name, value in setting.items()] + ["--store=store", "--workers=1"]
assert command("--version") == f"dacnb {dacnb.__version__}\n"
assert json.loads(command("interval", "square", "0.25", *flags, "--json")) == ci.as_dict()
assert "lattice,p,L,ell,n,m,eps,bound,seed,escaped,lower,upper,estimate,stderr" in ",".join(
    ci.as_dict()
)
assert json.loads(command("interval", "square", "0.25", *flags, "--shard=1/2", "--json")) == {
    "shard": "1/2",
    "missing": 0,
}
assert json.loads(command("certify", "square", "0.25", "--at-most=0.875", *flags, "--json"))[
    "passed"
]
assert "is not shown" in command("certify", "square", "0.25", "--at-least=0.625", *flags)
command("interval", "square", "0.6", status=2)
command("interval", "square", "0", "--scheduler=nonsense://x", status=1)
assert "all agree" in command("verify", "store", "--count=2")
assert "all agree" in command("verify", "store/upper", "--all", "--workers=1")
command("init", "mine")
overrides = "-p", "project", "mine", "-p", "p_values", "0.25", "--parameters", "shipped", "true"
folder = Path(command("figures", "quick", "--only", "4", *overrides).strip())
assert (folder / "parameter_table.csv").read_text("utf-8").count("\n") == 3
