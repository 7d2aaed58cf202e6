"""What an exception says as data. Its type is a plain one of Python's, so the data is kept beside it."""

from __future__ import annotations

import sys
import warnings
from typing import Literal, NamedTuple, TypeAlias, TypeVar

Action: TypeAlias = Literal["set", "unset", "raise", "lower", "change"]
Raised = TypeVar("Raised", bound=BaseException)


class Remedy(NamedTuple):
    """A change to one keyword that gets past an exception."""

    setting: str
    """The keyword."""
    action: Action
    """To "set" it to `value`, "unset" it, or "raise", "lower" or "change" it to a value that is not known."""
    value: int | str | None = None


class Details(NamedTuple):
    """Where the cause of an exception is, and what helps."""

    line: int | None = None
    """The line of a text, counted from 1."""
    entry: tuple[int, int] | None = None
    """The row and the column of a matrix, counted from 0."""
    remedies: tuple[Remedy, ...] = ()
    """Where the input could mean two things there is one for each, and only the caller knows which is right."""


class LimitError(RuntimeError):
    """The input is over a limit on size, or the job is estimated to take longer than `max_estimate`."""


class ReadingWarning(UserWarning):
    """A note on how an input was read, above all where it could have meant something else."""


def details(error: BaseException) -> Details:
    """The place and the remedies of an exception or a warning from this package. Any other has none.

    >>> import permatch
    >>> try:
    ...     permatch.count([(0, 1), (1, 0)])
    ... except ValueError as error:
    ...     [(remedy.setting, remedy.value) for remedy in details(error).remedies]
    [('repeats', 'merge'), ('repeats', 'parallel')]
    """
    return getattr(error, "_permatch_details", Details())


def detailed(error: Raised, found: Details) -> Raised:
    vars(error)["_permatch_details"] = found
    return error


def warn(message: str, found: Details | None = None) -> None:
    """Warns at the line that called this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(detailed(ReadingWarning(message), found or Details()), stacklevel=level)


def choice(message: str, setting: str, *values: str) -> ValueError:
    """The refusal of an input that any of these values would settle."""
    return detailed(ValueError(message), Details(remedies=tuple(Remedy(setting, "set", value) for value in values)))


def needless(message: str, setting: str) -> ValueError:
    """The refusal of a keyword that does not apply."""
    return detailed(ValueError(message), Details(remedies=(Remedy(setting, "unset"),)))
