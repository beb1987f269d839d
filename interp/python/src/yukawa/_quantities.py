"""What describes a quantity, and the reading of their names. The list itself is generated, as _definitions.py."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from ._core import QUANTITIES


class Weighting(NamedTuple):
    """The spline of a quantity q interpolates w·q, or w·q² if squared is set, where w = a·κ² + b·Γ + c."""

    a: float = 0
    b: float = 0
    c: float = 1
    squared: bool = False
    limit: float = 0  # the spline holds limit·Γ where w is zero and q is infinite


class Definition(NamedTuple):
    unit: str
    meaning: str
    weighting: Weighting = Weighting()
    trend: Literal["monotonic", "monotonic_in_fluid", "not_monotonic"] = "not_monotonic"  # in Γ


THERMAL_ENERGY_WITH_PHASES = "thermal energy: u_ex minus the Madelung energy of the phase"

# `Table.state` gives these too, if asked.
CATEGORIES = {
    "phase": Definition("", "fluid, bcc, fcc or outside"),
    "regime": Definition("", "weak, strong, frozen or outside"),
}


def parse_name(quantity: str) -> str:
    if not isinstance(quantity, str):
        raise TypeError(f'a quantity is one name, such as "u_ex", not {type(quantity).__name__}')
    if (name := quantity.lower()) not in QUANTITIES:
        advice = f"use Table.{name}" if name in CATEGORIES else "the quantities are " + ", ".join(QUANTITIES)
        raise ValueError(f"unknown quantity {quantity!r}; {advice}")
    return name


def parse_names(quantities: Iterable[str]) -> tuple[str, ...]:
    if isinstance(quantities, str):
        quantities = {"all": QUANTITIES, "none": ()}.get(quantities.lower(), [quantities])
    return tuple(sorted(map(parse_name, quantities)))
