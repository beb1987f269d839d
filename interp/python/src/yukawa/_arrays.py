"""The arrays that look-ups take and return."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def as_real(values: ArrayLike) -> NDArray[Any]:
    """Returns values as an array of real numbers, with NaN for any that are masked.

    Integers and other floats keep their type, since a ufunc casts them without copying the whole array.
    """
    array = np.asarray(values)
    if array.dtype.kind not in "biufO":
        raise TypeError(f"arguments must be real numbers, not {array.dtype}")
    if isinstance(values, np.ma.MaskedArray):
        array = np.where(np.ma.getmaskarray(values), np.nan, array)
    return array.astype(np.float64) if array.dtype.kind == "O" else array
