"""Python code that runs during a call of the library: the `progress` callback, and signal handlers."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from types import TracebackType
from typing import Any

from ._native import ffi, lib

INTERVAL = 0.05


@dataclass(frozen=True, kw_only=True, slots=True)
class Progress:
    """How a job stands. Later releases may add fields."""

    fraction: float | None
    """The share that is done, from 0 to 1, or None where that is not known, as while planning."""
    estimate: float | None
    """While planning: the rough seconds on one thread of the best way found so far to do the part in hand, or None."""


class _Pending(threading.local):
    error: BaseException | None = None


# If Python code raises, the callback returns its `error`, which cancels the job, and the exception waits here until the
# library has returned.
_pending = _Pending()


def _keep(_type: Any, error: BaseException, traceback: TracebackType | None) -> None:
    _pending.error = error.with_traceback(traceback)


def raise_pending() -> None:
    if (error := _pending.error) is not None:
        _pending.error = None
        raise error


def _report(user: Any, fraction: float) -> int:
    if _pending.error is not None:
        return 1
    share, seconds = (None if number < 0 else number for number in (fraction, lib.permatch_best_estimate()))
    ffi.from_handle(user)(Progress(fraction=share, estimate=seconds))
    return 0


# Entering any Python function runs the pending signal handlers, such as Ctrl-C's.
_run_signal_handlers = ffi.callback("permatch_progress_fn", lambda _user, _fraction: 0, error=1, onerror=_keep)
_run_callback = ffi.callback("permatch_progress_fn", _report, error=1, onerror=_keep)


def watcher(progress: Any) -> tuple[Any, Any]:
    """The C callback and its pointer, which must be kept as long as the solver that has them."""
    if progress is None:
        # Only the main thread handles signals.
        return _run_signal_handlers if threading.current_thread() is threading.main_thread() else ffi.NULL, ffi.NULL
    if not callable(progress):
        raise TypeError(f"progress is a function of one argument, not {progress!r}")
    return _run_callback, ffi.new_handle(progress)
