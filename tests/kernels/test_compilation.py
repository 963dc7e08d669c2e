import shutil
import sys

from helpers import ROOT, run

FIRST_WORD = "from dacnb.kernels.field import *; print(words(Field(0, 0, 0, 0), 1, 1)[0, 0, 0])"


def test_kernels_run_uncached_where_nothing_is_writable(tmp_path, monkeypatch):
    (tmp_path / "file").touch()  # not even root can make a folder below a file
    for name in ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.setenv(name, str(tmp_path / "file" / "folder"))
    done = run(sys.executable, "-c", FIRST_WORD)
    assert (int(done.stdout), done.stderr) == (0x6627E8D5, "")


def test_a_cached_kernel_notices_a_change_in_another_file(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "dacnb", tmp_path / "dacnb")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    assert int(run(sys.executable, "-c", FIRST_WORD, cwd=tmp_path).stdout) == 0x6627E8D5
    assert list((tmp_path / "cache").rglob("*.nbc"))

    lanes = tmp_path / "dacnb" / "kernels" / "lanes.py"
    lanes.write_text(lanes.read_text().replace("list(range(WIDTH))", "list(range(1, WIDTH + 1))"))
    assert int(run(sys.executable, "-c", FIRST_WORD, cwd=tmp_path).stdout) != 0x6627E8D5
