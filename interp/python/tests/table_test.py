import doctest
import gc
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import numpy as np
import pytest

import yukawa

TABLE = yukawa.load()
KAPPA, GAMMA = np.random.default_rng(1).uniform([[0.5], [1]], [[9], [500]], (2, 3000))


def test_the_docstring():
    assert doctest.testmod(yukawa) == (0, 2)


def test_numbers_give_a_number():
    u = TABLE.eval("U_ex", 2, 100)
    assert isinstance(u, float) and u == pytest.approx(12.308398, rel=1e-7)
    assert TABLE.grad("u_ex", 2, 100).value == pytest.approx(u, rel=1e-14)
    assert TABLE.regime(2, 100) == "strong" and isinstance(TABLE.regime(2, 100), str)


@pytest.mark.parametrize("quantity", ["u_ex", "sound_speed"])
def test_broadcasting(quantity):
    kappa, gamma = KAPPA[:5, None], GAMMA[:700]
    want = [[TABLE.eval(quantity, k, g) for g in gamma] for k in kappa[:, 0]]
    assert np.array_equal(TABLE.eval(quantity, kappa, gamma), want)
    assert np.allclose(TABLE.grad(quantity, kappa.T, gamma[:, None]).value.T, want, rtol=1e-14, atol=0)
    assert TABLE.eval(quantity, np.empty((0, 3)), 1).shape == (0, 3)
    with pytest.raises(ValueError, match="broadcast"):
        TABLE.eval(quantity, [1, 2], [1, 2, 3])


@pytest.mark.parametrize("dtype", ["?", "i1", "u8", "f2", "f4", ">f8", "g", "O"])
def test_any_dtype(dtype):
    kappa = KAPPA.astype(dtype)
    got = TABLE.eval("p_ex", kappa, 100.1)
    assert got.dtype == np.float64 and np.array_equal(got, TABLE.eval("p_ex", kappa.astype(float), 100.1))
    assert np.array_equal(TABLE.regime(kappa, 100.1), TABLE.regime(kappa.astype(float), 100.1))


def test_any_stride():
    want = np.array(TABLE.grad("f_ex", KAPPA, GAMMA))
    records = np.zeros(len(KAPPA), [("tag", "u1"), ("kappa", "f8"), ("gamma", "f8")])  # not aligned
    records["kappa"], records["gamma"] = KAPPA, GAMMA
    assert np.array_equal(TABLE.grad("f_ex", records["kappa"], records["gamma"]), want)
    assert np.array_equal(TABLE.grad("f_ex", KAPPA[::-2], GAMMA[::-2]), want[:, ::-2])
    transposed = TABLE.eval("f_ex", KAPPA.reshape(50, 60).T, GAMMA.reshape(50, 60).T)
    assert np.array_equal(transposed.T.ravel(), TABLE.eval("f_ex", KAPPA, GAMMA))


def test_out():
    want, strided, kappa = TABLE.eval("u_ex", KAPPA, GAMMA), np.zeros(2 * len(KAPPA)), KAPPA.copy()
    TABLE.eval("u_ex", KAPPA, GAMMA, out=strided[::2])
    assert np.array_equal(strided[::2], want) and not strided[1::2].any()
    assert TABLE.eval("u_ex", kappa, GAMMA, out=kappa) is kappa and np.array_equal(kappa, want)
    kappa = KAPPA.copy()
    assert np.array_equal(TABLE.eval("u_ex", kappa[:-1], GAMMA[:-1], out=kappa[1:]), want[:-1])


def test_odd_states_neither_warn_nor_raise():
    with np.errstate(all="raise"):
        got = TABLE.eval("u_ex", [0, -1, np.nan, 11, Decimal(2), None], 100)
    assert np.array_equal(got, [np.inf, np.nan, np.nan, np.nan, TABLE.eval("u_ex", 2, 100), np.nan], equal_nan=True)
    masked = np.ma.array([2, 3], mask=[False, True])
    assert np.isnan(TABLE.eval("u_ex", masked, 100)).tolist() == [False, True]


def test_description():
    assert TABLE is yukawa.load() and TABLE.domain == (0, 10, 2**-10, 2**25) and TABLE.kernel in ("avx512", "avx2", "c")
    assert np.array_equal(TABLE.clamp(20, [1, 2]), [[10, 10], [1, 2]])
    assert 0 < TABLE.max_error("u_ex") < 1e-6 and "variational, kappa 0 to 10" in repr(TABLE)
    assert np.array_equal(
        TABLE.clamp([-1, 5, np.nan], [1, 1e9, 0]), [[0, 5, np.nan], [1, 2**25, 2**-10]], equal_nan=True
    )


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("energy", 1, 1), ValueError, "unknown quantity 'energy'; the quantities are eta, u_ex"),
        (("regime", 1, 1), ValueError, "use Table.regime"),
        ((["u_ex"], 1, 1), TypeError, "one name"),
        (("u_ex", 1j, 1), TypeError, "real numbers, not complex128"),
        (("u_ex", 1, "100"), TypeError, "real numbers"),
    ],
)
def test_wrong_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        TABLE.eval(*arguments)


def test_a_lookup_releases_the_gil():
    """The interpreter is told not to switch threads, so only a release lets this one see the other at work."""
    kappa, out, calls, stop = np.full(10**6, 2.0), np.empty(10**6), [], threading.Event()

    def work():
        while len(calls) < 300 and not stop.is_set():
            calls.append(TABLE.eval("u_ex", kappa, kappa, out=out))

    TABLE.eval("u_ex", 2, 2)
    interval, thread = sys.getswitchinterval(), threading.Thread(target=work)
    sys.setswitchinterval(1000)
    try:
        thread.start()
        stop.set()
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert len(calls) < 300


def test_threads_share_a_new_table(tables):
    table = yukawa.load(tables / "default.ykw", fast="s_ex")
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: table.eval("s_ex", KAPPA, GAMMA), range(16)))
    assert all(np.array_equal(result, results[0]) for result in results)


def test_a_dropped_table_is_unmapped(tables):
    def mapped():
        gc.collect()
        with open("/proc/self/maps") as maps:
            return maps.read().count("narrow.ykw")

    before, table = mapped(), yukawa.load(tables / "narrow.ykw")
    table.eval("u_ex", 7, 1000)
    assert mapped() == before + 1
    del table
    assert mapped() == before
