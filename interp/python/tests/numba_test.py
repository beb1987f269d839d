import pickle
import shutil
import subprocess
import sys
import weakref

import astropy.units as u
import cloudpickle
import numba
import numpy as np
import pytest

import yukawa

TABLE = yukawa.load()
KAPPA, GAMMA = np.random.default_rng(1).uniform([[0.5], [1]], [[9], [5000]], (2, 3000))
KAPPA[:3] = 0, np.nan, 11


def compile_loop(lookup, parallel=False):
    @numba.njit(parallel=parallel)
    def loop(kappa, gamma):
        out = np.empty_like(kappa)
        for i in numba.prange(len(kappa)):
            out[i] = lookup(kappa[i], gamma[i])
        return out

    return loop


def assert_matches(got, table, name, gamma=GAMMA):
    # Some states are outside the table, and must be NaN on both sides.
    np.testing.assert_allclose(got, table.eval(name, KAPPA, gamma), rtol=1e-12, strict=True)


def run(program, folder, **options):
    """Runs a program in a new process, where a stale address would not bring the tests down."""
    (folder / "program.py").write_text(program)
    result = subprocess.run([sys.executable, "program.py"], cwd=folder, capture_output=True, **options)
    assert result.returncode == 0, result.stderr.decode()
    return result.stdout.decode()


@pytest.mark.parametrize(
    ("model", "phase", "name", "parallel"),
    [
        ("variational", None, "u_ex", False),
        ("variational", None, "sound_speed", True),
        ("reference", None, "p_ex", True),
        ("reference", "fcc", "cv_ex", False),
    ],
)
def test_a_compiled_loop_matches_eval(model, phase, name, parallel):
    table = yukawa.load(model=model).of_phase(phase) if phase else yukawa.load(model=model)
    assert_matches(compile_loop(table.numba(name), parallel)(KAPPA, GAMMA), table, name)


def test_it_is_an_argument_and_takes_arrays_and_integers():
    call = numba.njit(lambda lookup, kappa: lookup(kappa, 100))
    for name in "u_ex", "p_ex":
        assert_matches(call(TABLE.numba(name), KAPPA), TABLE, name, 100)
    assert call(TABLE.numba("U_EX"), 2) == pytest.approx(12.308398, rel=1e-7)


def test_a_call_from_python():
    assert TABLE.numba("u_ex") is TABLE.numba("U_EX") and TABLE.numba("u_ex")(2, 100) == TABLE.eval("u_ex", 2, 100)
    with pytest.raises(TypeError):
        TABLE.numba("u_ex")(KAPPA * u.mm / u.um, 100)
    with pytest.raises(ValueError, match="this reference table has no eta"):
        yukawa.load(model="reference").numba("eta")


def test_compiled_code_keeps_the_table_alive(tables, tmp_path):
    shutil.copy(tables / "narrow.ykw", tmp_path)
    program = """
import gc, os, numba, yukawa
energy = yukawa.load("narrow.ykw").numba("u_ex")
caller = numba.njit(lambda: energy(7, 1000))
caller()
del energy
os.remove("narrow.ykw")
gc.collect()
print(caller(), "narrow.ykw" in open("/proc/self/maps").read())
"""
    value, is_mapped = run(program, tmp_path).split()
    assert float(value) == pytest.approx(yukawa.load(tables / "narrow.ykw").eval("u_ex", 7, 1000), rel=1e-12)
    assert is_mapped == "True"


def test_a_table_is_freed_if_nothing_was_compiled(tables):
    table = yukawa.load(tables / "narrow.ykw")
    alive, lookup = weakref.ref(table), table.numba("u_ex")
    del table
    assert alive() and lookup(7, 1000) > 0
    del lookup
    assert not alive()


def test_no_address_is_cached_on_disk(tmp_path):
    program = """
import numba, yukawa
energy = yukawa.load().numba("u_ex")

@numba.njit(cache=True)
def unrelated():
    return 1

@numba.njit(cache=True, parallel=True)
def total(n):
    result = 0.0
    for _ in numba.prange(n):
        result += energy(2, 100)
    return result

print(unrelated(), round(total(10), 4))
"""
    assert run(program, tmp_path) == "1 123.084\n"
    assert [file.name.split("-")[0] for file in tmp_path.glob("__pycache__/*.nbc")] == ["program.unrelated"]


def test_a_compiled_caller_goes_to_another_process(tables, tmp_path):
    table = yukawa.load(tables / "reference.ykw").of_phase("bcc")
    loop = compile_loop(table.numba("u_ex"))
    want, data = loop(KAPPA, GAMMA), cloudpickle.dumps(loop)
    program = (
        "import pickle, sys\nloop, *state = pickle.load(sys.stdin.buffer)\nprint(pickle.loads(loop)(*state).tolist())"
    )
    assert (
        len(data) < 10_000 and run(program, tmp_path, input=pickle.dumps((data, KAPPA, GAMMA))) == f"{want.tolist()}\n"
    )


def test_without_numba_the_error_names_the_extra(tmp_path):
    program = """
import sys, yukawa
sys.modules["numba"] = None
try:
    yukawa.load().numba("u_ex")
except ImportError as error:
    print(error)
"""
    assert "yukawa[numba]" in run(program, tmp_path)
