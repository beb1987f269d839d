"""Converts an argument from the unit that it carries to the unit that a call works in."""

import contextlib
import itertools
import re
import sys
import traceback
import warnings
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class UnitError(TypeError, ValueError):
    """An argument has the wrong unit. Like astropy's error for that, it is both a TypeError and a ValueError."""


class Dimension(NamedTuple):
    """What an argument measures."""

    description: str
    symbol: str  # of the unit that plain numbers are in
    factors: Mapping[str, float]  # from each unit that will do, as astropy and pint both spell it, to that unit


PURE_NUMBER = Dimension("a pure number", "", {"": 1})

_SYMBOLS = {"dimensionless": "1", "meter": "m", "metre": "m", "kelvin": "K", "kilogram": "kg", "elementary_charge": "e"}
_SCALE = re.compile(
    r"""% | percent | ppm
    | ([a-zµμÅ]+) / (?!\1$) [a-zµμÅ]+        # mm/um, but not m/m
    | (?!([a-zµμÅ]+)\2-1) [a-zµμÅ]{3,} -1    # mm um-1, which `_spelling` has joined, but not m m-1""",
    re.VERBOSE | re.IGNORECASE,
)


def convert(name: str, numbers: NDArray[Any], argument: Any, dimension: Dimension) -> NDArray[Any]:
    """Converts an argument's bare numbers from the argument's unit, if it has one, to the dimension's."""
    if (unit := _unit(argument)) is None:
        return numbers
    if isinstance(unit, str):
        check_text(name, unit, dimension)
        return numbers
    if (convert_to := _converter(numbers, argument, unit)) is None:
        if _is_plain_unit(str(unit), dimension):
            return numbers
        raise UnitError(
            f"{name} has the unit {str(unit)!r}, which is neither astropy's nor pint's, so it cannot be converted; "
            f"give a Quantity of either library, or {_plain_numbers(dimension)}"
        )
    for target, factor in dimension.factors.items():
        # Each library raises one of these for another dimension, or for a unit that only the other library has.
        with contextlib.suppress(TypeError, ValueError, AttributeError):
            return np.asarray(convert_to(target) * factor)
    raise UnitError(f"{name} must be {dimension.description}, but its unit is {str(unit) or 'dimensionless'}")


def check_text(name: str, unit: object, dimension: Dimension) -> None:
    """Refuses a unit that is only text, as in an attribute of xarray or netCDF, unless it needs no conversion.

    Where a pure number is wanted, the text may be left over, since xarray keeps "m" in a ratio of two lengths. So it
    is not refused there, but it draws a warning if it could be a scale, as "mm/um" and "%" are.
    """
    if not unit or _is_plain_unit(str(unit), dimension):
        return
    problem = (
        f"{name} has the attribute units={str(unit)!r}, which is only text, and is not converted; give a Quantity, "
        f"as pint-xarray's quantify makes, or {_plain_numbers(dimension)} without that attribute"
    )
    if dimension.symbol:
        raise UnitError(problem)
    if _SCALE.fullmatch(_spelling(str(unit))):
        warnings.warn(problem, RuntimeWarning, stacklevel=_outside_package())


def _outside_package() -> int:
    """Returns the stacklevel, for the calling function, of the nearest caller that is not in this package."""
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe(1)))
    return 1 + sum(1 for _ in itertools.takewhile(lambda f: f.f_globals.get("__package__") == __package__, frames))


def _plain_numbers(dimension: Dimension) -> str:
    return f"plain numbers in {dimension.symbol}" if dimension.symbol else "plain numbers"


def _is_plain_unit(unit: str, dimension: Dimension) -> bool:
    spelling = _spelling(unit)
    return spelling == _spelling(dimension.symbol) if spelling else "" in dimension.factors


def _unit(argument: Any) -> Any:
    """Returns an array's unit, or None. NumPy's masked array does not show the unit of the array inside it."""
    holders = (argument, argument.data) if isinstance(argument, np.ma.MaskedArray) else (argument,)
    units = (getattr(holder, attribute, None) for holder in holders for attribute in ("units", "unit"))
    return next((unit for unit in units if unit is not None), None)


def _converter(numbers: NDArray[Any], argument: Any, unit: Any) -> Callable[[str], Any] | None:
    """Returns a function that gives the numbers in another unit, if their unit is astropy's or pint's."""
    astropy, pint = sys.modules.get("astropy.units"), sys.modules.get("pint")
    if astropy and isinstance(unit, astropy.UnitBase | astropy.FunctionUnitBase):
        return lambda target: unit.to(target, numbers.astype(np.float64), astropy.temperature())
    if pint and isinstance(argument, pint.Quantity):
        return lambda target: type(argument)(numbers.astype(np.float64), unit).m_as(target)
    return None


def _spelling(unit: str) -> str:
    """Returns the same text for "m^-3", "m**(-3)" and "1 / meter ** 3", and no text for a pure number."""
    symbols = re.sub(r"\w+", lambda word: _SYMBOLS.get(word[0], word[0]), unit)
    compact = re.sub(r"1?/m3", "m-3", re.sub(r"[\s*^(){}]", "", symbols))
    return "" if compact == "1" else compact
