"""Pickling survives what notebooks and test runners do to modules. Each case needs a process of its own."""

import subprocess
import sys

import pytest

PROGRAM = """
import copyreg, importlib, pickle, sys
import numpy as np
import yukawa

def modules():
    return [name for name in sys.modules if name.partition(".")[0] == "yukawa"]

def made_from_tables():
    import yukawa
    tables = yukawa.load(), yukawa.load(sys.argv[1]), yukawa.load(sys.argv[1]).of_phase("fluid")
    return [table.ufunc("u_ex") for table in tables]

def wrap_as_another_library_would():
    reduce = copyreg.dispatch_table[np.ufunc]
    copyreg.pickle(np.ufunc, lambda ufunc: reduce(ufunc))

earlier = made_from_tables()
{}
assert pickle.loads(pickle.dumps(np.add)) is np.add
for ufunc in earlier + made_from_tables():
    assert pickle.loads(pickle.dumps(ufunc))(1.5, 110) == ufunc(1.5, 110)
"""


@pytest.mark.parametrize(
    "change",
    [
        "for _ in range(sys.getrecursionlimit()): importlib.reload(yukawa._pickles)",
        "wrap_as_another_library_would(); importlib.reload(yukawa._pickles)",
        "for name in modules() + modules()[::-1]: importlib.reload(sys.modules[name])",
        "for name in modules(): del sys.modules[name]",
        "del sys.modules['yukawa._pickles']; import yukawa._pickles",
    ],
)
def test_ufuncs_pickle_after(root, change):
    subprocess.run([sys.executable, "-c", PROGRAM.format(change), root / "table" / "testdata" / "v2.ykw"], check=True)
