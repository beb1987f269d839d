from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

QUANTITIES: tuple[str, ...]
REGIMES: tuple[str, ...]
PHASES: tuple[str, ...]
VERSION: str

def open_table(image: NDArray[np.uint8], /) -> object:
    """Opens the bytes of a flat file in place, or raises ValueError."""

def of_phase(table: object, phase: int, /) -> object | None:
    """Returns the table of an index into PHASES, which keeps its parent alive, or None if there is no such table."""

def describe(table: object, /) -> tuple[str, str, tuple[float, float, float, float], dict[str, float]]:
    """Returns the model, the kernel, the domain and the largest error of each quantity."""

def lookups(table: object, quantity: str, fast: bool, /) -> tuple[np.ufunc, np.ufunc, np.ufunc, np.ufunc]:
    """Returns the ufuncs of a quantity's value, its gradient, its inverse and the inverse of (3/2 + quantity)/Γ.

    If `fast` is set, it first builds the quantity's fast layout.
    """

def public_ufunc(lookup: np.ufunc, name: bytes, description: bytes, reduce: Callable[[], Any], /) -> np.ufunc:
    """Returns one of the ufuncs of `lookups` under a name of its own. `reduce` stands in for its `__reduce__`."""

def reducer(ufunc: np.ufunc, /) -> Callable[[], Any] | None:
    """Returns the `reduce` of a ufunc from `public_ufunc`, and None for any other ufunc."""

def addresses(lookup: np.ufunc, /) -> tuple[int, int, int]:
    """Returns the address of yukawa_at, and its first two arguments, which are valid as long as the ufunc lives."""

def state(table: object, quantities: bytes, bundled: bool, /) -> np.ufunc:
    """Returns a ufunc with an output for each index into QUANTITIES, after building a bundle if `bundled` is set."""

def domain_lookups(table: object, /) -> tuple[np.ufunc, np.ufunc, np.ufunc, np.ufunc]:
    """Returns four ufuncs.

    Three take a state, and give its index into REGIMES, its index into PHASES, and the nearest state in the domain.
    The last takes κ, and gives the least and the greatest Γ of each phase.
    """

def conversion(name: str, table: object | None, lammps_units: str, /) -> np.ufunc:
    """Returns the ufunc of one of the conversions in _conversions.c, or raises ValueError if the units are unknown."""
