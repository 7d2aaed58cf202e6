"""What an exception says as data. Its type is a plain one of Python's, so the data is kept beside it."""

from __future__ import annotations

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


def details(error: BaseException) -> Details:
    """The place and the remedies of an exception that this package raised. Any other has none.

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


def choice(message: str, setting: str, *values: str) -> ValueError:
    """The refusal of an input that any of these values would settle."""
    return detailed(ValueError(message), Details(remedies=tuple(Remedy(setting, "set", value) for value in values)))


def needless(message: str, setting: str) -> ValueError:
    """The refusal of a keyword that does not apply."""
    return detailed(ValueError(message), Details(remedies=(Remedy(setting, "unset"),)))
