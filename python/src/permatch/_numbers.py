"""Whole numbers from any type, and the floats that may have lost digits."""

from __future__ import annotations

import math
import operator
from typing import Any

# The binary digits of a float, by its bytes. Longer floats hold every number within 64 signed bits.
_DIGITS = {2: 11, 4: 24, 8: 53}


def whole(value: Any) -> int:
    """The same number as an int."""
    if hasattr(value, "__index__"):
        return operator.index(value)
    try:
        exact = int(value.real)
    except AttributeError:
        raise TypeError(f"{value!r} is not a number") from None
    except (OverflowError, ValueError):
        exact = None
    if exact is None or exact != value:
        raise ValueError(f"{value!r} is not a whole number")
    if isinstance(value, float | complex) and abs(exact) >= 2**53:
        raise _rounded(value)
    _check_floats(value)
    return exact


def listed(array: Any) -> Any:
    """An array as lists, which have forgotten how few digits its floats had."""
    # NumPy's own arrays stay as they are, since a masked one would lose its mask.
    if not hasattr(array, "flat"):
        array = array.__array__()
    _check_floats(array)
    return array.tolist()


def _check_floats(array: Any) -> None:
    kind = getattr(getattr(array, "dtype", None), "kind", None)
    if kind in ("f", "c") and array.size:
        sizes, digits = abs(array), _DIGITS.get(array.dtype.itemsize // (2 if kind == "c" else 1))
        # Infinity and NaN would hide the others from max().
        if digits and (large := (sizes >= 2**digits) & (sizes < math.inf)).any():
            raise _rounded(float(sizes[large].max()))


def _rounded(value: Any) -> OverflowError:
    return OverflowError(f"the float {value!r} may have been rounded already; give it as an int")
