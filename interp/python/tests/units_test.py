import doctest
import pickle
import subprocess

import astropy.constants
import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy.utils.masked import Masked

import yukawa
from yukawa import units

TABLE, REGISTRY = yukawa.load(), pint.UnitRegistry()
ALUMINIUM = {"density": 6e28, "temperature": 5802.259060775, "charge": 3, "screening_length": 8e-11, "mass": 4.5e-26}
COLLOIDS = {"radius": 50e-9, "volume_fraction": 0.2, "charge": 300, "temperature": 298, "permittivity": 78.5}
RUN = {"a": 100, "kappa": 2, "density": 0.24, "kt": 1, "cutoff": 6}


@pytest.fixture(scope="module", params=["default", "reference"])
def go(request, tables):
    """A table, and Go's results for the conditions that have no edge case."""
    rows = pd.read_csv(tables / f"{request.param}.units.csv")
    arguments = rows.loc[:, "density":"lammps_mass"].abs()
    rows = rows[((arguments > 1e-45) & (arguments < 1e45) & (rows[arguments.columns] != -1)).all(axis=1)]
    rows = rows[rows.charge.abs() > 1e-9]
    assert len(rows) > 2000
    return yukawa.load(tables / f"{request.param}.ykw"), rows


def assert_agree(results, rows, rtol=1e-12):
    for name, values in results.items():
        assert rows[name].notna().mean() > 0.5
        pd.testing.assert_series_equal(values, rows[name], check_names=False, rtol=rtol, atol=0)


def test_the_docstring():
    assert doctest.testmod(units) == (0, 4)


def test_a_plasma_agrees_with_go(go):
    table, rows = go
    plasma = units.plasma(**rows[[*ALUMINIUM, "permittivity"]])
    assert_agree({"kappa": plasma.kappa, "gamma": plasma.gamma}, rows, 1e-14)
    assert len(plasma.properties(table)) == 5
    assert_agree(plasma.properties(table), rows)


def test_spheres_agree_with_go(go):
    _, rows = go
    rows = rows[(rows.spheres_error == 0) & (rows.suspension_error == 0)]
    assert len(rows) > 1000
    given = rows[["temperature", "charge", "permittivity", "radius"]]
    spheres = units.plasma(**given, density=rows.density, screening_length=rows.screening_length)
    results = {
        "spheres_gamma": spheres.gamma,
        "sphere_density": units.sphere_density(rows.volume_fraction, rows.radius),
        "combined_length": units.combined_length(rows.screening_length, rows.other_length),
    }
    assert_agree(results, rows)
    for amount in "density", "volume_fraction":
        p = units.suspension(**given, **rows[[amount]], salt=rows.concentration)
        results = {"suspension_length": p.screening_length, "suspension_kappa": p.kappa, "suspension_gamma": p.gamma}
        assert_agree(results, rows)


def test_the_lengths_and_spacings_agree_with_go(go):
    _, rows = go
    results = {
        "wigner_seitz_radius": units.wigner_seitz_radius(rows.density),
        "number_density": units.number_density(rows.mass_density, rows.mass),
        "debye_length": units.debye_length(rows.density, rows.temperature),
        "salt_length": units.salt_length(rows.concentration, rows.temperature, rows.permittivity),
    }
    results["kappa_from_cubic"], results["gamma_from_cubic"] = units.from_cubic(rows.given_kappa, rows.given_gamma)
    results["kappa_to_cubic"], results["gamma_to_cubic"] = units.to_cubic(rows.given_kappa, rows.given_gamma)
    assert_agree(results, rows, 1e-14)
    assert_agree({"thomas_fermi_length": units.thomas_fermi_length(rows.density, rows.temperature)}, rows, 1e-8)


@pytest.mark.filterwarnings("ignore:the cutoff is too short")
@pytest.mark.parametrize("style", ["lj", "real", "metal", "si", "cgs", "electron", "micro", "nano"])
def test_a_run_agrees_with_go(go, style):
    table, rows = go
    rows = rows[rows.lammps_units == style]
    pair = {"a": rows.lammps_a, "kappa": rows.lammps_kappa, "cutoff": rows.lammps_cutoff, "units": style}
    for run in (
        units.lammps(**pair, density=rows.lammps_density, kt=rows.lammps_kt),
        units.lammps(**pair, mass_density=rows.lammps_mass_density, mass=rows.lammps_mass, temp=rows.lammps_temp),
    ):
        assert_agree({"run_kappa": run.kappa, "run_gamma": run.gamma}, rows, 1e-14)
        assert len(run.prediction(table)) == 4
        assert_agree(run.prediction(table), rows, 1e-11)


def test_a_short_cutoff_draws_a_warning():
    reference = yukawa.load(model="reference")
    for fine in {"cutoff": 3.1}, {"cutoff": 5, "kt": 0.25}, {"cutoff": 7, "kt": 0.1}:
        units.lammps(**RUN | fine).prediction(reference)
    for short in {"cutoff": [6, 2.9]}, {"kappa": 0.1}, {"cutoff": 5, "kt": 0.1}:
        with pytest.warns(RuntimeWarning, match="the cutoff is too short"):
            units.lammps(**RUN | short).prediction(reference)


def test_the_constants():
    assert units.ELECTRON_VOLT == pytest.approx(u.eV.to(u.K, 1, u.temperature_energy()), rel=1e-14)
    assert units.DALTON == pytest.approx(u.Da.to(u.kg), rel=1e-8, abs=0)
    assert units.MOLAR == pytest.approx((astropy.constants.N_A * u.mol / u.L).si.value, rel=1e-14)


@pytest.mark.parametrize("make", [u.Quantity, REGISTRY.Quantity], ids=["astropy", "pint"])
@pytest.mark.parametrize(
    ("name", "number", "unit"),
    [
        ("density", 6e22, "cm**-3"),
        ("density", 6e25 / 6.02214076e23, "mol/L"),
        ("temperature", 0.5, "eV"),
        ("temperature", 5.802259060775, "kK"),
        ("charge", -3, ""),
        ("charge", 3 * 1.602176634e-19, "C"),
        ("charge", 3 * 4.803204712570263e-10, "statC"),
        ("screening_length", 80, "pm"),
        ("mass", 4.5e-23, "g"),
        ("mass", 4.5e-23 * 6.02214076e23, "g/mol"),
    ],
)
def test_quantities_in_any_fitting_unit(make, name, number, unit):
    got, want = units.plasma(**ALUMINIUM | {name: make(number, unit)}), units.plasma(**ALUMINIUM)
    assert isinstance(got.kappa, float) and (got.kappa, got.gamma) == pytest.approx((want.kappa, want.gamma), rel=1e-12)
    assert got.properties(TABLE) == pytest.approx(want.properties(TABLE), rel=1e-12, abs=0)


def test_colloids_in_water():
    for celsius, molar in (24.85 * u.deg_C, u.umol / u.L), (REGISTRY.Quantity(24.85, "degC"), REGISTRY.micromolar):
        length = units.salt_length(1 * molar, celsius, 78.5)
        spheres = units.plasma(
            density=1e19, temperature=celsius, charge=100, screening_length=length, permittivity=78.5
        )
        assert (length, spheres.gamma) == pytest.approx((304.1e-9, 24.808), rel=2e-4, abs=0)
    assert units.salt_length(1e-6 * units.MOLAR, 298, 78.5) == pytest.approx(length, rel=1e-14, abs=0)


@pytest.mark.parametrize("make", [u.Quantity, REGISTRY.Quantity], ids=["astropy", "pint"])
def test_a_colloidal_crystal(make):
    given = COLLOIDS | {"radius": make(50, "nm"), "volume_fraction": make(20, "percent")}
    crystal = units.suspension(**given, salt=make(10, "umol/L"))
    assert isinstance(crystal.screening_length, float)
    got = crystal.screening_length, crystal.kappa, crystal.gamma
    assert got == pytest.approx((29.66e-9, 2.8826, 3036), rel=2e-4, abs=0)
    assert units.plasma(**given, screening_length=crystal.screening_length).gamma == pytest.approx(crystal.gamma)


def test_a_radius_may_be_zero_or_missing():
    gamma = units.plasma(**ALUMINIUM, radius=[0, np.nan]).gamma
    assert gamma[0] == units.plasma(**ALUMINIUM).gamma and np.isnan(gamma[1])


def test_astropy_s_charges():
    e, want = astropy.constants.e, units.plasma(**ALUMINIUM | {"charge": 1}).gamma
    for charge in e, e.si, e.esu, e.gauss, 1 * u.electron, REGISTRY("elementary_charge"):
        assert units.plasma(**ALUMINIUM | {"charge": charge}).gamma == pytest.approx(want, rel=1e-12)


def test_no_screening():
    plasma = units.plasma(**ALUMINIUM | {"screening_length": units.salt_length(0, 300, 1)})
    assert plasma.kappa == 0 and plasma.properties(TABLE)["pressure"] == np.inf


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("density", -1, r"density is -1 m\^-3, but must be positive"),
        ("density", [[1, 2], [np.inf, 3]], r"density is inf m\^-3 at position 1, 0, but must be finite"),
        (
            "density",
            2.7 * u.g / u.cm**3,
            "density must be a number or an amount of particles per volume, but its unit is g",
        ),
        ("density", xr.DataArray(6e22, attrs={"units": "cm^-3"}), r"units='cm\^-3'.* plain numbers in m\^-3"),
        ("temperature", -300 * u.deg_C, "temperature is -26.85 K, but must be positive"),
        ("temperature", 1 * REGISTRY.m, "temperature must be a temperature or an energy, but its unit is meter"),
        ("temperature", u.Quantity(300), "its unit is dimensionless"),
        ("charge", 0, "charge is 0 e, but must not be 0"),
        ("charge", -4.8e-19, "counts elementary charges, and not coulombs"),
        ("charge", xr.DataArray(1, attrs={"units": "pC"}), "charge has the attribute units='pC'"),
        ("screening_length", 0, "screening_length is 0 m, but must be positive"),
        ("permittivity", 78.5 * astropy.constants.eps0, "relative to the vacuum's, but its unit is F / m"),
        ("permittivity", 6.95e-10, "permittivity is 6.95e-10, but must be relative to the vacuum's"),
        ("mass", -1, "mass is -1 kg"),
        ("mass", 27, "mass is 27 kg, but no particle is so heavy; multiply atomic mass units by DALTON"),
    ],
)
def test_what_is_not_physical_is_refused(name, value, message):
    with pytest.raises(ValueError, match=message):
        units.plasma(**ALUMINIUM | {name: value})


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: units.salt_length(1e-3, 298, 78.5), ValueError, "multiply mol/L by MOLAR"),
        (lambda: units.debye_length(1e9, 0), ValueError, "temperature is 0 K"),
        (lambda: units.debye_length(None, 300), TypeError, "density must be real numbers, not None"),
        (lambda: units.debye_length(1e9, "300 K"), TypeError, "temperature must be real numbers"),
        (lambda: units.plasma(**ALUMINIUM | {"screening_length": "debye"}), TypeError, "such as debye_length"),
        (lambda: units.suspension(**COLLOIDS | {"volume_fraction": 20}), ValueError, "write 20% as 0.2"),
        (lambda: units.suspension(**COLLOIDS | {"radius": 0}), ValueError, "radius is 0 m, but must be positive"),
        (lambda: units.suspension(**COLLOIDS | {"radius": None}), TypeError, "both volume_fraction and radius"),
        (lambda: units.suspension(**COLLOIDS, density=1e20), TypeError, "either density, or both"),
        (lambda: units.suspension(**COLLOIDS, salt=units.MOLAR), ValueError, "is 164.*these are hard spheres"),
        (lambda: units.plasma(**ALUMINIUM, radius=[1e-10, 2e-10]), ValueError, "is 2.01.* position 1.*close packing"),
        (lambda: units.from_cubic(-1, 1), ValueError, "kappa is -1, but must not be negative"),
        (lambda: units.lammps(**RUN, units="metals"), ValueError, "'metals': unknown LAMMPS units; use cgs"),
        (lambda: units.lammps(**RUN, temp=1), TypeError, "either kt or temp"),
        (lambda: units.lammps(**RUN, mass=1), TypeError, "either density, or both mass_density and mass"),
        (lambda: units.lammps(**RUN | {"cutoff": 6 * u.AA}), ValueError, "a plain number in the run's own units"),
        (lambda: units.lammps(**RUN | {"a": 0}), ValueError, "a is 0, but must be positive"),
        (lambda: units.lammps(**RUN).prediction("reference"), TypeError, "table must come from yukawa.load"),
        (lambda: units.debye_length(pd.Series([1, 2]), [[1], [2]]), ValueError, r"their labels cover only \(2,\)"),
        (lambda: units.debye_length(pd.Series([1]), pd.Series([1], [5])), ValueError, "density and temperature differ"),
    ],
)
def test_wrong_calls(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_table_without_the_quantity(root, tmp_path):
    command = [root / ".build" / "yukawa", "export", "-o", tmp_path / "t.ykw", "--quantities", "u_ex,p_ex"]
    subprocess.run(command, check=True)
    table = yukawa.load(tmp_path / "t.ykw")
    assert list(units.plasma(**ALUMINIUM | {"mass": None}).properties(table))[-1] == "excess_pressure"
    with pytest.raises(ValueError, match="has no sound_speed"):
        units.plasma(**ALUMINIUM).properties(table)


def test_a_missing_number_spoils_only_its_own_results():
    plasma = units.plasma(**ALUMINIUM | {"charge": Masked([3, 0, 3], [0, 1, 0]), "mass": [4.5e-26, 4.5e-26, np.nan]})
    assert np.isnan(plasma.gamma).tolist() == np.isnan(plasma.properties(TABLE)["pressure"]).tolist() == [0, 1, 0]
    assert np.isnan(plasma.properties(TABLE)["sound_speed"]).tolist() == [0, 1, 1]


@pytest.mark.parametrize("spelling", ["m-3", "m^-3", "m**(-3)", "1/m3", "/m^3", "1 / meter ** 3", ""])
def test_xarray_s_labels_pass_from_call_to_call(spelling):
    density = xr.DataArray([1e9, 2e9], {"shot": [7, 8]}, name="n", attrs={"units": spelling})
    temperature = xr.DataArray([300, 400] * u.K, {"time": [0.5, 1]})
    length = units.debye_length(density, 300)
    plasma = units.plasma(density=density, temperature=temperature, charge=1000, screening_length=length)
    bare = {"density": [[1e9], [2e9]], "temperature": [300, 400], "screening_length": length.values[:, None]}
    want = units.plasma(**bare, charge=1000).properties(TABLE)["pressure"]
    xr.testing.assert_identical(
        plasma.properties(TABLE)["pressure"], xr.DataArray(want, {"shot": [7, 8], "time": [0.5, 1]})
    )
    assert plasma.kappa.dims == plasma.gamma.dims == ("shot", "time")
    xr.testing.assert_identical(units.debye_length(density.sel(shot=8), 300), length.sel(shot=8))


def test_a_plasma_keeps_its_own_copy_and_pickles():
    density = pd.Series([6e28, 5e28], ["first", "second"])
    plasma = units.plasma(**ALUMINIUM | {"density": density})
    want = pd.DataFrame(plasma.properties(TABLE))
    density[:] = 1e28
    pd.testing.assert_frame_equal(pd.DataFrame(pickle.loads(pickle.dumps(plasma)).properties(TABLE)), want)
    assert repr(plasma) == "<yukawa.units.Plasma: states of shape (2,)>"
    assert repr(units.lammps(**RUN)) == "<yukawa.units.LAMMPS: kappa 1.99647, gamma 100.177>"
