"""Real processes, real signals and real write errors."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from helpers import DACNB, run, sample_lines, wait_until

import dacnb

pytestmark = pytest.mark.slow
FLAGS = ["interval", "square", "0", "--L", "600", "--ell", "1", "--n", "300", "--json"]
COMMAND = [*DACNB, *FLAGS]
LONG_NOTEBOOK = "figures", "tiny", "-p", "L", 4000, "-p", "n", 400, "-p", "p_values", 0
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


@pytest.fixture(scope="module")
def undisturbed():
    return dacnb.interval("square", 0, L=600, ell=1, n=300).as_dict()


@pytest.fixture
def start():
    started = []

    def launch(*arguments, **options):
        def hear_ctrl_c():  # a background job inherits it as ignored
            signal.signal(signal.SIGINT, signal.default_int_handler)

        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        before = None if sys.platform == "win32" else hear_ctrl_c
        started.append(
            subprocess.Popen(list(map(str, arguments)), preexec_fn=before, **pipes, **options)
        )
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.communicate()


def assert_resumes(store, command, undisturbed):
    finished = sample_lines(store)
    assert 0 < len(finished) < 300
    assert json.loads(command(*FLAGS, "--store", store).out) == undisturbed
    assert set(finished) < set(sample_lines(store))
    assert len(sample_lines(store)) == 300


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_run_resumes_after_a_signal(name, tmp_path, start, command, undisturbed):
    process = start(*COMMAND, "--store", tmp_path, "--workers", 1)
    wait_until(lambda: len(sample_lines(tmp_path)) >= 5)
    process.send_signal(getattr(signal, name))
    out, err = process.communicate()
    assert (process.returncode, out) == (-9 if name == "SIGKILL" else 130, "")
    assert "Traceback" not in err
    assert_resumes(tmp_path, command, undisturbed)


@posix
@pytest.mark.parametrize(
    ("flags", "cold"),
    [
        (["interval", "square", "0", "--L", "60000"], False),
        (["certify", "square", "0", "--L", "400000", "--at-most", "0.59275"], False),
        (["interval", "square", "0"], True),
    ],
    ids=["sweep", "walk", "compiler"],
)
def test_ctrl_c_stops_a_long_call_within_two_seconds(flags, cold, tmp_path, start, monkeypatch):
    if cold:
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    process = start(*DACNB, *flags)
    next(line for line in process.stderr if line.startswith("compiling" if cold else "sampling"))
    # Processor time, so that a busy machine cannot fail the test.
    watched = psutil.Process(process.pid)
    before = used = sum(watched.cpu_times()[:2])
    process.send_signal(signal.SIGINT)
    while watched.status() != psutil.STATUS_ZOMBIE and used - before < 2:
        used = sum(watched.cpu_times()[:2])
        time.sleep(0.02)
    assert used - before < 2
    assert process.wait() == 130


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_the_notebook_kernel_ends_with_the_figures_command(name, small_project, start):
    process = start(*DACNB, *LONG_NOTEBOOK)
    wait_until(lambda: sample_lines(small_project / "store"))
    kernels = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(getattr(signal, name))
    assert "Traceback" not in process.communicate(timeout=60)[1]  # a kernel would hold the pipe
    assert process.returncode == (130 if name == "SIGINT" else -9)
    assert kernels
    assert not list(small_project.glob("figures/*/small.csv"))


@posix
def test_a_run_resumes_after_a_write_is_cut_short(tmp_path, command, undisturbed):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    done = run(*COMMAND, "--store", tmp_path, preexec_fn=limit)
    assert done.returncode == 1
    assert "cannot write to the store" in done.stderr.splitlines()[-1]
    assert_resumes(tmp_path, command, undisturbed)


def test_a_run_resumes_after_a_full_disk(tmp_path, command, undisturbed):
    disk, saved = tmp_path / "disk", tmp_path / "saved"
    disk.mkdir()
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = f"mount -t tmpfs -o size=8k none {shlex.quote(str(disk))}"
    if not shutil.which("unshare") or run(*private, mount).returncode:
        pytest.skip("cannot mount a small disk here")
    steps = [*COMMAND, "--store", str(disk)], ["cp", "-r", str(disk), str(saved)]
    done = run(*private, "; ".join([mount, *map(shlex.join, steps)]))
    assert "No space left on device" in done.stderr.splitlines()[-1]
    assert "Traceback" not in done.stderr
    assert_resumes(saved, command, undisturbed)


def test_two_runs_share_one_store_at_once(tmp_path, start, command, undisturbed):
    both = [start(*COMMAND, "--store", tmp_path) for _ in range(2)]
    assert [json.loads(process.communicate()[0]) for process in both] == [undisturbed] * 2
    assert len(set(sample_lines(tmp_path))) == 300
    assert json.loads(command(*FLAGS, "--store", tmp_path).out) == undisturbed


@posix
def test_ctrl_c_during_the_imports_is_one_line(start):
    process = start(sys.executable, "-X", "importtime", "-m", "dacnb", *FLAGS)
    next(line for line in process.stderr if "numpy" in line)
    process.send_signal(signal.SIGINT)
    said = [line for line in process.stderr if not line.startswith("import time")]
    assert (process.wait(), len(said)) == (130, 1)


@posix
def test_a_run_finishes_after_its_terminal_has_closed(tmp_path):
    terminal, theirs = os.openpty()
    process = subprocess.Popen(
        [*COMMAND, "--L", "1500", "--workers", "1", "--store", tmp_path],
        stdout=theirs,
        stderr=theirs,
        start_new_session=True,
    )
    os.close(theirs)
    while b"sampling" not in os.read(terminal, 1000):
        pass
    os.close(terminal)
    assert (process.wait(300), len(sample_lines(tmp_path))) == (0, 300)


@posix
def test_a_killed_kernel_is_one_line_and_the_notebook_is_kept(small_project, start):
    process = start(*DACNB, *LONG_NOTEBOOK)
    wait_until(lambda: sample_lines(small_project / "store"))
    for kernel in psutil.Process(process.pid).children():
        kernel.kill()
    (said,) = (line for line in process.stderr if not line.startswith("Expected time"))
    assert all(word in said for word in ("memory", "workers", "resumes")), said
    assert process.wait() == 1
    assert list(small_project.glob("figures/*/01_small.ipynb"))


@posix
def test_init_on_a_full_disk_leaves_whole_files_and_names_the_path(
    tmp_path, tmp_path_factory, command
):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    done = run(*DACNB, "init", tmp_path, preexec_fn=limit)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert f"cannot write {tmp_path}" in done.stderr
    assert command("init", tmp_path).status == 0
    clean = tmp_path_factory.mktemp("clean")
    command("init", clean)
    for copy in filter(Path.is_file, tmp_path.rglob("*")):
        assert copy.read_bytes() == (clean / copy.relative_to(tmp_path)).read_bytes()
