"""Options, signals, threads and forks."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pytest

import permatch

SQUARE = [(0, 1), (1, 2), (2, 3), (3, 0)]


def dense(order: int) -> list[list[int]]:
    return [[(order * i + j) ** 2 % 1009 for j in range(order)] for i in range(order)]


def on_two_threads(order: int) -> Any:
    return permatch.permanent(dense(order), threads=2)


@pytest.mark.parametrize("method", ["auto", "cutspace", "cutspace-basic", "sieve", "frontier", "planar", "hafnian"])
def test_methods_by_name(method: str) -> None:
    assert permatch.count(SQUARE, method=method, kernel="portable", threads=0, memory=1 << 26, modulus=None) == 2


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"method": "guess"}, ValueError, "guess"),
        ({"modulus": 0}, ValueError, "modulus"),
        ({"modulus": 2**63 + 1}, ValueError, "modulus"),
        ({"modulus": 2.5}, TypeError, "integer"),
        ({"threads": -1}, ValueError, "threads"),
        ({"checkpoint": "file"}, TypeError, "checkpoint"),
        ({"memory": 100}, MemoryError, "memory="),
        ({"max_estimate": 0.001}, permatch.LimitError, "max_estimate="),
        ({"timeout": 0.01}, TimeoutError, "timeout="),
    ],
)
def test_refusals(options: Any, error: type[Exception], words: str) -> None:
    with pytest.raises(error, match=words):
        permatch.permanent(dense(36), **options)


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_from_a_thread_that_runs_meanwhile(threads: int) -> None:
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        permatch.permanent(dense(50), threads=threads, max_estimate=float("inf"), timeout=60)
    signal.signal(signal.SIGINT, previous)
    assert caught.traceback[-1].name == "<lambda>", "raised during the call, and not after it"
    assert permatch.count(SQUARE) == 2


def test_the_gil_is_released() -> None:
    # Off the main thread there is no callback, which would let others run.
    with ThreadPoolExecutor(1) as pool:
        long = pool.submit(permatch.permanent, dense(50), max_estimate=float("inf"), timeout=2)
        threading.Event().wait(0.2)
        assert (permatch.count(SQUARE), long.done()) == (2, False)
        assert isinstance(long.exception(), TimeoutError)


def test_threads_and_forks_agree() -> None:
    orders = [20, 19, 18, 3]
    with ThreadPoolExecutor(4) as threads:
        expected = list(threads.map(on_two_threads, orders))
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map(on_two_threads, orders) == expected == [permatch.permanent(dense(n)) for n in orders]
