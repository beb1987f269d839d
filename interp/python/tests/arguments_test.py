"""Every method respects the units, masks and labels of its arguments, or refuses them."""

import astropy.units as u
import dask.array
import dask.dataframe
import numpy as np
import pandas as pd
import pint
import pint_pandas
import pint_xarray  # noqa: F401 (it adds the accessor Dataset.pint)
import pytest
import unyt
import xarray as xr
from astropy.nddata import NDDataArray
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked

import yukawa

TABLE, REGISTRY = yukawa.load(model="reference"), pint.UnitRegistry()
KAPPA, GAMMA = np.array([2.0, 3, 4]), np.array([100.0, 1500, 9000])

# Each takes a κ and a Γ, and gives a list of arrays.
METHODS = {
    "eval": lambda kappa, gamma: [TABLE.eval("u_ex", kappa, gamma)],
    "grad": lambda kappa, gamma: TABLE.grad("u_ex", kappa, gamma),
    "state": lambda kappa, gamma: TABLE.state(kappa, gamma, ["u_ex", "phase", "p_ex"]).values(),
    "invert": lambda kappa, value: [TABLE.invert("u_ex", kappa, value)],
    "regime": lambda kappa, gamma: [TABLE.regime(kappa, gamma)],
    "phase": lambda kappa, gamma: [TABLE.phase(kappa, gamma)],
    "clamp": TABLE.clamp,
}

# Each takes numbers and a unit.
WITH_UNIT = {
    "astropy": u.Quantity,
    "astropy's Masked": lambda numbers, unit: Masked(u.Quantity(numbers, unit)),
    "astropy's Column": lambda numbers, unit: Column(numbers, unit=unit),
    "astropy's MaskedColumn": lambda numbers, unit: MaskedColumn(numbers, unit=unit),
    "astropy's NDDataArray": lambda numbers, unit: NDDataArray(numbers, unit=unit),
    "astropy in a masked array": lambda numbers, unit: np.ma.array(u.Quantity(numbers, unit)),
    "astropy in a list": lambda numbers, unit: list(u.Quantity(numbers, unit)),
    "astropy in xarray": lambda numbers, unit: xr.DataArray(u.Quantity(numbers, unit)),
    "astropy in pandas": lambda numbers, unit: pd.Series(u.Quantity(numbers, unit)),
    "astropy as objects": lambda numbers, unit: pd.Series(list(u.Quantity(numbers, unit))),
    "astropy in Dask": lambda numbers, unit: dask.array.from_array(u.Quantity(numbers, unit), 2),
    "pint": REGISTRY.Quantity,
    "pint in a tuple": lambda numbers, unit: tuple(REGISTRY.Quantity(numbers, unit)),
    "pint in xarray": lambda numbers, unit: xr.DataArray(REGISTRY.Quantity(numbers, unit)),
    "pint in pandas": lambda numbers, unit: pd.Series(pint_pandas.PintArray(numbers, unit)),
    "pint around Dask": lambda numbers, unit: REGISTRY.Quantity(dask.array.from_array(numbers, 2), unit),
}


class FileVariable:
    """Like a variable of netCDF4, whose attribute `mask` only says whether reading it applies a mask."""

    mask = True

    def __init__(self, numbers, mask):
        self.stored = np.ma.array(numbers, mask=mask)

    def __array__(self, dtype=None, copy=None):
        return self.stored


# Each takes numbers and a mask.
WITH_MASK = {
    "NumPy": lambda numbers, mask: np.ma.array(numbers, mask=mask),
    "NumPy in a list": lambda numbers, mask: list(np.ma.array(numbers, mask=mask)),
    "astropy": Masked,
    "astropy's integers": lambda numbers, mask: Masked(numbers.astype(int), mask),
    "astropy's Quantity": lambda numbers, mask: Masked(100 * numbers * u.percent, mask),
    "astropy's MaskedColumn": lambda numbers, mask: MaskedColumn(numbers, mask=mask),
    "astropy's NDDataArray": lambda numbers, mask: NDDataArray(numbers, mask=mask),
    "netCDF": FileVariable,
    "astropy in xarray": lambda numbers, mask: xr.DataArray(Masked(numbers, mask)),
    "pint": lambda numbers, mask: REGISTRY.Quantity(np.ma.array(numbers / 1000, mask=mask), "mm/um"),
    "pandas": lambda numbers, mask: pd.Series(numbers, dtype="Int64").mask(mask),
    "pandas' objects": lambda numbers, mask: pd.Series(numbers, dtype="Int64").mask(mask).astype(object),
    "Dask": lambda numbers, mask: dask.array.ma.masked_array(numbers, mask),
}


@pytest.fixture(params=METHODS)
def method(request):
    return METHODS[request.param]


def assert_same(results, wanted):
    for got, want in zip(results, wanted, strict=True):
        assert type(got) is np.ndarray
        if want.dtype.kind == "U":
            np.testing.assert_array_equal(got, want, strict=True)
        else:  # a missing or outside state must be NaN on both sides
            np.testing.assert_allclose(got, want, rtol=1e-12, strict=True)


def test_a_ratio_of_lengths():
    for units in u, REGISTRY:
        energy = yukawa.load().eval("u_ex", 0.2 * units.mm / (100 * units.um), 100)
        assert isinstance(energy, float) and energy == pytest.approx(12.308398, rel=1e-7)


@pytest.mark.parametrize("kind", WITH_UNIT)
def test_a_scaled_pure_number_is_converted(method, kind):
    make, want = WITH_UNIT[kind], list(method(KAPPA, GAMMA))
    assert_same(method(make(KAPPA / 1000, "mm/um"), GAMMA), want)
    assert_same(method(KAPPA, make(GAMMA * 1000, "eV/keV")), want)


@pytest.mark.parametrize("kind", WITH_UNIT)
def test_a_dimension_is_refused(method, kind):
    with pytest.raises(ValueError, match="kappa must be a pure number, but its unit is m"):
        method(WITH_UNIT[kind](KAPPA, "m"), GAMMA)
    with pytest.raises(TypeError, match="(gamma|value) must be a pure number, but its unit is (K|kelvin)"):
        method(KAPPA, WITH_UNIT[kind](GAMMA, "K"))


def test_units_within_nested_lists():
    rows = [KAPPA / 1000 * u.mm / u.um, [2, 300 * u.percent, 4]]
    assert_same(TABLE.reach("s_ex", [rows]), TABLE.reach("s_ex", [[KAPPA, KAPPA]]))


def test_a_logarithmic_unit():
    assert TABLE.eval("u_ex", 2, u.Dex(2)) == pytest.approx(TABLE.eval("u_ex", 2, 100), rel=1e-13)


def test_a_unit_of_another_library_is_not_dropped():
    assert_same([TABLE.eval("u_ex", unyt.unyt_array(KAPPA), GAMMA)], [TABLE.eval("u_ex", KAPPA, GAMMA)])
    with pytest.raises(ValueError, match="kappa has the unit 'mm/μm', which is neither astropy's nor pint's"):
        TABLE.eval("u_ex", unyt.unyt_array(KAPPA / 1000, "mm/um"), GAMMA)


@pytest.mark.parametrize("unit", ["m", "cm^-3", "m/m", "mm mm-1", "1/s", "cm-1", "1", ""])
def test_a_pure_number_may_have_an_attribute_left_over(unit):
    kappa = xr.DataArray(KAPPA, attrs={"units": unit})
    assert_same([TABLE.eval("u_ex", kappa, GAMMA)], [TABLE.eval("u_ex", KAPPA, GAMMA)])


@pytest.mark.parametrize("unit", ["mm/um", "mm/m", "millimeter / micrometer", "mm µm^-1", "%", "percent"])
def test_an_attribute_that_may_be_a_scale_draws_a_warning(unit):
    with pytest.warns(RuntimeWarning, match="kappa has the attribute units=.* is not converted") as warnings:
        TABLE.eval("u_ex", xr.DataArray(KAPPA, attrs={"units": unit}), GAMMA)
    assert [warning.filename for warning in warnings] == [__file__]


@pytest.mark.parametrize("kind", WITH_MASK)
def test_a_masked_number_is_nan(method, kind):
    mask = np.array([False, True, False])
    assert_same(method(WITH_MASK[kind](KAPPA, mask), GAMMA), method(np.where(mask, np.nan, KAPPA), GAMMA))
    assert_same(method(KAPPA, WITH_MASK[kind](GAMMA, mask)), method(KAPPA, np.where(mask, np.nan, GAMMA)))


@pytest.mark.parametrize("make", [xr.DataArray, lambda data, dims: xr.Variable(dims, data)])
def test_xarray_broadcasts_by_name(method, make):
    assert_same(method(make(KAPPA, dims="x"), make(GAMMA, dims="y")), method(KAPPA[:, None], GAMMA))
    assert_same(method(make(KAPPA, dims="x"), make(GAMMA, dims="x")), method(KAPPA, GAMMA))
    kappa, gamma = np.random.default_rng(1).uniform(1, 4, (2, 3, 3))
    got = method(make(kappa, dims=("x", "y")), make(100 * gamma, dims=("y", "x")))
    assert_same(got, method(kappa, 100 * gamma.T))


def test_the_axes_are_in_xarray_s_order():
    r = np.random.default_rng(2)
    kappa = xr.DataArray(r.uniform(1, 4, (2, 3)), dims=("c", "a")).chunk()
    gamma = xr.DataArray(r.uniform(1, 4, (4, 5, 2)), dims=("d", "b", "c"))
    assert_same([TABLE.eval("u_ex", kappa, gamma)], [TABLE.ufunc("u_ex")(kappa, gamma).values])


def test_equal_labels_are_paired(method):
    want, kappa, gamma = list(method(KAPPA, GAMMA)), pd.Series(KAPPA, [7, 5, 6]), pd.Series(GAMMA, [7, 5, 6])
    assert_same(method(kappa, gamma), want)
    assert_same(method(kappa.to_xarray(), gamma), want)
    assert_same(method(kappa.to_xarray(), xr.DataArray(GAMMA, dims="index")), want)
    assert_same(method(pd.DataFrame([kappa, kappa]), gamma), method([KAPPA, KAPPA], GAMMA))


SERIES = pd.Series(KAPPA, list("abc"))
ROWS = xr.DataArray(KAPPA, {"shot": ("row", [1, 2, 3])}, "row").set_xindex("shot")


@pytest.mark.parametrize(
    ("first", "second", "along"),
    [
        (SERIES, SERIES[::-1], "the index"),
        (SERIES, SERIES.rename({"c": "d"}), "the index"),
        (SERIES, SERIES[:1], "the index"),
        (SERIES.to_xarray(), SERIES[::-1], "the index"),
        (SERIES[::-1], dask.dataframe.from_pandas(SERIES, 2), "the index"),
        (pd.DataFrame([SERIES]), pd.DataFrame([SERIES[::-1]]), "the columns"),
        (pd.DataFrame({"x": SERIES, "y": SERIES, "z": SERIES}), SERIES, "the index"),
        (SERIES.to_xarray(), SERIES[::-1].to_xarray(), "the coordinate 'index'"),
        (xr.DataArray(KAPPA, dims="x"), xr.DataArray([2], dims="x"), "the dimension 'x'"),
        (ROWS, ROWS[::-1], "the coordinate 'shot'"),
    ],
)
def test_different_labels_are_refused(method, first, second, along):
    with pytest.raises(ValueError, match=f"differ in their labels along {along}.*; align them first"):
        method(first, second)


def test_coordinates_with_units():
    data = {"kappa": ("t", KAPPA / 1000, {"units": "mm/um"}), "gamma": ("t", GAMMA)}
    shots = xr.Dataset(data, {"t": ("t", [0.0, 1, 2], {"units": "s"})}).pint.quantify()
    assert_same([TABLE.eval("u_ex", shots.kappa, shots.gamma)], [TABLE.eval("u_ex", KAPPA, GAMMA)])
    with pytest.raises(ValueError, match="differ in their labels along the coordinate 't'"):
        TABLE.eval("u_ex", shots.kappa, shots.gamma[::-1])
