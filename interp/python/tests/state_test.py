import gc
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import yukawa
from yukawa import _core

TABLE = yukawa.load()
FEW, MANY = 300, 20000  # states that are looked up without a bundle, and with one
KAPPA, GAMMA = np.random.default_rng(1).uniform([[0.5], [1]], [[9], [500]], (2, MANY))
FIVE = ["sound_speed", "u_ex", "cv_ex", "p_ex", "adiabatic_index"]


def assert_matches_eval(table, kappa, gamma, quantities):
    with np.errstate(all="raise"):
        got = table.state(kappa, gamma, quantities)
    assert list(got) == list(quantities or table.quantities)
    for name, values in got.items():  # a state outside the table must be NaN on both sides
        np.testing.assert_allclose(values, table.eval(name, kappa, gamma), rtol=1e-12, atol=1e-15, strict=True)


@pytest.fixture
def built(monkeypatch):
    """Lists the size of each bundle that is built for a table loaded afterwards."""
    sizes, state = [], _core.state

    def spy(table, indices, bundled):
        sizes.extend([len(indices)] * bundled)
        return state(table, indices, bundled)

    monkeypatch.setattr(_core, "state", spy)
    return sizes


def test_numbers_give_numbers():
    state = TABLE.state(2, 100)
    assert tuple(state) == TABLE.quantities and all(isinstance(value, float) for value in state.values())
    assert state["u_ex"] == pytest.approx(12.308398, rel=1e-7)


@pytest.mark.parametrize("model", ["variational", "mhnc"])
@pytest.mark.parametrize("n", [0, 1, FEW, MANY])
@pytest.mark.parametrize("quantities", [None, FIVE, FIVE[:2], ["s_ex"]])
def test_values_are_those_of_eval(model, n, quantities):
    kappa, gamma = KAPPA[:n].copy(), GAMMA[:n].copy()
    kappa[3:9], gamma[10:14] = (
        [0, 1e-160, -1, np.nan, 11, -0.0][: max(n - 3, 0)],
        [0, np.inf, 1e7, np.nan][: max(n - 10, 0)],
    )
    assert_matches_eval(yukawa.load(model=model), kappa, gamma, quantities)


@pytest.mark.parametrize("n", [FEW, MANY])
def test_broadcasting_types_and_strides(n):
    kappa, gamma = KAPPA[:n], GAMMA[:n]
    for arguments in [
        (kappa[:3, None], gamma),
        (kappa[:, None], gamma[:3]),
        (2, gamma[::-1]),
        (kappa.astype("f4"), gamma.astype(">i4")),
        (kappa.reshape(20, -1).T, gamma.reshape(-1, 20)),
        (np.ma.array(kappa, mask=kappa > 5), gamma),
    ]:
        assert_matches_eval(TABLE, *arguments, FIVE)


def test_names():
    assert list(TABLE.state(2, 100, "U_ex")) == ["u_ex"]
    assert list(TABLE.state(KAPPA, GAMMA, quantities=iter([*FIVE, "U_EX"]))) == FIVE
    assert TABLE.state(2, 100, []) == {}
    with pytest.raises(ValueError, match="unknown quantity 'u'"):
        TABLE.state(2, 100, ["u_ex", "u"])
    with pytest.raises(ValueError, match="this mhnc table has no"):
        yukawa.load(model="mhnc").state(2, 100, TABLE.quantities)
    with pytest.raises(ValueError, match="broadcast"):
        TABLE.state([1, 2], [1, 2, 3])
    with pytest.raises(TypeError, match="real numbers"):
        TABLE.state(1j, 1)


def test_bundles_are_built_only_for_many_states_and_few_are_kept(built, tables):
    table = yukawa.load(tables / "narrow.ykw")
    table.state(KAPPA[:FEW], 1000)
    table.state(KAPPA, 1000, FIVE[:1])
    assert built == []
    table.state(KAPPA, 1000, FIVE)
    table.state(KAPPA[:200, None], GAMMA[:100], FIVE[::-1])
    assert built == [5]
    for count in [6, 7, 8, 9, 6]:
        table.state(KAPPA, 1000, table.quantities[:count])
    table.state(KAPPA, 1000, FIVE)
    assert built == [5, 6, 7, 8, 9, 5]


def test_a_table_with_a_bundle_pickles_and_is_freed(tables):
    def mapped():
        with open("/proc/self/maps") as maps:
            return maps.read().count("narrow.ykw")

    gc.collect()
    before, table = mapped(), yukawa.load(tables / "narrow.ykw")
    want = table.state(KAPPA, 1000, FIVE)
    np.testing.assert_equal(pickle.loads(pickle.dumps(table)).state(KAPPA, 1000, FIVE), want)
    del table
    assert mapped() == before


def test_threads_share_bundles_while_others_are_dropped():
    lists = [TABLE.quantities[first : first + 4] for first in range(6)]
    want = [TABLE.state(KAPPA, GAMMA, names) for names in lists]
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_equal(list(pool.map(lambda names: TABLE.state(KAPPA, GAMMA, names), lists * 4)), want * 4)


def test_it_releases_the_gil():
    """The interpreter is told not to switch threads, so only a release lets this one see the other at work."""
    kappa, calls, stop = np.full(10**5, 2.0), [], threading.Event()

    def work():
        while len(calls) < 300 and not stop.is_set():
            calls.append(len(TABLE.state(kappa, kappa, FIVE)))

    TABLE.state(kappa, kappa, FIVE)
    interval, thread = sys.getswitchinterval(), threading.Thread(target=work)
    sys.setswitchinterval(1000)
    try:
        thread.start()
        stop.set()
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert len(calls) < 300


def test_a_data_frame_with_phases_and_regimes():
    table = yukawa.load(model="reference")
    frame = pd.DataFrame(table.state(2, [100, 600, -1], ["Phase", "u_ex", "regime"]))
    assert list(frame) == ["phase", "u_ex", "regime"] and frame.u_ex[0] == pytest.approx(table.eval("u_ex", 2, 100))
    assert frame.phase.tolist() == ["fluid", "bcc", "outside"]
    assert frame.regime.tolist() == ["strong", "frozen", "outside"]
    assert pd.DataFrame(table.state(KAPPA, GAMMA)).shape == (MANY, len(table.quantities))


@pytest.mark.parametrize("model", ["variational", "reference"])
def test_meanings_and_units_are_the_command_s(root, tmp_path, model):
    state = "--model", model, "--kappa", "2", "--gamma", "100"
    subprocess.run([root / ".build" / "yukawa", "eval", *state, "-o", tmp_path / "state.arrow"], check=True)
    table, fields = yukawa.load(model=model), list(pa.ipc.open_file(tmp_path / "state.arrow").schema)[2:]
    assert {field.name for field in fields} > set(table.quantities)
    for field in fields:
        described = table.meaning(field.name), table.unit(field.name)
        assert described == (field.metadata[b"meaning"].decode(), field.metadata.get(b"unit", b"").decode())
