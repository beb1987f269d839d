"""Equation-of-state tables of the Yukawa (screened Coulomb) fluid.

>>> import yukawa
>>> print(yukawa.load().eval("u_ex", 2, [100, 200]).round(3))
[12.308 23.229]

A state is the screening parameter κ = a/λ and the coupling parameter Γ = Q²/(a·kT), where
a = (3/4πn)^⅓ is the Wigner-Seitz radius.
Quantities are per particle, in kT or k, and pressures and moduli are in n·kT. `yukawa.units` converts physical units.
"""

from . import units
from ._core import QUANTITIES
from ._core import VERSION as __version__
from ._load import load
from ._table import Domain, Gradient, Table

__all__ = ["QUANTITIES", "Domain", "Gradient", "Table", "__version__", "load", "units"]
