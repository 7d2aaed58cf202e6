"""The type of a count, which follows from the values that went in and from what was asked for."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from . import _limbs, _numbers, _solver
from ._errors import Details, Remedy, detailed, needless, warn
from ._native import ffi, lib
from ._numbers import MAX_DIGITS, Value

_EXACT = Remedy("exact", "set", True)


class Form:
    """Converts the values of one count, and then its result."""

    def __init__(self, exact: bool, digits: int | None, options: _solver.Options) -> None:
        self._exact, self._is_residue = exact, options.get("modulus") is not None
        self._digits = None if digits is None else operator.index(digits)
        if exact not in (False, True):
            raise TypeError(f"exact is True or False, not {exact!r}")
        if self._digits is not None and not 1 <= self._digits <= MAX_DIGITS:
            raise ValueError(f"digits is from 1 to {MAX_DIGITS}")
        if self._digits is not None and (exact or self._is_residue):
            raise needless("digits rounds the result, so it goes with neither exact nor modulus", "digits")
        self._has_fraction = self._has_fractional_float = False
        self._coarse: Any = None
        self.read: Iterable[Value] = ()
        """The values that came from a file, which are looked at only if the result is whole."""

    def convert(self, value: Any) -> Value:
        if type(value) is int:
            return value
        number = _numbers.exact(value)
        if not isinstance(number, int):
            self._has_fraction = True
            self._has_fractional_float |= _numbers.is_float(value)
        elif number.bit_length() > 1 and _numbers.is_coarse(value):
            self._coarse = value
        return number

    def ask(self, question: str, solver: Any, posed: Any) -> list[Any]:
        """The one number of the answer."""
        if self._coarse is not None and not (self._exact or self._digits or self._has_fractional_float):
            message = f"{_numbers.rounding(self._coarse)}; give it as an int, or if it is meant as it is, exact=True"
            warn(message, Details(remedies=(_EXACT,)))
        with _solver.handle("result") as result:
            _solver.call(getattr(lib, f"permatch_{question}"), solver, posed, result)
            return [self._number(result)]

    def _number(self, result: Any) -> Value | float | Decimal:
        if self._digits:
            return _rounded(result, self._digits)
        if self._has_fractional_float and not (self._exact or self._is_residue):
            return _nearest(result)
        number = _limbs.value(result)
        if self._is_residue or isinstance(number, Fraction):
            return number
        return Fraction(number) if self._has_fraction or any(each.denominator > 1 for each in self.read) else number


def _rounded(result: Any, digits: int) -> Decimal:
    # Beside the digits there are two signs, a point, an e, a 64-bit exponent and the final zero.
    text = ffi.new("char[]", digits + 32)
    if lib.permatch_result_text(result, 0, digits, len(text), text, ffi.NULL) != lib.PERMATCH_OK:
        raise RuntimeError("the library would not give up its result")
    return Decimal(ffi.string(text).decode())


def _nearest(result: Any) -> float:
    double = ffi.new("double *")
    if lib.permatch_result_double(result, 0, double) != lib.PERMATCH_OK:
        about = _rounded(result, 17)
        message = f"the result, about {about:e}, is outside the range of a float; pass exact=True, or digits=17"
        raise detailed(OverflowError(message), Details(remedies=(_EXACT, Remedy("digits", "set", 17))))
    return float(double[0])
