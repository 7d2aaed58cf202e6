"""Values into and out of the C library, as limbs: Python limits the digits of an int in text."""

from __future__ import annotations

import struct
from fractions import Fraction
from typing import Any

from ._native import ffi, lib
from ._numbers import Value


def arguments(value: Value) -> tuple[Any, ...]:
    """The sign, the numerator and the denominator, as permatch_values_add_limbs takes them."""
    below = (0, ffi.NULL) if value.denominator == 1 else _split(value.denominator)
    return -1 if value.numerator < 0 else 1, *_split(abs(value.numerator)), *below


def value(result: Any) -> Value:
    """The number that a result holds."""
    if lib.permatch_result_i64(result, 0, short := ffi.new("int64_t *")) == lib.PERMATCH_OK:
        return int(short[0])
    sign = ffi.new("int *")
    above = _joined(lib.permatch_result_numerator, result, sign) * int(sign[0])
    below = _joined(lib.permatch_result_denominator, result)
    return above if below == 1 else Fraction(above, below)


def _split(magnitude: int) -> tuple[int, tuple[int, ...]]:
    size = (magnitude.bit_length() + 63) // 64
    return size, struct.unpack(f"<{size}Q", magnitude.to_bytes(8 * size, "little"))


def _joined(write: Any, result: Any, *outputs: Any) -> int:
    size = ffi.new("size_t *")
    write(result, 0, 0, ffi.NULL, size, *outputs)
    limbs = ffi.new("uint64_t[]", size[0])
    if write(result, 0, len(limbs), limbs, size, *outputs) != lib.PERMATCH_OK:
        raise RuntimeError("the library would not give up its result")
    return int.from_bytes(struct.pack(f"<{len(limbs)}Q", *limbs), "little")
