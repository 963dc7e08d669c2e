import shutil
import sys

import pytest
from helpers import DACNB, ROOT, run

from dacnb import kernels
from dacnb.kernels import compiling
from dacnb.run import Run
from dacnb.samples.runner import Runner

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


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_again_and_mended(suffix, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    run(sys.executable, "-c", FIRST_WORD)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:40])
    done = run(sys.executable, "-c", FIRST_WORD)
    assert (int(done.stdout), done.stderr) == (0x6627E8D5, "")
    assert file.stat().st_size > 40


def test_a_disabled_compiler_is_one_line(monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    done = run(*DACNB, "interval", "square", "0.2", "--L", "64", "--ell", "12")
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "unset NUMBA_DISABLE_JIT" in done.stderr


def test_a_forecast_counts_compiling_only_until_it_is_done(tmp_path, monkeypatch):
    first = Run("thresholds", "square", 0, 8, 1, 0)
    compiling.load(compiling.PARTS)
    assert compiling.uncompiled(compiling.PARTS) == []
    monkeypatch.setattr(compiling, "_LOADED", set())
    assert compiling.uncompiled(compiling.PARTS) == []  # they are in the cache
    monkeypatch.setattr(compiling, "cache_folder", lambda: tmp_path)
    assert Runner().seconds({first: 1}) > 1


def test_reading_a_store_does_not_load_the_compiler():
    program = "import dacnb, sys; dacnb.load('open_question'); print(*sys.modules)"
    loaded = run(sys.executable, "-c", program).stdout.split()
    assert "dacnb.samples.store" in loaded
    assert not any(name.startswith("numba") for name in loaded)


def test_another_processor_has_another_cache(monkeypatch):
    usual = kernels.cache_folder()
    monkeypatch.setenv("NUMBA_CPU_NAME", "another")
    assert kernels.cache_folder.__wrapped__() != usual


def test_another_installed_copy_does_not_count_as_compiled(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "dacnb", tmp_path / "dacnb")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    program = "from dacnb.kernels.compiling import *; print(uncompiled(['words'])); load(['words'])"
    said = [run(sys.executable, "-c", program, cwd=x).stdout for x in (ROOT, ROOT, tmp_path)]
    assert said == ["['words']\n", "[]\n", "['words']\n"]


@pytest.mark.parametrize("call", ["cylinder('square', 0.1, cells=4)", "configuration('H', 0, L=8)"])
def test_numba_never_works_in_the_thread_that_hears_ctrl_c(call):
    program = f"""
import threading, numba.core.event, dacnb
class Listener(numba.core.event.Listener):
    def on_start(self, event): print(threading.current_thread() is threading.main_thread())
    def on_end(self, event): pass
import dacnb.kernels.compiling
numba.core.event.register("numba:compiler_lock", Listener())
dacnb.{call}
"""
    assert set(run(sys.executable, "-c", program).stdout.split()) == {"False"}


def test_a_progress_bar_leaves_the_start_method_of_multiprocessing_open():
    program = "import dacnb, multiprocessing as m; dacnb.crossings('square', 0, L=8, n=10); "
    done = run(sys.executable, "-c", program + "m.set_start_method('spawn')")
    assert done.returncode == 0, done.stderr
