"""A real scheduler and real workers, on loopback."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from distributed import Client
from helpers import DACNB, ROOT, rows, run, sample_lines, wait_until

import dacnb
from dacnb import ClusterError
from dacnb.samples import cluster as remote
from dacnb.samples import workers

pytestmark = pytest.mark.slow
DASK = [sys.executable, "-m", "dask"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
SMALL = {"lattice": "square", "p": 0, "L": 64, "n": 153}


class Cluster:
    """A scheduler, a client of it, and the workers that a test starts."""

    def __init__(self, folder):
        self.folder = folder
        self.processes = []
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = Client(self.address, set_as_default=False)

    def _start(self, *arguments, **environment):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        command = [*DASK, *arguments, *LOCAL]
        process = subprocess.Popen(command, cwd=self.folder, env=os.environ | environment, **quiet)
        self.processes.append(process)
        return process

    def worker(self, **environment):
        count = len(self.client.nthreads())
        process = self._start(
            "worker", self.address, "--nthreads", "1", "--no-nanny", **environment
        )
        self.client.wait_for_workers(count + 1, timeout=120)
        return process

    def end(self, processes):
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    """The tests share one scheduler, until one of them ends it."""
    clusters = []

    def cluster():
        if not clusters or clusters[-1].scheduler.poll() is not None:
            clusters.append(Cluster(tmp_path_factory.mktemp("dask")))
        return clusters[-1]

    yield cluster
    for each in clusters:
        each.client.close()
        each.end(each.processes)


@pytest.fixture
def dask(running):
    """A cluster without workers."""
    cluster = running()
    yield cluster
    cluster.end(cluster.processes[1:])
    if cluster.scheduler.poll() is None:
        wait_until(lambda: not cluster.client.nthreads())


def test_a_worker_killed_mid_run_changes_no_sample(dask, tmp_path, monkeypatch):
    setting = {"lattice": "H", "p": 0.3, "L": 600, "ell": 20, "n": 400}
    local, store = dacnb.interval(**setting), tmp_path / "store"
    victim, _ = dask.worker(), dask.worker()
    monkeypatch.setattr(workers, "threads", None)
    with ThreadPoolExecutor() as pool:
        remote = pool.submit(dacnb.interval, **setting, store=store, scheduler=dask.address)
        wait_until(lambda: sample_lines(store) or remote.done())
        victim.kill()
        assert len(sample_lines(store)) < 400
        assert np.array_equal(remote.result().samples, local.samples)
    assert len(sample_lines(store)) == 400
    assert len(dask.client.nthreads()) == 1


def test_a_client_a_flag_and_a_notebook_parameter_all_reach_dask(dask, command, small_project):
    dask.worker()

    def tasks_done():
        return dask.client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks)

    def clients():
        return dask.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.clients))

    local, at_first = dacnb.interval(**SMALL), clients()
    for scheduler in (dask.client, dask.client, dask.address, dask.address):
        before = tasks_done()
        assert dacnb.interval(**SMALL, scheduler=scheduler) == local
        assert tasks_done() > before
    wait_until(lambda: clients() == at_first)

    near, before = {"lattice": "kagome", "p": 0.5, "L": 48, "n": 200}, tasks_done()
    assert dacnb.estimate(**near, scheduler=dask.client) == dacnb.estimate(**near)
    assert tasks_done() > before

    bets = {"lattice": "square", "p": 0.1, "width": 0.2, "eps": 0.1}
    assert dacnb.interval(**bets, scheduler=dask.address).games == dacnb.interval(**bets).games

    strips = {"lattice": "square", "p_from": 0, "p_to": 0.03, "width": 0.2, "eps": 0.1}
    assert dacnb.band(**strips, scheduler=dask.address) == dacnb.band(**strips)

    mine = dacnb.Lattice(
        [(1, 0), (0, 1)], [(0, 0), (0.5, 0.5)], [(0, 0, 1, 0), (0, 0, 0, 1), (0, 1, 0, 0)]
    )
    assert dacnb.interval(mine, 0, L=64, scheduler=dask.address) == dacnb.interval(mine, 0, L=64)

    before, flags = tasks_done(), ("--scheduler", dask.address)
    assert command("certify", "T", 0, "--L", 64, "--at-most", 0.7, *flags).status == 0
    assert tasks_done() > before
    before = tasks_done()
    assert command("figures", "tiny", *flags).status == 0
    assert tasks_done() > before
    assert len(rows(small_project / "figures" / "tiny" / "small.csv")) == 6
    before = tasks_done()
    assert command("verify", "store/thresholds", "--independent", "--count", 2, *flags).status == 0
    assert tasks_done() > before


def test_a_worker_with_another_dacnb_or_none_is_refused(dask, tmp_path):
    shutil.copytree(ROOT / "dacnb", tmp_path / "other" / "dacnb")
    with (tmp_path / "other" / "dacnb" / "kernels" / "sweep" / "runs.py").open("a") as file:
        file.write("# another version\n")
    other = dask.worker(PYTHONPATH=str(tmp_path / "other"))
    with pytest.raises(ClusterError, match="has another version of dacnb"):
        dacnb.interval(**SMALL, scheduler=dask.address)
    other.kill()
    wait_until(lambda: not dask.client.nthreads())

    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.modules['dacnb'] = None\n")
    dask.worker(PYTHONPATH=str(tmp_path))
    with pytest.raises(ClusterError, match="has no dacnb"):
        dacnb.interval(**SMALL, scheduler=dask.address)


@pytest.mark.parametrize("scheduler", ["nonsense://x", 8786])
def test_a_wrong_address_is_named(scheduler):
    with pytest.raises(ClusterError, match="cannot reach"):
        dacnb.interval(**SMALL, scheduler=scheduler)


def test_without_a_worker_a_run_submits_its_work_says_so_and_waits(dask, tmp_path, monkeypatch):
    said, store = [], tmp_path / "store"
    monkeypatch.setattr(remote, "say", said.append)
    with ThreadPoolExecutor() as pool:
        running = pool.submit(
            dacnb.interval, "square", 0, L=600, store=store, scheduler=dask.address
        )
        # That is what an adaptive cluster looks at.
        wait_until(
            lambda: dask.client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))
        )
        victim = dask.worker()
        wait_until(lambda: sample_lines(store) or running.done())
        victim.kill()
        wait_until(lambda: len(said) == 2 or running.done())
        dask.worker()
        assert running.result(120).n == len(sample_lines(store)) == 400
    assert ["waiting for one" in line for line in said] == [True, True]


def test_the_loss_of_the_scheduler_is_one_line(dask, tmp_path, monkeypatch):
    dask.worker()
    flags = "--L", "2000", "--store", tmp_path / "store", "--scheduler", dask.address
    with ThreadPoolExecutor() as pool:
        running = pool.submit(run, *DACNB, "interval", "square", "0", *flags, timeout=120)
        wait_until(lambda: sample_lines(tmp_path / "store") or running.done())
        dask.client.close()
        dask.end([dask.scheduler])
        done = running.result()
    said = [line for line in done.stderr.splitlines() if "%|" not in line]
    assert (done.returncode, said) == (
        1,
        ["dacnb: error: lost the dask scheduler; run again to resume"],
    )
    monkeypatch.setattr(remote, "CONNECT_SECONDS", 0.5)
    with pytest.raises(ClusterError, match="cannot reach"):
        dacnb.interval(**SMALL, scheduler=dask.address)


def test_the_commands_of_the_manual_listen_only_on_this_machine(tmp_path):
    manual = (ROOT / "docs" / "studies.md").read_text("utf-8")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])  # the manual's own may be taken
    commands = re.findall(r"^dask (\w+ .*--.*)", manual.replace("8786", port), re.MULTILINE)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    started = [psutil.Popen([*DASK, *command.split()], **quiet) for command in commands]

    def processes():
        return [each for parent in started for each in (*parent.children(recursive=True), parent)]

    try:
        with Client(f"tcp://127.0.0.1:{port}", timeout=120, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=120)
        sockets = [each for process in processes() for each in process.net_connections()]
    finally:
        for process in processes():
            process.kill()
        psutil.wait_procs(started)
    addresses = [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN]
    assert (len(commands), set(addresses)) == (2, {"127.0.0.1"})
