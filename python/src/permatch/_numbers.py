"""Exact values from numbers of any type, and the floats that may have lost digits."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from ._errors import LimitError

Value: TypeAlias = int | Fraction
Convert: TypeAlias = Callable[[Any], Value]

MAX_DIGITS = 1_000_000
"""The library's limit on the digits of a number in text, and on those of a rounded result."""

# The binary digits of a float, by its bytes. Longer floats keep their type in a list.
_DIGITS = {2: 11, 4: 24, 8: 53}


class Coarse(float):
    """A float from an array whose type lacks some whole numbers of that size."""


def exact(value: Any) -> Value:
    """The same number as an int, or if it is not whole as a Fraction."""
    if type(value) is float and value.is_integer():
        return int(value)
    if hasattr(value, "__index__"):
        return operator.index(value)
    if isinstance(value, numbers.Rational):
        above, below = int(value.numerator), int(value.denominator)
    elif not hasattr(value, "real"):
        raise TypeError(f"{value!r} is not a number")
    elif getattr(value, "imag", 0):
        raise ValueError(f"{value!r} is complex, and complex numbers are not taken")
    else:
        above, below = _ratio(value if isinstance(value, Decimal) else value.real)
    if below == 1:
        return above
    return value if type(value) is Fraction else Fraction(above, below)


def _ratio(real: Any) -> tuple[int, int]:
    if isinstance(real, Decimal) and real.is_finite() and real:
        _check_length(real)
    try:
        above, below = real.as_integer_ratio() if hasattr(real, "as_integer_ratio") else (int(real), None)
    except (OverflowError, ValueError):
        raise ValueError(f"{real!r} is infinite or not a number") from None
    if below is None and above != real:
        raise ValueError(f"{real!r} does not tell its exact value; give it as a Fraction, a Decimal or a float")
    return int(above), int(below or 1)


def _check_length(value: Decimal) -> None:
    _, digits, exponent = value.as_tuple()
    if max(len(digits), value.adjusted() + 1, -int(exponent)) > MAX_DIGITS:
        raise LimitError(f"a Decimal is over the limit of {MAX_DIGITS} digits, counting those of its exponent")


def whole(value: Any) -> int:
    """The same number, for the questions that take only 64-bit integers."""
    number = value if type(value) is int else exact(value)
    if number.denominator > 1:
        shown = repr(value) if max(abs(number.numerator), number.denominator) < 10**400 else "a long fraction"
        raise ValueError(f"{shown} is not a whole number, and this takes only those")
    if number is not value and is_coarse(value):
        raise OverflowError(f"{rounding(value)}; give it as an int")
    if not -(2**63) <= number < 2**63:
        raise OverflowError(f"a weight of {number.numerator.bit_length()} bits and a sign is outside 64 signed bits")
    return number.numerator


def is_float(value: Any) -> bool:
    """Whether a number is of a type that rounds in binary."""
    return isinstance(value, float) or not isinstance(value, numbers.Rational | Decimal)


def is_coarse(value: Any) -> bool:
    """Whether a whole number is a float so large that its type lacks the next one."""
    if isinstance(value, float):
        return isinstance(value, Coarse) or abs(value) >= 2**53
    size = abs(value.real) if is_float(value) and not hasattr(value, "__index__") else 0
    return bool(size >= 2 ** _DIGITS[2] and size + type(size)(1) - size != 1)


def is_fractional(item: Any) -> bool:
    """Whether any object is a finite real number that is not whole."""
    if isinstance(item, Decimal):
        return item.is_finite() and item != item.to_integral_value()
    real: Any = item
    return isinstance(item, numbers.Real) and bool(abs(real) < math.inf and real % 1)


def rounding(value: Any) -> str:
    return f"the float {value!r} may have been rounded already"


def listed(array: Any) -> Any:
    """An array as lists."""
    # NumPy's own arrays stay as they are, since a masked one would lose its mask.
    if not hasattr(array, "flat"):
        array = array.__array__()
    return marked(array.tolist(), array)


def marked(items: Any, array: Any) -> Any:
    """The lists of an array, which have forgotten how few digits its floats had, with the `Coarse` ones marked."""
    kind = getattr(getattr(array, "dtype", None), "kind", None)
    digits = _DIGITS.get(array.dtype.itemsize // (2 if kind == "c" else 1)) if kind in ("f", "c") else None
    if digits is None or not (abs(array) >= 2**digits).any():
        return items

    def mark(item: Any) -> Any:
        if isinstance(item, list):
            return [mark(inner) for inner in item]
        is_large = isinstance(item, float | complex) and not item.imag and 2**digits <= abs(item) < math.inf
        return Coarse(item.real) if is_large else item

    return mark(items)
