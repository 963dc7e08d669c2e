import json
import shutil
import sys
import zlib

import pandas as pd
import pytest
from helpers import ROOT, sample_lines
from hypothesis import given
from hypothesis import strategies as st

import dacnb
from dacnb import StoreError
from dacnb.run import Run
from dacnb.samples import kinds, records
from dacnb.samples.store import Store, folder_of, read_all

SETTING = {"lattice": "square", "p": 0.25, "L": 64, "ell": 14, "n": 153}
FLAGS = "interval", "square", "0.25", "--L", "64", "--ell", "14", "--n", "153", "--json"
RUN = Run("thresholds", "square", 2**30, 64, 14, 0)


@pytest.fixture
def computed(monkeypatch):
    """The indices of the threshold samples that get computed."""
    indices, compute = [], kinds.compute

    def watched(run, index, stop=None):
        if run.kind == "thresholds":
            indices.append(index)
        return compute(run, index, stop)

    monkeypatch.setattr(kinds, "compute", watched)
    return indices


@pytest.fixture
def file(tmp_path):
    """The one file of a finished run."""
    dacnb.interval(**SETTING, store=tmp_path, workers=1)
    (path,) = (tmp_path / folder_of(RUN)).iterdir()
    return path


def test_only_missing_samples_are_computed(tmp_path, computed):
    first = dacnb.interval(**SETTING, store=tmp_path)
    assert sorted(computed) == list(range(153))
    computed.clear()
    assert dacnb.interval(**SETTING, store=tmp_path) == first
    assert dacnb.interval(**SETTING, store=tmp_path, eps=0.01, bound=0.8457).width < first.width
    assert computed == []
    dacnb.interval(**SETTING | {"n": 200}, store=tmp_path)
    assert sorted(computed) == list(range(153, 200))
    assert dacnb.interval(**SETTING, store=tmp_path) == first


def test_an_interval_takes_the_first_indices_not_the_first_lines(file, tmp_path, computed):
    expected = dacnb.interval(**SETTING | {"n": 120}, store=tmp_path)
    lines = file.read_bytes().splitlines(keepends=True)
    file.write_bytes(b"".join(lines[:2] + lines[:6:-1]))
    assert dacnb.interval(**SETTING | {"n": 120}, store=tmp_path) == expected
    assert sorted(computed) == [0, 1, 2, 3, 4]


def test_pandas_reads_a_file_and_the_checksum_is_the_documented_one(file):
    table = pd.read_csv(file, comment="#")
    assert list(table) == ["index", "a", "b", "c", "d", "escaped", "crc"]
    sample = dacnb.thresholds("square", 0.25, L=64, ell=14, index=5)
    assert tuple(table.iloc[5, 1:6]) == sample
    title = file.read_text().partition(" crc=")[0]
    body = ",".join(map(str, table.iloc[5, :6]))
    assert table.crc[5] == zlib.crc32(f"{title} {body}".encode())


def test_depth_histograms_are_stored(tmp_path):
    dacnb.interval("square", 0.11, L=64, store=tmp_path)
    (histograms,) = read_all(tmp_path / "depths").values()
    assert len(histograms) == 16


def test_a_shipped_calibration_is_found_after_a_call_that_lacked_it(tmp_path):
    dacnb.interval("square", 0.112, L=64, store=tmp_path)
    ((run, histograms),) = read_all(tmp_path / "depths").items()
    assert Store().read(run) == {}
    assert Store(also_read=(tmp_path,)).read(run) == histograms


def test_shards_merge_by_copying_folders(command, tmp_path, computed):
    for i in (1, 2, 3):
        assert command(*FLAGS, "--store", tmp_path / f"{i}", "--shard", f"{i}/3").status == 0
        assert len(sample_lines(tmp_path / f"{i}")) == 51
        shutil.copytree(tmp_path / f"{i}", tmp_path / "all", dirs_exist_ok=True)
    assert sorted(computed) == list(range(153))
    merged = command(*FLAGS, "--store", tmp_path / "all")
    assert len(computed) == 153
    assert json.loads(merged.out) == dacnb.interval(**SETTING).as_dict()


def test_equal_duplicates_count_once_and_unequal_ones_are_an_error(file, tmp_path):
    expected = Store(tmp_path).read(RUN)
    shutil.copy(file, file.with_name("copy.csv"))
    assert Store(tmp_path).read(RUN) == expected
    Store(tmp_path).add(RUN, {7: (1, 2, 3, 4, 0)})
    with pytest.raises(StoreError, match="disagree on sample 7"):
        dacnb.interval(**SETTING, store=tmp_path)


def test_a_file_torn_at_any_byte_keeps_its_whole_lines(file):
    whole, samples = file.read_bytes()[:420], records.read(file).rows
    for size in range(len(whole)):
        file.write_bytes(whole[:size])
        torn = records.read(file)
        count = max(0, whole[: size + 1].count(b"\n") - 2)
        assert (torn.rows if torn else []) == samples[:count]


def test_a_torn_file_is_completed_beside_it_and_never_rewritten(file, tmp_path, computed):
    expected, torn = dacnb.interval(**SETTING, store=tmp_path), file.read_bytes()[:-20]
    file.write_bytes(torn)
    assert dacnb.interval(**SETTING, store=tmp_path) == expected
    assert computed == [152]
    assert file.read_bytes() == torn


def test_every_changed_byte_is_reported_with_its_line(file):
    whole = b"".join(file.read_bytes().splitlines(keepends=True)[:4])
    for at in range(len(whole)):
        file.write_bytes(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :])
        line = whole[:at].count(b"\n") + 1
        with pytest.raises(StoreError, match=rf"{file.name}, line {line}:"):
            records.read(file)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"format=1", b"format=2", "line 1: format 2 is newer"),
        (b"seed=0", b"seed=1", "line 1: not the header"),
        (b"\n9,", b"\n99,", "line 12: damaged"),
        (b"\n9,", b"\n<<<<<<< HEAD\n9,", "line 12: damaged"),
    ],
)
def test_a_bad_file_stops_the_run_and_is_left_alone(file, tmp_path, command, old, new, message):
    edited = file.read_bytes().replace(old, new)
    file.write_bytes(edited)
    for done in (command(*FLAGS, "--store", tmp_path), command("verify", tmp_path)):
        assert (done.status, done.out, done.err.count("\n")) == (1, "", 1)
        assert f"{file.name}, {message}" in done.err
    assert [path.read_bytes() for path in file.parent.iterdir()] == [edited]


def test_a_file_in_another_runs_folder_is_not_used(file, tmp_path):
    file.parent.rename(tmp_path / folder_of(RUN._replace(seed=1)))
    with pytest.raises(StoreError, match="another run"):
        dacnb.interval(**SETTING, seed=1, store=tmp_path)


@pytest.mark.parametrize(
    ("ending", "last"), [(b"\r\n", b""), (b"\r", b""), (b"\n", b"\n \n"), (b"\n\n", b" ")]
)
def test_other_line_ends_and_blank_lines_are_no_damage(file, tmp_path, ending, last):
    expected = Store(tmp_path).read(RUN)
    file.write_bytes(file.read_bytes().replace(b"\n", ending) + last)
    assert Store(tmp_path).read(RUN) == expected


def test_stray_files_are_ignored_and_a_converted_one_is_named(file, tmp_path):
    expected = Store(tmp_path).read(RUN)
    for name in (f"~${file.name}", f"._{file.name}", "my notes.csv", ".~lock.csv"):
        file.with_name(name).write_bytes(b"\x05junk,1\n2,3\n")
    file.with_name("folder.csv").mkdir()
    assert Store(tmp_path).read(RUN) == read_all(tmp_path)[RUN] == expected
    file.write_bytes(file.read_text().encode("utf-16"))
    with pytest.raises(StoreError, match=file.name):
        Store(tmp_path).read(RUN)


@given(
    st.dictionaries(st.integers(0, 2**32 - 1), st.lists(st.integers(0, 2**32), min_size=1)),
    st.integers(0, 2**64 - 1),
)
def test_what_is_added_is_read_back(tmp_path_factory, histograms, seed):
    store, run = Store(tmp_path_factory.mktemp("store")), Run("depths", "hexagonal", 5, 8, 0, seed)
    for index, record in histograms.items():
        store.add(run, {index: tuple(record)})
    expected = {index: tuple(record) for index, record in histograms.items()}
    assert store.read(run) == Store(store.folder).read(run) == expected


@pytest.mark.parametrize("flags", [[], ["--independent"]])
def test_verify_finds_a_wrong_sample_with_a_right_checksum(flags, file, tmp_path, command):
    assert "and all agree" in command("verify", tmp_path, *flags).out
    a, *others = dacnb.thresholds("square", 0.25, L=64, ell=14, index=500)
    Store(tmp_path).add(RUN, {500: (a + 1, *map(int, others))})
    done = command("verify", tmp_path, "--all", *flags)
    assert done.status == 1
    assert "1 of 154 samples differ" in done.err
    assert "sample 500 of thresholds/square_p0.25_L64" in done.err


def test_the_independent_program_says_which_kinds_it_does_not_cover(command):
    folder = ROOT / "tests" / "format1" / "1.1.0"
    done = command("verify", folder, "--all", "--independent")
    assert "does not cover depths, paired and sums samples" in done.err
    assert "were checked by the independent program, and all agree" in done.out
    assert command("verify", folder / "depths", "--independent").status == 2


@pytest.mark.skipif(sys.platform == "win32", reason="needs links")
def test_verify_follows_links_as_results_do_and_counts_what_it_checked(file, tmp_path, command):
    linked = tmp_path / "elsewhere" / "store"
    linked.mkdir(parents=True)
    (linked / "thresholds").symlink_to(tmp_path / "thresholds")
    (linked / "circle").symlink_to(linked)
    assert len(Store(linked).read(RUN)) == 153
    assert "of 153 samples hold; 153 were recomputed" in command("verify", linked, "--all").out
    Store(tmp_path).add(RUN, {500: (1, 2, 3, 4, 0)})
    assert command("verify", linked, "--all").status == 1


def test_verify_does_not_pass_an_empty_folder(tmp_path, command):
    assert command("verify", tmp_path).status == 2


def test_shipped_samples_are_read_and_not_written(tmp_path, computed):
    before = sorted((ROOT / "samples").glob("thresholds/*_seed1/*"))
    dacnb.interval("square", 0, L=1000, ell=20, seed=1, n=802, store=tmp_path)
    assert sorted(computed) == [800, 801]
    assert len(sample_lines(tmp_path)) == 2
    assert sorted((ROOT / "samples").glob("thresholds/*_seed1/*")) == before


def test_an_unusable_store_shows_before_any_sample(tmp_path, computed):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match="cannot write to the store"):
        dacnb.interval(**SETTING, store=tmp_path / "file")
    assert computed == []


@pytest.mark.parametrize(
    ("version", "kinds", "count"),
    [
        ("1.0.0", {"depths", "escapes", "lower", "thresholds", "upper"}, 15),
        ("1.1.0", {"depths", "paired", "pilot", "sums", "thresholds", "upper"}, 27),
    ],
)
def test_files_of_format_1_open_and_recompute(version, kinds, count, command):
    """These files were written by that version, and must never be regenerated."""
    folder = ROOT / "tests" / "format1" / version
    assert {run.kind for run in read_all(folder)} == kinds
    assert f"{count} were recomputed, and all agree" in command("verify", folder, "--all").out
