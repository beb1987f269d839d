import numpy as np
from numpy.typing import NDArray

QUANTITIES: tuple[str, ...]
REGIMES: tuple[str, ...]
VERSION: str

def open_table(image: NDArray[np.uint8], /) -> object:
    """Opens the bytes of a flat file in place, or raises ValueError."""

def describe(table: object, /) -> tuple[str, str, tuple[float, float, float, float], dict[str, float]]:
    """Returns the model, the kernel, the domain and the largest error of each quantity."""

def lookups(table: object, quantity: str, fast: bool, /) -> tuple[np.ufunc, np.ufunc]:
    """Returns the ufuncs of a quantity's value and gradient, after building its fast layout if `fast` is set."""

def inverse(table: object, quantity: str, energy: bool, /) -> np.ufunc:
    """Returns the ufunc that finds Γ from a quantity, or if `energy` is set, from (3/2 + quantity)/Γ."""

def state(table: object, quantities: bytes, bundled: bool, /) -> np.ufunc:
    """Returns a ufunc with an output for each index into QUANTITIES, after building a bundle if `bundled` is set."""

def regime_and_clamp(table: object, /) -> tuple[np.ufunc, np.ufunc]:
    """Returns two ufuncs: a state's regime as an index into REGIMES, and the nearest state in the domain."""
