from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from helpers import DACNB, TINY, run
from hypothesis import given
from hypothesis import strategies as st

import dacnb
from dacnb import InputError, params
from dacnb.params import documents, profiles
from dacnb.params.profiles import KEYS, Profile
from dacnb.presentation.tables import Table
from dacnb.samples import workers


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("square", ["Z2", "Square", " SQUARE ", "z^2", "Z²", "\N{DOUBLE-STRUCK CAPITAL Z}²"]),
        ("hexagonal", ["H", "honeycomb", "Hex", np.str_("h")]),
        ("triangular", ["T", "Triangular"]),
    ],
)
def test_lattices_as_people_spell_them(name, spellings):
    assert {params.lattice(spelling).name for spelling in spellings} == {name}


@pytest.mark.parametrize(
    ("key", "expected", "spellings"),
    [
        ("L", 8000, ["8e3", "8_000", 8e3, " 8000 ", np.int16(8000), np.float32(8e3), "8000.0"]),
        ("L", 64, [np.array(64), np.array([64]), np.uint64(64)]),
        ("eps", 1e-6, ["1e-6", "1E-06", ".000001", np.float32(1e-6), Fraction(1, 10**6)]),
        ("seed", 10, ["010", Decimal(10)]),
        ("seed", 2**64 - 1, [str(2**64 - 1), np.uint64(2**64 - 1)]),
        ("p_values", (0.1, 0.2), ["[0.1, 0.2]", "0.1,0.2", "0.1 0.2", "(0.1; 0.2)", [0.1, "0.2"]]),
        ("p_values", (0.1, 0.2), [np.float32([0.1, 0.2]), np.arange(1, 3) * 0.1]),
        ("p_values", (0.25,), [0.25, "0.25", np.float64(0.25), np.array(0.25)]),
        ("p_values", (0, 0.3), ["0, 0.3", ["-0.0", 0.1 + 0.2]]),
        (
            "lattices",
            ("square", "hexagonal"),
            ["Z2, H", "['square', 'hex']", np.array(["Z2", "H"])],
        ),
        ("shipped", False, ["false", "False", "no", 0, "0", np.False_]),
        ("shipped", True, ["true", "Yes", 1]),
        ("ell", "calibrated", [None, "None", "Calibrated", ""]),
        ("store", None, [None, "null", "None", "", "no", "Off", False]),
        ("store", "store", ["yes", True]),
        ("scheduler", None, ["no", False]),
        ("L", 8000, [None, ""]),
        ("seed", 2013, [None, "~"]),
        (
            "lattices",
            ("maple-leaf", "square-octagon", "kagome"),
            ["maple leaf, (4, 8, 8) kagomé", ["Maple Leaf", "(4", "8", "8)", "3.6.3.6"]],
        ),
        ("name", "2026", [2026]),
    ],
)
def test_values_as_people_type_them(key, expected, spellings):
    for spelling in spellings:
        assert getattr(Profile.of({key: spelling}), key) == expected


REFUSED = [
    ("p", "nan", "not a finite number"),
    ("p", "-0.1", "not a probability"),
    ("p", "0,25", "decimal point"),
    ("p", "0.66", "r_c is 0 above p_c and 1 at p_c"),
    ("lattice", "hexagnal", "did you mean hexagonal?"),
    ("L", "8.000", "ambiguous"),
    ("eps", "1e-301", "too close to 0"),
    ("bound", "0.99999999", "no allowed n is enough, so use a smaller bound"),
    ("L", "-8", "use 4 to 1000000"),
    ("L", "1e999999999", "use 4 to 1000000"),
    ("L", "100.5", "not a whole number"),
    ("L", "8,000", "no comma"),
    ("ell", "32", "L = 68 or more"),
    ("ell", "0", "use 1 to"),
    ("n", "99", "use n = 100 or more"),
    ("n", "1e9", "use 1 to 1000000"),
    ("eps", "-1e-6", "above 0 and below 1"),
    ("eps", "0", "above 0 and below 1"),
    ("bound", "1", "above 0 and below 1"),
    ("risk", "inf", "not a finite number"),
    ("seed", "-1", "use 0 to"),
    ("workers", "0", "use 1 to"),
]


@pytest.mark.parametrize(("key", "value", "message"), REFUSED)
def test_every_way_in_refuses_alike_before_any_work(
    key, value, message, command, project, monkeypatch
):
    monkeypatch.setattr(workers, "finished", None)
    typed = {"lattice": "H", "p": "0.123", "L": "64", key: value}
    with pytest.raises(InputError) as refusal:
        dacnb.interval(**typed)
    assert message in str(refusal.value)

    lattice, p = typed.pop("lattice"), typed.pop("p")
    flags = [word for name in typed for word in (f"--{name}", typed[name])]
    overrides = {"lattices": lattice, "p_values": [p], **typed}
    (project / "bad.yml").write_text("\n".join(f"{k}: {v}" for k, v in overrides.items()))
    for done in (command("interval", lattice, p, *flags), command("figures", "bad.yml")):
        assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
        assert message in done.err
    assert not (project / "figures").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("interval square 0.5", "1 at p_c"),
        ("interval square", "required: p"),
        ("interval square 0.1 --nn 3", "--nn"),
        ("interval square 0.1 --shard 1/4", "add --store"),
        ("interval square 0.1 --store s --shard 0/4", "use 1 to 4"),
        ("interval square 0.1 --store s --shard 4", "not i/k"),
        ("certify square 0.1", "either at_most or at_least"),
        ("certify square 0.1 --at-most 1.5", "below 1"),
        ("study narow", "did you mean narrow?"),
        ("figures tiny -p figure_width 1", "give 3 to 20"),
        ("figures quik", "did you mean quick?"),
        ("figures tiny -p nn 3", "did you mean n?"),
        ("figures tiny -p n 200 -p n 300", "twice"),
        ("figures tiny -p p_values [0,1,0,25]", "decimal comma"),
        ("figures tiny -p shipped maybe", "true or false"),
        ("figures tiny -p name ../up", "cannot name a folder"),
        ("figures tiny -p ell calibrate", "printed or calibrated"),
        ("figures tiny --only curves", "05_critical_curves"),
        ("figures paper -p shipped no -p max_minutes 1", "raise max_minutes"),
    ],
)
def test_the_command_line_names_the_cause_in_one_line(arguments, message, command, project):
    done = command(*arguments.split())
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


@given(
    st.sampled_from(KEYS),
    st.recursive(st.text() | st.floats() | st.integers() | st.none() | st.booleans(), st.lists),
)
def test_any_value_is_read_or_refused_in_one_line(key, value):
    try:
        profile = Profile.of({key: value})
    except InputError as refusal:
        assert len(str(refusal).splitlines()) == 1
    else:
        assert Profile.of(vars(profile)) == profile


def read(tmp_path, data):
    (tmp_path / "profile.yml").write_bytes(data)
    return Profile.of(profiles.read(tmp_path / "profile.yml"))


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", " \t\n\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_profile_as_any_editor_saves_it(tmp_path, encoding, ending):
    assert read(tmp_path, TINY.replace("\n", ending).encode(encoding)) == read(
        tmp_path, TINY.encode()
    )


def test_a_profile_from_a_word_processor(tmp_path):
    typed = "lattices:\xa0[\u2018Z2\u2019, \u201cH\u201d]\nL:\t64\xa0# small\n"
    assert read(tmp_path, typed.encode()) == read(tmp_path, b"lattices: [Z2, H]\nL: 64")


def test_a_profile_of_the_largest_size_may_be_mostly_blank(tmp_path):
    """In quadratic time this would never end."""
    assert read(tmp_path, b"L: 64" + b"\n" * 500_000 + b"n: 200").n == 200


def test_yaml_does_not_reinterpret_values(tmp_path):
    profile = read(tmp_path, b"seed: 010\neps: 1e-6\nname: no\np_values:\n- 0.1\n- 1e-2\n")
    assert (profile.seed, profile.eps, profile.name) == (10, 1e-6, "no")
    assert profile.p_values == (0.1, 0.01)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"n: 200\nL: 64\nn: 300", "line 3: the key 'n' is repeated"),
        (b"".join(b"k%d: 1\n" % k for k in range(8000)), "unknown parameter 'k0'"),
        (b"sead: 1", "did you mean seed?"),
        (b"p_values: [0,1, 0,2]", "decimal comma"),
        (b"p_values: [0.1", "line 1"),
        (b"p_values: []", "give 1 to"),
        (b"n = 200", "key: value"),
        (b"", "key: value"),
        (b"n: 200\n---\nn: 300", "not one set"),
        (b"n: !!python/object/apply:os.getcwd []", "only plain values"),
        (b"n: &a [1]\nL: *a", "only plain values"),
        (b"n: " + b"[" * 5000, "only plain values"),
        (b"\x80\x04\x95\x81\x00", "not text"),
        (b"#" * (documents.MAX_BYTES + 1), "larger than 1 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_ambiguous_or_unsafe_profile_gets_a_message(tmp_path, data, message):
    with pytest.raises(InputError) as refusal:
        read(tmp_path, data)
    assert message in str(refusal.value)


def test_text_stays_text_in_tables():
    table = Table([{"a_b": r"50% & \input{x}", "c": 'say "x", |y|'}], caption="#1 costs $2")
    assert r"50\% \& {\textbackslash}input\{x\}" in table.latex()
    assert r"\caption{\#1 costs \$2}" in table.latex()
    assert table.csv().endswith(',"say ""x"", |y|"\n')
    assert "&#124;y&#124;" in table.markdown()


def test_a_narrow_console_gets_ascii_and_no_crash(command, capsys, monkeypatch):
    for name in (
        "interval",
        "plan",
        "estimate",
        "certify",
        "lattices",
        "figures",
        "verify",
        "init",
        "study",
        "band",
        "cylinder",
    ):
        with pytest.raises(SystemExit):
            command(name, "--help")
        assert capsys.readouterr().out.isascii()
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    done = run(*DACNB, "interval", "ℓε", "0.1")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


def test_a_density_that_is_0_but_for_rounding_is_0():
    densities = np.arange(0.3, -0.05, -0.1)
    assert densities[-1] < 0
    assert dacnb.curve("square", densities, L=64, ell=20)[-1].p == 0
    assert dacnb.cylinder("square", densities[-1], cells=3).p == 0
    with pytest.raises(InputError, match="not a probability"):
        dacnb.estimate("square", -1e-9)


@pytest.mark.parametrize("typed", ["$SCRATCH/store", "${SCRATCH}/store"])
def test_a_variable_in_a_path_is_its_value_or_is_refused(typed, project, monkeypatch, own_style):
    monkeypatch.delenv("SCRATCH", raising=False)
    with pytest.raises(InputError, match="SCRATCH"):
        dacnb.notebook.Job({"store": typed})
    monkeypatch.setenv("SCRATCH", str(project / "my $disk"))
    job = dacnb.notebook.Job({"store": typed, "output_dir": "5 $$US"})
    assert (job.runner().store.folder, job.folder) == (
        project / "my $disk/store",
        project / "5 $US",
    )


def test_a_missing_seed_is_named_as_a_whole_number():
    with pytest.raises(InputError, match="seed = None is not a number; write it like 8 or 8000"):
        dacnb.interval("square", 0, seed=None)


def test_the_least_n_that_a_refusal_names_is_enough():
    with pytest.raises(InputError, match=r"use n = (\d+)") as refusal:
        dacnb.rank(400, 1e-6, bound=0.9999)
    least = int(str(refusal.value).split()[-3])
    assert dacnb.rank(least, 1e-6, bound=0.9999) == least


def test_a_box_that_the_sweep_cannot_hold_is_refused_before_any_forecast(command):
    done = command("interval", "square", "0.49", "--L", "200000", "--ell", "4000")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert "too tall" in done.err
