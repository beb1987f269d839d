import copy
import gc
import pickle
import shutil
import subprocess
import sys
import zlib

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy.utils.masked import Masked

import yukawa
from yukawa import _flat

TABLE = yukawa.load()
ENERGY = TABLE.ufunc("U_ex")
KAPPA, GAMMA = np.random.default_rng(1).uniform([[0.5], [1]], [[9], [500]], (2, 3000))
WANT = TABLE.eval("u_ex", KAPPA, GAMMA)


@pytest.mark.parametrize("model", ["variational", "reference"])
def test_it_is_a_ufunc_that_matches_eval(model):
    table = yukawa.load(model=model)
    for name in table.quantities:
        ufunc = table.ufunc(name)
        assert type(ufunc) is np.ufunc and (ufunc.__name__, ufunc.nin, ufunc.nout) == (name, 2, 1)
        assert table.meaning(name) in ufunc.__doc__ and model in ufunc.__doc__
        np.testing.assert_array_equal(ufunc(KAPPA, 10 * GAMMA), table.eval(name, KAPPA, 10 * GAMMA), strict=True)
    with pytest.raises(ValueError, match="unknown quantity 'energy'"):
        table.ufunc("energy")


def test_other_types_give_float64():
    assert ENERGY(2, 100) == ENERGY(np.float32(2), np.int8(100)) == TABLE.eval("u_ex", 2, 100)
    with pytest.raises(TypeError, match="u_ex"):
        ENERGY(2j, 100)


def test_out_and_where():
    out, chosen = np.full_like(KAPPA, -1), KAPPA > 3
    assert ENERGY(KAPPA, GAMMA, out=out, where=chosen) is out
    np.testing.assert_array_equal(out, np.where(chosen, WANT, -1))
    np.testing.assert_array_equal(ENERGY(KAPPA, GAMMA, out=np.empty(3000, "f4")), WANT.astype("f4"), strict=True)


@pytest.mark.parametrize("step", [1, 2, -1])
def test_an_output_that_is_a_shifted_input(step):
    table = yukawa.load(model="reference")
    kappa, gamma = KAPPA.copy()[::step], 20 * GAMMA[::step][1:]
    want = table.eval("u_ex", kappa[1:], gamma)
    np.testing.assert_array_equal(table.ufunc("u_ex")(kappa[1:], gamma, out=kappa[:-1]), want)


def test_the_methods_of_a_ufunc():
    np.testing.assert_array_equal(ENERGY.outer(KAPPA[:4], GAMMA), TABLE.eval("u_ex", KAPPA[:4, None], GAMMA))
    steps = [KAPPA[0]]
    for gamma in GAMMA[1:50]:
        steps.append(TABLE.eval("eta", steps[-1], gamma))
    np.testing.assert_array_equal(TABLE.ufunc("eta").accumulate([KAPPA[0], *GAMMA[1:50]]), steps)
    assert TABLE.ufunc("eta").reduce([KAPPA[0], *GAMMA[1:50]]) == steps[-1]


def test_pandas_aligns_and_keeps_its_labels():
    kappa, gamma = pd.Series(KAPPA), pd.Series(GAMMA).sample(frac=1, random_state=1).drop(0)
    pd.testing.assert_series_equal(ENERGY(kappa, gamma), pd.Series([np.nan, *WANT[1:]]), check_exact=True)
    frame = pd.DataFrame({"near": KAPPA, "far": KAPPA / 2})
    pd.testing.assert_frame_equal(ENERGY(frame, 100), frame.apply(lambda column: TABLE.eval("u_ex", column, 100)))


def test_xarray_broadcasts_and_keeps_its_labels():
    kappa, gamma = xr.DataArray(KAPPA[:3], {"x": [4, 5, 6]}), xr.DataArray(GAMMA[:3], {"y": list("abc")})
    want = xr.DataArray(TABLE.eval("u_ex", KAPPA[:3, None], GAMMA[:3]), {"x": [4, 5, 6], "y": list("abc")})
    xr.testing.assert_identical(ENERGY(kappa, gamma), want)


@pytest.mark.parametrize("masked", [Masked, np.ma.array])
def test_a_mask_is_kept(masked):
    got = ENERGY(masked(KAPPA, mask=KAPPA > 3), GAMMA)
    np.testing.assert_array_equal(got.filled(-1), np.where(KAPPA > 3, -1, WANT))


@pytest.mark.parametrize("units", [u, pint.UnitRegistry()], ids=["astropy", "pint"])
def test_a_quantity_is_refused(units):
    for name in TABLE.quantities:  # pint knows a ufunc by its name
        with pytest.raises(TypeError, match=name):
            TABLE.ufunc(name)(0.2 * units.mm / (100 * units.um), 100)


def test_it_keeps_its_table_alive_and_no_longer(tables, tmp_path):
    def is_mapped():
        gc.collect()
        with open("/proc/self/maps") as maps:
            return path in maps.read()

    path = shutil.copy(tables / "narrow.ykw", tmp_path)
    want, ufunc = yukawa.load(path).eval("u_ex", 7, 1000), yukawa.load(path).ufunc("u_ex")
    assert is_mapped() and ufunc(7, 1000) == want
    del ufunc
    assert not is_mapped()


def test_a_pickle_names_the_table_and_runs_in_a_new_process(path):
    reference, from_file = yukawa.load(model="reference"), yukawa.load(path)
    tables = [TABLE, reference, reference.of_phase("fluid"), from_file, *map(from_file.of_phase, from_file.phases)]
    ufuncs = [table.ufunc("s_ex") for table in tables]
    data = pickle.dumps(ufuncs)
    program = "import pickle, sys; print([float(f(1.5, 110)) for f in pickle.load(sys.stdin.buffer)])"
    printed = subprocess.check_output([sys.executable, "-c", program], input=data, cwd="/")
    assert len(data) < 2000 and printed.decode() == f"{[float(table.eval('s_ex', 1.5, 110)) for table in tables]}\n"


def test_a_pickle_holds_the_data_if_there_is_no_file(path, tmp_path):
    with open(path, "rb") as file:
        tables = yukawa.load(path), yukawa.Table(file.read())
    shutil.rmtree(tmp_path)
    for table in tables:
        assert pickle.loads(pickle.dumps(table.ufunc("u_ex")))(1.5, 110) == table.eval("u_ex", 1.5, 110) > 0


def test_a_process_without_the_file_fails_clearly_but_passes_the_pickle_on(root, tmp_path):
    path = shutil.copy(root / "table" / "testdata" / "v2.ykw", tmp_path)
    table = yukawa.load(path).of_phase("fluid")
    _, gamma = table.clamp(1.5, np.inf)  # supercooled, so that the phase matters
    data = pickle.dumps(table.ufunc("u_ex"))
    shutil.move(path, tmp_path / "aside")
    lost = pickle.loads(data)
    with pytest.raises(OSError, match="v2.ykw was changed or removed.*No such file"):
        lost(1.5, gamma)
    data = pickle.dumps(lost)
    shutil.copy(tmp_path / "aside", path)  # as on another machine: the same bytes in another file
    assert pickle.loads(data)(1.5, gamma) == table.eval("u_ex", 1.5, gamma) > 0


def test_a_pickle_never_takes_another_table_at_its_path(path, root):
    data = pickle.dumps(yukawa.load(path).ufunc("u_ex"))
    shutil.move(shutil.copy(root / "table" / "testdata" / "v1-mhnc.arrow", path + ".new"), path)
    with pytest.raises(OSError, match="now holds another table"):
        pickle.loads(data)(1.5, 110)


def test_a_pickle_tells_apart_two_files_with_one_crc(root, tmp_path):
    path = shutil.copy(root / "table" / "testdata" / "v2.ykw", tmp_path)
    data, image = pickle.dumps(yukawa.load(path).ufunc("u_ex")), np.fromfile(path, np.uint8)
    *_, start, size = _flat._PATCH.unpack_from(image, _flat._HEADER.size)
    patch = image[start : start + size]
    *_, spline, _ = _flat._ENTRY.unpack_from(patch, _flat._HEADER.size)
    patch[spline] ^= 1  # the last bit of a coefficient
    patch[-4:].view("<u4")[0] = zlib.crc32(patch[:-4])
    image.tofile(path)
    yukawa.load(path)  # the file's own CRC is unchanged, and still holds
    with pytest.raises(OSError, match="now holds another table"):
        pickle.loads(data)(1.5, 110)


def test_copies_and_other_ufuncs():
    assert copy.deepcopy(ENERGY)(2, 100) == copy.copy(ENERGY)(2, 100) == ENERGY(2, 100)
    assert pickle.loads(pickle.dumps(np.add)) is np.add
    with pytest.raises(pickle.PicklingError):
        pickle.dumps(np.frompyfunc(max, 2, 1))
