import numpy as np
from numpy.typing import NDArray

QUANTITIES: tuple[str, ...]
REGIMES: tuple[str, ...]
VERSION: str

def open_table(image: NDArray[np.uint8], /) -> object:
    """Opens the bytes of a flat file in place, or raises ValueError."""

def describe(table: object, /) -> tuple[str, str, tuple[float, float, float, float], dict[str, float]]:
    """Returns the model, the kernel, the domain and the largest error of each quantity."""

def lookups(table: object, quantity: str, fast: bool, /) -> tuple[np.ufunc, np.ufunc, np.ufunc, np.ufunc]:
    """Returns the ufuncs of a quantity's value, its gradient, its inverse and the inverse of (3/2 + quantity)/Γ.

    If `fast` is set, it first builds the quantity's fast layout.
    """

def state(table: object, quantities: bytes, bundled: bool, /) -> np.ufunc:
    """Returns a ufunc with an output for each index into QUANTITIES, after building a bundle if `bundled` is set."""

def regime_and_clamp(table: object, /) -> tuple[np.ufunc, np.ufunc]:
    """Returns two ufuncs: a state's regime as an index into REGIMES, and the nearest state in the domain."""
