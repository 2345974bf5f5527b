"""Real processes, some of which are killed."""

import subprocess
import sys
import time

import psutil
import pytest
from distributed import LocalCluster

import exactcanon as ec
from tests.support import PROGRAM

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and limits")

FAMILY = ec.cyclic_designs(14, 4, 3)
COMMAND = [*PROGRAM, "survey", "--cyclic", "14", "4", "3", "--out"]


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return ec.save_survey(
        FAMILY, tmp_path_factory.mktemp("survey") / "r.jsonl", jobs=1
    ).path.read_bytes()


def under_way(path, *options):
    process = subprocess.Popen([*COMMAND, path, *options], stdout=subprocess.DEVNULL)
    while not (path.exists() and path.stat().st_size):
        assert process.poll() is None
        time.sleep(0.002)
    return process


def running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_killed_run_resumes_and_leaves_no_workers(whole, tmp_path):
    process = under_way(path := tmp_path / "r.jsonl", "--jobs", "2")
    workers = psutil.Process(process.pid).children()
    with pytest.raises(ec.InputError, match="another survey is writing"):
        ec.save_survey(FAMILY, path)
    process.kill()
    process.wait()
    assert 0 < path.stat().st_size < len(whole)
    assert ec.save_survey(FAMILY, path, jobs=2).path.read_bytes() == whole
    for _ in range(600):
        if not (workers := list(filter(running, workers))):
            break
        time.sleep(0.1)
    assert not workers


def test_a_killed_worker_loses_nothing(whole, tmp_path):
    process = under_way(path := tmp_path / "r.jsonl", "--jobs", "2")
    children = psutil.Process(process.pid).children()
    next(child for child in children if "popen_loky" in " ".join(child.cmdline())).kill()
    assert path.stat().st_size < len(whole)
    assert process.wait() == 0 and path.read_bytes() == whole


def test_a_full_disk_stops_a_run_mid_line_and_it_resumes(whole, tmp_path):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(whole) // 9,) * 2)

    path = tmp_path / "r.jsonl"
    done = subprocess.run(
        [*COMMAND, path, "--jobs", "1"], preexec_fn=cap, capture_output=True, text=True
    )
    assert done.returncode == 2 and "run the same survey again" in done.stderr
    assert not path.read_bytes().endswith(b"\n")
    assert ec.save_survey(FAMILY, path).path.read_bytes() == whole


def test_a_dask_cluster_gives_the_same_even_if_a_worker_is_killed(whole, tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        process = under_way(path := tmp_path / "r.jsonl", "--scheduler", cluster.scheduler_address)
        psutil.Process(cluster.workers[0].pid).kill()
        assert path.stat().st_size < len(whole)
        assert process.wait() == 0
    assert path.read_bytes() == whole
