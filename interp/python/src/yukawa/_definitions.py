# Code generated from interp/internal/quantities by "make lists". DO NOT EDIT.
# ruff: noqa: E501
# fmt: off
import numpy as np

from ._arrays import Floats
from ._quantities import Definition, Weighting

DEFINITIONS = {
    "eta": Definition("1", "packing fraction of the reference hard spheres", Weighting(0, 0, 1, False, 0), "monotonic"),
    "u_ex": Definition("kT", "excess energy per particle", Weighting(1, 0, 0, False, 1.5), "monotonic"),
    "p_ex": Definition("n·kT", "excess pressure", Weighting(1, 0, 0, False, 1.5), "monotonic"),
    "u_th": Definition("kT", "thermal energy: u_ex minus the fluid Madelung energy", Weighting(0, 0, 1, False, 0), "monotonic_in_fluid"),
    "s_ex": Definition("k", "excess entropy per particle", Weighting(0, 0, 1, False, 0), "monotonic"),
    "s_ex_empirical": Definition("k", "excess entropy with the empirical correction", Weighting(0, 0, 1, False, 0), "monotonic"),
    "f_ex": Definition("kT", "excess free energy per particle", Weighting(1, 0, 0, False, 1.5), "monotonic"),
    "mu_ex": Definition("kT", "excess chemical potential", Weighting(1, 0, 0, False, 3), "monotonic"),
    "f_corr": Definition("kT", "f_ex minus the mean field 3Γ/2κ²", Weighting(0, 0, 1, False, 0), "monotonic"),
    "u_corr": Definition("kT", "u_ex minus the mean field 3Γ/2κ²", Weighting(0, 0, 1, False, 0), "monotonic"),
    "p_corr": Definition("n·kT", "p_ex minus the mean field 3Γ/2κ²", Weighting(0, 0, 1, False, 0), "monotonic"),
    "cv_ex": Definition("k", "excess heat capacity per particle at fixed volume", Weighting(0, 0, 1, False, 0), "monotonic_in_fluid"),
    "dpdt_ex": Definition("n·k", "excess ∂P/∂T at fixed density", Weighting(0, 0, 1, False, 0), "monotonic_in_fluid"),
    "dpdn_ex": Definition("kT", "excess ∂P/∂n at fixed temperature", Weighting(1, 0, 0, False, 3), "monotonic"),
    "shear_ex": Definition("n·kT", "excess instantaneous shear modulus", Weighting(0, 0, 1, False, 0), "monotonic"),
    "bulk_ex": Definition("n·kT", "excess instantaneous bulk modulus", Weighting(1, 0, 0, False, 3), "monotonic"),
    "z": Definition("1", "compressibility factor P/(n·kT)", Weighting(1, 0, 0, False, 1.5), "monotonic"),
    "adiabatic_index": Definition("1", "ratio of heat capacities cp/cv", Weighting(1, 3, 0, False, 0), "not_monotonic"),
    "sound_speed": Definition("√(kT/m)", "adiabatic sound speed", Weighting(1, 0, 0, True, 3), "monotonic"),
    "einstein_frequency": Definition("ω_p", "Einstein frequency, in the plasma frequency", Weighting(0, 4.5, 0, True, 0), "monotonic"),
    "gamma_melt": Definition("1", "Γ at melting for this κ", Weighting(0, 0, 1, False, 0), "not_monotonic"),
}


def derive(v: dict[str, Floats]) -> None:
    """Adds each quantity that has a formula."""
    v["s_ex_empirical"] = v["s_ex"] + v["eta"]
    v["f_ex"] = v["u_ex"] - v["s_ex"]
    v["mu_ex"] = v["f_ex"] + v["p_ex"]
    v["f_corr"] = v["u_corr"] - v["s_ex"]
    v["bulk_ex"] = 5/3*v["shear_ex"] + 2*v["p_ex"]
    v["z"] = 1 + v["p_ex"]
    v["adiabatic_index"] = 1 + (1 + v["dpdt_ex"])**2/((3/2 + v["cv_ex"])*(1 + v["dpdn_ex"]))
    v["sound_speed"] = np.sqrt(v["adiabatic_index"]*(1 + v["dpdn_ex"]))
    v["einstein_frequency"] = np.sqrt(2*v["kappa"]**2*v["u_ex"]/(9*v["gamma"]))
