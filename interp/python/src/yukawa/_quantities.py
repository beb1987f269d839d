"""The names of the quantities, with their units and meanings. A test holds them to the list in interp/quantity.go."""

from collections.abc import Iterable
from typing import NamedTuple

from ._core import QUANTITIES


class Definition(NamedTuple):
    unit: str
    meaning: str


DEFINITIONS = {
    "eta": Definition("1", "packing fraction of the reference hard spheres"),
    "u_ex": Definition("kT", "excess energy per particle"),
    "p_ex": Definition("n·kT", "excess pressure"),
    "u_th": Definition("kT", "thermal energy: u_ex minus the fluid Madelung energy"),
    "s_ex": Definition("k", "excess entropy per particle"),
    "s_ex_empirical": Definition("k", "excess entropy with the empirical correction"),
    "f_ex": Definition("kT", "excess free energy per particle"),
    "mu_ex": Definition("kT", "excess chemical potential"),
    "f_corr": Definition("kT", "f_ex minus the mean field 3Γ/2κ²"),
    "u_corr": Definition("kT", "u_ex minus the mean field 3Γ/2κ²"),
    "p_corr": Definition("n·kT", "p_ex minus the mean field 3Γ/2κ²"),
    "cv_ex": Definition("k", "excess heat capacity per particle at fixed volume"),
    "dpdt_ex": Definition("n·k", "excess ∂P/∂T at fixed density"),
    "dpdn_ex": Definition("kT", "excess ∂P/∂n at fixed temperature"),
    "shear_ex": Definition("n·kT", "excess instantaneous shear modulus"),
    "bulk_ex": Definition("n·kT", "excess instantaneous bulk modulus"),
    "z": Definition("1", "compressibility factor P/(n·kT)"),
    "adiabatic_index": Definition("1", "ratio of heat capacities cp/cv"),
    "sound_speed": Definition("√(kT/m)", "adiabatic sound speed"),
    "einstein_frequency": Definition("ω_p", "Einstein frequency, in the plasma frequency"),
    "gamma_melt": Definition("1", "Γ at melting for this κ"),
}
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
