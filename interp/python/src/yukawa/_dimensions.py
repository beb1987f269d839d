"""Converts an argument from the unit that it carries to the unit that a call works in."""

import contextlib
import re
import sys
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


def convert(name: str, numbers: NDArray[Any], argument: Any, dimension: Dimension) -> NDArray[Any]:
    """Converts an argument's bare numbers from the argument's unit, if it has one, to the dimension's."""
    if (unit := _unit(argument)) is None:
        return numbers
    if (convert_to := _converter(numbers, argument, unit)) is None:
        check_unconverted(name, unit, dimension)
        return numbers
    for target, factor in dimension.factors.items():
        with contextlib.suppress(TypeError, ValueError):  # what each library raises for another dimension
            return np.asarray(convert_to(target) * factor)
    raise UnitError(f"{name} must be {dimension.description}, but its unit is {str(unit) or 'dimensionless'}")


def check_unconverted(name: str, unit: Any, dimension: Dimension) -> None:
    """Refuses a unit that is mere text, or comes from an unknown library, unless it needs no conversion.

    Text is ignored where a pure number is wanted, because xarray keeps the attribute of a length in a ratio of lengths.
    """
    if unit is None or (isinstance(unit, str) and not (unit and dimension.symbol)):
        return
    if _spelling(str(unit)) not in (_spelling(dimension.symbol), "" if "" in dimension.factors else None):
        plain = f"plain numbers in {dimension.symbol}" if dimension.symbol else "plain numbers"
        raise UnitError(
            f"{name} has the unit {str(unit)!r}, which is neither astropy's nor pint's, so it cannot be converted; "
            f"give a Quantity of either library, or {plain} with no unit attached"
        )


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
    """Returns the same text for "m^-3", "m**(-3)" and "1/m3", and no text for a pure number."""
    return re.sub(r"^(1|dimensionless)$", "", re.sub(r"1?/m3", "m-3", re.sub(r"[\s*^(){}]", "", unit)))
