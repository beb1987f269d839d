"""Reads the physical arguments of `yukawa.units`: converts them to SI, and refuses any that is not physical."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, as_real, computed
from ._dimensions import PURE_NUMBER, Dimension
from ._labels import Labels

# From CODATA 2018.
ELEMENTARY_CHARGE = 1.602176634e-19  # C
BOLTZMANN = 1.380649e-23  # J/K
AVOGADRO = 6.02214076e23  # 1/mol
_FRANKLIN = 1 / 2997924580  # C: the statcoulomb

# The limits of yukawa_with_radius.
_CLOSE_PACKING = 0.7405
_MAX_SCREENED_RADIUS = 100


class Check(NamedTuple):
    refuses: Callable[[Floats], NDArray[np.bool_]]  # never NaN, which stands for a missing number
    requirement: str


class Kind(NamedTuple):
    """What an argument measures, and which of its values are physical."""

    dimension: Dimension
    checks: tuple[Check, ...]


_POSITIVE = Check(lambda v: v <= 0, "must be positive")
_NOT_NEGATIVE = Check(lambda v: v < 0, "must not be negative")
_FINITE = Check(np.isinf, "must be finite")
_POSITIVE_AND_FINITE = _POSITIVE, _FINITE

_LENGTH = Dimension("a length", "m", {"m": 1})
_PER_VOLUME = Dimension("a number or an amount of particles per volume", "m^-3", {"m**-3": 1, "mol/m**3": AVOGADRO})

DENSITY = Kind(_PER_VOLUME, _POSITIVE_AND_FINITE)
MASS_DENSITY = Kind(Dimension("a mass per volume", "kg/m^3", {"kg/m**3": 1}), _POSITIVE_AND_FINITE)
TEMPERATURE = Kind(Dimension("a temperature or an energy", "K", {"K": 1, "J": 1 / BOLTZMANN}), _POSITIVE_AND_FINITE)
SCREENING_LENGTH = Kind(_LENGTH, (_POSITIVE,))
RADIUS = Kind(_LENGTH, (_NOT_NEGATIVE, _FINITE))
POSITIVE_RADIUS = Kind(_LENGTH, _POSITIVE_AND_FINITE)
REDUCED = Kind(PURE_NUMBER, (_NOT_NEGATIVE,))
IN_LAMMPS_UNITS = Kind(Dimension("a plain number in the run's own units", "", {}), _POSITIVE_AND_FINITE)

# The last check of each of these catches a number in another usual unit, which differs by many orders of magnitude.
MASS = Kind(
    Dimension("a mass or a molar mass", "kg", {"kg": 1, "kg/mol": 1 / AVOGADRO}),
    (_POSITIVE, Check(lambda v: v > 0.1, "no particle is so heavy; multiply atomic mass units by DALTON")),
)
PERMITTIVITY = Kind(
    Dimension("a pure number, relative to the vacuum's", "", {"": 1}),
    (_FINITE, Check(lambda v: v < 1, "must be relative to the vacuum's, and so at least 1")),
)
VOLUME_FRACTION = Kind(
    PURE_NUMBER,
    (_POSITIVE, Check(lambda v: v >= _CLOSE_PACKING, "must be under close packing, 0.7405; write 20% as 0.2")),
)
CHARGE = Kind(
    Dimension("a charge", "e", {"": 1, "electron": 1, "C": 1 / ELEMENTARY_CHARGE, "Fr": _FRANKLIN / ELEMENTARY_CHARGE}),
    (
        _FINITE,
        Check(lambda v: v == 0, "must not be 0"),
        Check(lambda v: abs(v) < 1e-9, "a plain number counts elementary charges, and not coulombs"),
    ),
)
CONCENTRATION = Kind(
    _PER_VOLUME,
    (
        _FINITE,
        _NOT_NEGATIVE,
        Check(lambda v: (v > 0) & (v < 1e5), "a plain number counts ion pairs per m^3; multiply mol/L by MOLAR"),
    ),
)


def read(arguments: Mapping[str, tuple[Any, Kind]]) -> tuple[dict[str, Floats], Labels]:
    """Returns a copy of each argument as plain numbers, lined up for broadcasting, and the labels for a result."""
    given = {name: computed(values) for name, (values, _) in arguments.items()}
    labels, arrays = Labels(given), {}
    for name, (_, kind) in arguments.items():
        if given[name] is None:
            raise TypeError(f"{name} must be real numbers, not None")
        array = as_real(name, given[name], kind.dimension).astype(np.float64)
        _check(name, array, kind)
        arrays[name] = labels.line_up(name, array)
    return arrays, labels


def check_spheres(density: Floats, screening_length: Floats, radius: Floats) -> None:
    """Refuses spheres that do not fit in the volume, or that are far larger than the screening length."""
    fits = Check(lambda v: v >= _CLOSE_PACKING, "must be under close packing, 0.7405")
    is_soft = Check(lambda v: v > _MAX_SCREENED_RADIUS, "must be at most 100; these are hard spheres")
    with np.errstate(over="ignore"):
        volume_fraction, screened_radius = 4 * np.pi / 3 * density * radius**3, radius / screening_length
    _check("the volume fraction of that density and radius", np.asarray(volume_fraction), Kind(PURE_NUMBER, (fits,)))
    _check("radius/screening_length", np.asarray(screened_radius), Kind(PURE_NUMBER, (is_soft,)))


def _check(name: str, array: Floats, kind: Kind) -> None:
    for check in kind.checks:
        if (refused := np.argwhere(check.refuses(array))).shape[0]:
            position = f" at position {', '.join(map(str, refused[0]))}" if array.ndim else ""
            value = f"{array[tuple(refused[0])]:g} {kind.dimension.symbol}".rstrip()
            raise ValueError(f"{name} is {value}{position}, but {check.requirement}")
