"""The progress callback."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import permatch

DENSE = [[(36 * i + j) ** 2 % 1009 for j in range(36)] for i in range(36)]


class Enough(Exception):
    pass


def reports_until_stopped(threads: int) -> list[permatch.Progress]:
    seen, caller, stop = list[permatch.Progress](), threading.current_thread(), Enough()

    def watch(progress: permatch.Progress) -> bool:
        assert threading.current_thread() is caller
        assert permatch.count([("a", "b", 5)]) == 5
        seen.append(progress)
        if sum(each.fraction is not None for each in seen) >= 3:
            raise stop
        return True

    with pytest.raises(Enough) as caught:
        permatch.permanent(DENSE, progress=watch, threads=threads, max_estimate=math.inf, timeout=60)
    assert caught.value is stop
    assert permatch.permanent([[2]], progress=watch) == 2
    return seen


@pytest.mark.parametrize("threads", [1, 2])
def test_an_exception_stops_its_own_call_and_comes_through(threads: int) -> None:
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(reports_until_stopped, threads)
        for seen in reports_until_stopped(threads), other.result():
            fractions = [each.fraction for each in seen if each.fraction is not None]
            assert len(fractions) == 3
            assert 0 <= fractions[0] <= fractions[1] <= fractions[2] < 1


def test_a_search_tells_its_best_estimate(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(permatch._progress, "INTERVAL", 0.0)
    circulant = [[int((i + j) % 90 in (0, 1, 7, 31)) for j in range(90)] for i in range(90)]

    def watch(progress: permatch.Progress) -> None:
        if progress.estimate is not None:
            raise Enough(progress)

    with pytest.raises(Enough) as caught:
        permatch.permanent(circulant, progress=watch)
    (progress,) = caught.value.args
    assert progress.fraction is None
    assert progress.estimate > 0


def test_what_cannot_be_called_is_refused() -> None:
    with pytest.raises(TypeError, match="progress"):
        permatch.cut_weights([(0, 1)], progress=True)  # type: ignore[arg-type]
