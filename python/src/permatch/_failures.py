"""A solver's last failure or note, in Python's words."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from ._errors import Action, Details, Remedy
from ._native import ffi, lib

Keywords: TypeAlias = Mapping[str, str]
"""The keyword of the function in hand for each setting of the library that it has."""

_ACTIONS: dict[int, Action] = {
    lib.PERMATCH_REMEDY_SET: "set",
    lib.PERMATCH_REMEDY_UNSET: "unset",
    lib.PERMATCH_REMEDY_RAISE: "raise",
    lib.PERMATCH_REMEDY_LOWER: "lower",
    lib.PERMATCH_REMEDY_CHANGE: "change",
}


def message(solver: Any, keywords: Keywords) -> str:
    text, pieces, written = ffi.string(lib.permatch_solver_error(solver)), [], 0
    for start, end, setting, value in _named(lib.permatch_solver_error_mention, solver, "size_t", "size_t"):
        keyword = f"{keywords.get(setting, setting)}={'' if value is None else repr(value)}"
        # Only files have that setting.
        lacking = setting == "pattern" and setting not in keywords
        pieces += [text[written:start].decode(), "for NetworkX, weight=None" if lacking else keyword]
        written = end
    return "".join([*pieces, text[written:].decode()])


def details(solver: Any, keywords: Keywords) -> Details:
    row, column = ffi.new("size_t *"), ffi.new("size_t *")
    entry = (row[0], column[0]) if lib.permatch_solver_error_entry(solver, row, column) == lib.PERMATCH_OK else None
    remedies = tuple(
        Remedy(keywords[setting], _ACTIONS[action], value)
        for action, setting, value in _named(lib.permatch_solver_error_remedy, solver, "permatch_remedy")
        if setting in keywords
    )
    return Details(lib.permatch_solver_error_line(solver) or None, entry, remedies)


def _named(accessor: Any, solver: Any, *types: str) -> Iterator[tuple[Any, ...]]:
    """The mentions or the remedies: each has outputs of these types, a setting and a value."""
    numbers, texts = [ffi.new(f"{name} *") for name in types], [ffi.new("const char **") for _ in range(2)]
    for index in itertools.count():
        if accessor(solver, index, *numbers, *texts) != lib.PERMATCH_OK:
            return
        setting, value = (ffi.string(text[0]).decode() for text in texts)
        typed = int(value) if value.isdigit() else {"yes": True, "no": False, "": None}.get(value, value)
        yield *(number[0] for number in numbers), setting, typed
