"""Turns physical conditions into a state (κ, Γ), and a table's values back into physical units.

>>> import yukawa
>>> table = yukawa.load(model="reference")
>>> dust = yukawa.units.plasma(density=1e9, temperature=300, charge=-1000, screening_length=5e-4)
>>> print(f"{dust.kappa:.4f} {dust.gamma:.2f} {dust.properties(table)['pressure']:.3e}")
1.2407 89.79 2.774e-10

An argument is a plain number or array in SI, or a Quantity of astropy or pint in any compatible unit. A plain charge
counts elementary charges. Results are always plain numbers in SI. They keep the labels of pandas or xarray arguments,
which are lined up as `Table` describes.

A value that is not physical raises ValueError. A missing value, NaN or masked, gives NaN.

The particles are the heavy species: ions, dust grains or colloids. Results are theirs alone, with no share of the
electrons or other screening charges.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _conditions, _core
from ._arrays import Floats
from ._labels import Labels
from ._table import Table

__all__ = [
    "DALTON",
    "ELECTRON_VOLT",
    "LAMMPS",
    "MOLAR",
    "Plasma",
    "combined_length",
    "debye_length",
    "from_cubic",
    "lammps",
    "number_density",
    "plasma",
    "salt_length",
    "sphere_density",
    "suspension",
    "thomas_fermi_length",
    "to_cubic",
    "wigner_seitz_radius",
]

ELECTRON_VOLT = _conditions.ELEMENTARY_CHARGE / _conditions.BOLTZMANN  # as a temperature, in K
DALTON = 1.66053906660e-27  # the atomic mass unit, in kg
MOLAR = 1000 * _conditions.AVOGADRO  # 1 mol/L, in particles per m³


class _Reduced:
    """Physical conditions, with their state."""

    def __init__(self, reduction: str, arrays: Iterable[Floats], labels: Labels, units: str = "lj") -> None:
        self._arrays, self._labels, self._units = list(arrays), labels, units
        self._kappa, self._gamma = self._run(reduction, None)

    @property
    def kappa(self) -> Any:
        """The screening parameter κ = a/λ, where a is the Wigner-Seitz radius."""
        return self._kappa

    @property
    def gamma(self) -> Any:
        """The coupling parameter Γ = Q²/(a·kT)."""
        return self._gamma

    def __repr__(self) -> str:
        state = f"kappa {self.kappa:g}, gamma {self.gamma:g}" if np.ndim(self.kappa) == 0 else None
        return f"<yukawa.units.{type(self).__name__}: {state or f'states of shape {np.shape(self.kappa)}'}>"

    def _run(self, conversion: str, table: object) -> list[Any]:
        return list(map(self._labels.attach, _core.conversion(conversion, table, self._units)(*self._arrays)))

    def _look_up(self, conversion: str, table: Table, needed: Iterable[str], keys: Sequence[str]) -> dict[str, Any]:
        if not isinstance(table, Table):
            raise TypeError(f"table must come from yukawa.load, and not be a {type(table).__name__}")
        for quantity in needed:
            table._checked_name(quantity)
        return dict(zip(keys, self._run(conversion, table._table), strict=False))


class Plasma(_Reduced):
    """A fluid of screened charges. Get one from `plasma` or `suspension`."""

    def __init__(self, arrays: dict[str, Floats], labels: Labels) -> None:
        self._has_mass = "mass" in arrays
        mass = np.nan_to_num(arrays.get("mass", 0.0))  # a mass of 0 spoils only the sound speed
        fields = (arrays[name] for name in ("density", "temperature", "charge", "screening_length", "permittivity"))
        super().__init__("reduce_plasma", (*fields, mass), labels)

    @property
    def screening_length(self) -> Any:
        """The screening length λ, in m."""
        _, _, _, length, *_ = np.broadcast_arrays(*self._arrays)
        return self._labels.attach(length.copy()[()])

    def properties(self, table: Table) -> dict[str, Any]:
        """The thermodynamics in SI, which is NaN outside the table.

        "energy" and "excess_energy" are in J per particle, with and without the kinetic 3kT/2. "pressure" and
        "excess_pressure" are in Pa, with and without the ideal n·kT. Given a mass, there is also "sound_speed",
        in m/s, with the screening length held fixed.
        """
        speed = ["sound_speed"] if self._has_mass else []
        keys = ["energy", "excess_energy", "pressure", "excess_pressure", *speed]
        return self._look_up("plasma_properties", table, ["u_ex", "p_ex", *speed], keys)


class LAMMPS(_Reduced):
    """A run of pair_style yukawa. Get one from `lammps`."""

    def prediction(self, table: Table) -> dict[str, Any]:
        """The average thermo output of a run of many atoms, without pair_modify shift, in the run's own units.

        "pe" and "press" are as LAMMPS prints them, and "pe_with_tail" and "press_with_tail" are for an infinite
        cutoff. The energies are per atom, which only units lj prints by default. The tail takes g(r) = 1 beyond the
        cutoff. A RuntimeWarning says if that is in doubt: if the cutoff is within 3a, or if the potential there is
        over kT, or over 0.001 kT in a crystal.
        """
        keys = "pe", "press", "pe_with_tail", "press_with_tail"
        thermo = self._look_up("lammps_prediction", table, ["u_ex", "p_ex"], keys)
        a, inverse_length, _, kt, cutoff = self._arrays
        kappa, gamma = np.asarray(self.kappa), np.asarray(self.gamma)
        potential = a / (cutoff * kt) * np.exp(-inverse_length * cutoff)
        allowed = np.where(np.isin(table.phase(kappa, gamma), ("bcc", "fcc")), 1e-3, 1)
        if np.any((cutoff * inverse_length < 3 * kappa) | (potential > allowed)):
            message = "the cutoff is too short to take g(r) = 1 beyond it, so pe and press are unreliable"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return thermo


def plasma(
    *,
    density: ArrayLike | None = None,
    temperature: ArrayLike,
    charge: ArrayLike,
    screening_length: ArrayLike,
    permittivity: ArrayLike = 1,
    mass: ArrayLike | None = None,
    radius: ArrayLike | None = None,
    volume_fraction: ArrayLike | None = None,
) -> Plasma:
    """Reduces a plasma to κ = a/λ and Γ = (Z·e)²/(4π·ε·ε₀·a·kT).

    `density` counts the particles, in m⁻³. `temperature` is in K, or is a Quantity of energy. `charge` is in elementary
    charges, of either sign. `screening_length` is in m, and infinite for no screening. `permittivity` is a solvent's,
    relative to the vacuum's; it leaves the screening length as it is, so that must already be the solvent's.
    `mass` is in kg, and only the sound speed needs it.

    With a `radius` R, in m, the particles are spheres and `charge` is their bare charge. In Γ it is multiplied by the
    factor e^(R/λ)/(1 + R/λ) of DLVO theory, and `volume_fraction` may stand for `density`. The hard cores are left
    out, so the spheres must seldom touch. `suspension` also computes λ.
    """
    if isinstance(screening_length, str):
        raise TypeError(
            "screening_length must be a length, such as debye_length or thomas_fermi_length returns; "
            "for colloids, suspension computes it"
        )
    arguments = {
        "temperature": (temperature, _conditions.TEMPERATURE),
        "charge": (charge, _conditions.CHARGE),
        "screening_length": (screening_length, _conditions.SCREENING_LENGTH),
        "permittivity": (permittivity, _conditions.PERMITTIVITY),
    }
    return _as_points(*_read_particles(arguments, density, mass, radius, volume_fraction))


def suspension(
    *,
    density: ArrayLike | None = None,
    temperature: ArrayLike,
    charge: ArrayLike,
    permittivity: ArrayLike,
    salt: ArrayLike = 0,
    mass: ArrayLike | None = None,
    radius: ArrayLike | None = None,
    volume_fraction: ArrayLike | None = None,
) -> Plasma:
    """Reduces colloids that are screened by their own singly charged counterions, and by any salt.

    `charge` is the bare charge Z, and `salt` is a concentration c as for `salt_length`. The screening length is
    √(ε·ε₀·kT/(2c + |Z|·n)·e²). The other arguments are those of `plasma`.
    """
    arguments = {
        "temperature": (temperature, _conditions.TEMPERATURE),
        "charge": (charge, _conditions.CHARGE),
        "salt": (salt, _conditions.CONCENTRATION),
        "permittivity": (permittivity, _conditions.PERMITTIVITY),
    }
    arrays, labels = _read_particles(arguments, density, mass, radius, volume_fraction)
    arrays["screening_length"] = _apply("suspension_length", arrays, "density", *arguments)
    return _as_points(arrays, labels)


def _read_particles(
    others: Mapping[str, tuple[ArrayLike, _conditions.Kind]],
    density: ArrayLike | None,
    mass: ArrayLike | None,
    radius: ArrayLike | None,
    volume_fraction: ArrayLike | None,
) -> tuple[dict[str, Floats], Labels]:
    """Reads the other arguments, and each named one that is given. The result always has a density."""
    if (density is None) == (volume_fraction is None) or (density is None and radius is None):
        raise TypeError("give either density, or both volume_fraction and radius")
    amount = {
        "density": (density, _conditions.DENSITY),
        "volume_fraction": (volume_fraction, _conditions.VOLUME_FRACTION),
    }
    size = {
        "mass": (mass, _conditions.MASS),
        "radius": (radius, _conditions.POSITIVE_RADIUS if density is None else _conditions.RADIUS),
    }
    # xarray's dimensions come in the order of the arguments, so the density stays first.
    arguments = {**amount, **others, **size}
    arrays, labels = _conditions.read({name: v for name, v in arguments.items() if name in others or v[0] is not None})
    if density is None:
        arrays["density"] = _apply("sphere_density", arrays, "volume_fraction", "radius")
    return arrays, labels


def _as_points(arrays: dict[str, Floats], labels: Labels) -> Plasma:
    """Returns the plasma of point particles that has the pair potential of the given particles."""
    if "radius" in arrays:
        _conditions.check_spheres(arrays["density"], arrays["screening_length"], arrays["radius"])
        arrays["charge"] = _apply("dlvo_charge", arrays, "density", "charge", "screening_length", "radius")
    return Plasma(arrays, labels)


def _apply(conversion: str, arrays: Mapping[str, Floats], *names: str) -> Floats:
    return np.asarray(_core.conversion(conversion, None, "lj")(*(arrays[name] for name in names)))


def lammps(
    *,
    a: ArrayLike,
    kappa: ArrayLike,
    cutoff: ArrayLike,
    density: ArrayLike | None = None,
    mass_density: ArrayLike | None = None,
    mass: ArrayLike | None = None,
    kt: ArrayLike | None = None,
    temp: ArrayLike | None = None,
    units: str = "lj",
) -> LAMMPS:
    """Reduces a run whose potential is a·exp(−kappa·r)/r. All are plain numbers in the run's `units`, such as "metal".

    The argument `kappa` is LAMMPS's own, which is 1/λ; the result's `kappa` is the table's κ.

    Give either `density`, which is Atoms/Volume, or the thermo column Density as `mass_density`, with the `mass` of
    an atom. Give either `kt`, an energy, or the thermo column Temp as `temp`, which is in K in every style but lj.
    """
    if (density is None) == (mass_density is None) or (mass is None) != (mass_density is None):
        raise TypeError("give either density, or both mass_density and mass")
    if (kt is None) == (temp is None):
        raise TypeError("give either kt or temp")
    units = str(units)
    choices = {"density": density, "mass_density": mass_density, "mass": mass, "kt": kt, "temp": temp}
    given = {"a": a, "kappa": kappa, "cutoff": cutoff} | {name: v for name, v in choices.items() if v is not None}
    run, labels = _conditions.read({name: (values, _conditions.IN_LAMMPS_UNITS) for name, values in given.items()})
    if density is None:
        run["density"] = _core.conversion("lammps_density", None, units)(run["mass_density"], run["mass"])
    if kt is None:
        run["kt"] = _core.conversion("lammps_kt", None, units)(run["temp"])
    return LAMMPS("reduce_lammps", (run[name] for name in ("a", "kappa", "density", "kt", "cutoff")), labels, units)


def wigner_seitz_radius(density: ArrayLike) -> Any:
    """a = (3/4πn)^⅓, in m."""
    return _convert("wigner_seitz_radius", density=(density, _conditions.DENSITY))


def number_density(mass_density: ArrayLike, mass: ArrayLike) -> Any:
    """The particles per m³, from a mass density in kg/m³ and the mass of one particle in kg."""
    return _convert(
        "number_density", mass_density=(mass_density, _conditions.MASS_DENSITY), mass=(mass, _conditions.MASS)
    )


def sphere_density(volume_fraction: ArrayLike, radius: ArrayLike) -> Any:
    """The particles per m³, for spheres of a radius in m that fill a fraction of the volume, such as 0.2."""
    return _convert(
        "sphere_density",
        volume_fraction=(volume_fraction, _conditions.VOLUME_FRACTION),
        radius=(radius, _conditions.POSITIVE_RADIUS),
    )


def debye_length(density: ArrayLike, temperature: ArrayLike) -> Any:
    """√(ε₀·kT/n·e²), in m, for classical singly charged particles of that density.

    In a solvent, multiply by the square root of its relative permittivity.
    """
    return _convert(
        "debye_length", density=(density, _conditions.DENSITY), temperature=(temperature, _conditions.TEMPERATURE)
    )


def thomas_fermi_length(density: ArrayLike, temperature: ArrayLike) -> Any:
    """√(ε₀/(e²·∂n/∂μ)), in m, for ideal nonrelativistic electrons of that density, however degenerate.

    Around ions of charge Z, the electrons' density is Z times the ions'.
    """
    return _convert(
        "thomas_fermi_length",
        density=(density, _conditions.DENSITY),
        temperature=(temperature, _conditions.TEMPERATURE),
    )


def salt_length(concentration: ArrayLike, temperature: ArrayLike, permittivity: ArrayLike) -> Any:
    """The Debye length, in m, of a 1:1 salt in a solvent of that relative permittivity. With no salt it is infinite.

    A plain concentration is in ion pairs per m³, such as 1e-6 * MOLAR. For any other salt, give its ionic strength.
    `suspension` counts the counterions of the particles too.
    """
    return _convert(
        "salt_length",
        concentration=(concentration, _conditions.CONCENTRATION),
        temperature=(temperature, _conditions.TEMPERATURE),
        permittivity=(permittivity, _conditions.PERMITTIVITY),
    )


def combined_length(first: ArrayLike, second: ArrayLike) -> Any:
    """The screening length of two species together, in m, from the length of each alone: 1/λ² adds."""
    return _convert(
        "combined_length", first=(first, _conditions.SCREENING_LENGTH), second=(second, _conditions.SCREENING_LENGTH)
    )


def from_cubic(kappa: ArrayLike, gamma: ArrayLike) -> Any:
    """The tables' κ and Γ, from a pair that is defined with the spacing n^−⅓ in place of the Wigner-Seitz radius."""
    return _convert("from_cubic", kappa=(kappa, _conditions.REDUCED), gamma=(gamma, _conditions.REDUCED))


def to_cubic(kappa: ArrayLike, gamma: ArrayLike) -> Any:
    """The inverse of `from_cubic`."""
    return _convert("to_cubic", kappa=(kappa, _conditions.REDUCED), gamma=(gamma, _conditions.REDUCED))


def _convert(conversion: str, **arguments: tuple[ArrayLike, _conditions.Kind]) -> Any:
    arrays, labels = _conditions.read(arguments)
    results = _core.conversion(conversion, None, "lj")(*arrays.values())
    return tuple(map(labels.attach, results)) if isinstance(results, tuple) else labels.attach(results)
