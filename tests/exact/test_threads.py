"""Threads: how many, and that they stop."""

import _thread
import os
import threading

import numpy as np
import pytest

import exactcanon as ec
from exactcanon.exact import batch, charpoly, threads


@pytest.fixture
def four_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(4), raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.setattr(charpoly, "_THREAD_ENTRIES", 1)


def spectrum():
    random = np.random.default_rng(3)
    return ec.BlockDesign(random.integers(130, size=(140, 4)).tolist()).efficiency_factors


@pytest.mark.parametrize(
    ("setting", "count"), [("1", 1), ("2,1", 2), ("64", 4), ("0", 4), ("", 4), ("many", 4)]
)
def test_the_setting_for_blas_limits_ours(four_cores, monkeypatch, setting, count):
    monkeypatch.setenv("OMP_NUM_THREADS", setting)
    assert threads.available() == count
    used = set(threads.run(lambda _: threading.get_ident(), range(9), "test"))
    assert len(used) <= count and (threading.get_ident() in used) == (count == 1)


def test_threads_change_no_result(four_cores, monkeypatch):
    size = np.getbufsize()
    threaded = spectrum()
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert spectrum() == threaded and np.getbufsize() == size


def test_an_interrupt_stops_each_thread_at_its_next_step(four_cores, monkeypatch):
    inverse, steps, first = batch.Batch.inverse, [], threading.Lock()

    def interrupted(self, values):
        steps.append(threading.get_ident())
        if first.acquire(blocking=False):
            _thread.interrupt_main()
        assert threads._worker.stop.wait(60)
        return inverse(self, values)

    monkeypatch.setattr(batch.Batch, "inverse", interrupted)
    with pytest.raises(KeyboardInterrupt):
        spectrum()
    assert 0 < len(steps) == len(set(steps))


def test_an_error_in_a_thread_reaches_the_caller(four_cores):
    with pytest.raises(ZeroDivisionError):
        threads.run(lambda x: 1 / x, [1, 0, 2], "test")
