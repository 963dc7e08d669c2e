import csv
import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import yaml

from dacnb.box import SCALE, Box
from dacnb.kernels.field import make_field, words
from dacnb.lattices import LATTICES
from dacnb.model import Configuration

ROOT = Path(__file__).resolve().parent.parent
DACNB = [sys.executable, "-m", "dacnb"]
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
TINY = """\
# A profile for tests, à la carte
name: tiny
lattices: [Z2, H]
p_values: [0, 0.1, 0.2]
L: 64
n: 40
eps: 1e-2
ell: calibrated
risk: 1e-4
seed: 10
"""
TINY_VALUES = yaml.safe_load(TINY)
FIRST_THREE = [LATTICES[name] for name in ("square", "hexagonal", "triangular")]


def make_project(parent, source=ROOT, with_samples=False):
    """A project with the profile TINY, in a folder with an awkward name."""
    root = parent / "thèse {2026} & co"
    for folder in ("notebooks", "params", "plans"):
        shutil.copytree(source / folder, root / folder)
    if with_samples:
        shutil.copytree(ROOT / "samples", root / "samples")
    (root / "params" / "tiny.yml").write_text(TINY, encoding="utf-8")
    return root


def random_case(rng, lattice, largest, closest=0.98):
    """A box and a field: thin and thick margins, any width, p from 0 to near p_c."""
    L = int(rng.integers(4, largest + 1))
    L += -L % lattice.period
    ell = int(rng.choice([1, rng.integers(1, L // 2)]))
    P = int(rng.choice([0, *rng.uniform(0, closest, 5), closest]) * lattice.p_c * SCALE)
    return Box(L, ell), make_field("sample", 0, lattice.name, P, L, int(rng.integers(2**32)))


def plain(lattice, box, field):
    return Configuration(lattice, words(field, 2 * box.L, box.L), field.P / SCALE)


def is_plain(sample, box, thresholds):
    """Whether they equal `sample.thresholds(box)`. Confirming them is quicker than a search."""
    a, b, c, d, escaped = thresholds
    cases = (a, box.R, True), (b, box.R, False), (c, box.S, True), (d, box.S, False)
    for mark, area, horizontal in cases:
        below, above = (sample.crossing(T / SCALE, area, horizontal) for T in (mark, mark + 1))
        if len(below) or not len(above):
            return False
    return escaped == sample.escaping(box.R).any()


def run(*arguments, **options):
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 900, **options}
    return subprocess.run([str(each) for each in arguments], check=False, **options)


def wait_until(condition, seconds=180):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


def sample_lines(store):
    """The lines of all threshold samples in a store, duplicates included."""
    texts = (path.read_text() for path in Path(store).glob("thresholds/*/*.csv"))
    return [line for text in texts for line in text.split("\n")[2:-1]]


def rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def cells(path):
    return json.loads(Path(path).read_text("utf-8"))["cells"]


def outputs(path):
    return [output for cell in cells(path) for output in cell.get("outputs", ())]


def entries(folder):
    """What parameters.json says of each file."""
    return json.loads(Path(folder, "parameters.json").read_text("utf-8"))["files"]


def assert_compiles(latex, folder):
    body = latex.replace(r"\end{table}", r"\end{table}\clearpage")
    document = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (folder / "a.tex").write_bytes(document.encode("ascii"))
    done = run("pdflatex", "-interaction=nonstopmode", "a.tex", cwd=folder, errors="replace")
    assert done.returncode == 0, [x for x in done.stdout.splitlines() if x.startswith(("!", "l."))]
