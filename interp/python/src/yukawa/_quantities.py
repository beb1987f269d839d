"""Reads the names of quantities."""

from collections.abc import Iterable

from ._core import QUANTITIES
from ._definitions import Definition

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
