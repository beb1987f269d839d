"""Checks that the extension keeps the reference counts of None and the other singletons.

They are counted only before Python 3.12, so examples/wheel_test.py runs this on the oldest Python, with a wheel
from a newer one. Usage: python references.py TABLE-WITHOUT-PHASES TABLE-WITH-PHASES
"""

import contextlib
import gc
import inspect
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

import yukawa
from yukawa import _core

SINGLETONS = None, True, False, NotImplemented, Ellipsis, ()
CALLS = 100


def counts_after(calls: int, function: Callable[..., Any], arguments: tuple[Any, ...]) -> np.ndarray:
    for _ in range(calls):
        with contextlib.suppress(TypeError, ValueError, KeyError):
            function(*arguments)
    gc.collect()
    return np.array([sys.getrefcount(singleton) for singleton in SINGLETONS])


def check_counts(function: Callable[..., Any], *arguments: Any) -> None:
    """One reference lost or leaked in a call moves a count by CALLS. The interpreter's caches move it by a few."""
    drift = -counts_after(1, function, arguments) + counts_after(CALLS, function, arguments)
    assert (abs(drift) < CALLS / 2).all(), f"{function.__name__}{arguments} moved the counts of {SINGLETONS} by {drift}"


def check_each_function(path: str) -> None:
    image = np.fromfile(path, np.uint8)
    table = _core.open_table(image)
    private = _core.lookups(table, "u_ex", False)[0]
    public = _core.public_ufunc(private, b"u_ex", b"", list)
    cases: dict[Callable[..., Any], list[tuple[Any, ...]]] = {
        _core.open_table: [(image,), (image[:-1],)],
        _core.of_phase: [(table, 0), (table, 3)],
        _core.describe: [(table,)],
        _core.lookups: [(table, "u_ex", False), (table, "sound_speed", True)],
        _core.public_ufunc: [(private, b"u_ex", b"", list), (None, b"", b"", None)],
        _core.reducer: [(public,), (private,), (np.add,)],
        _core.addresses: [(public,)],
        _core.state: [(table, b"\1\4", False), (table, b"\1\4", True), (table, b"\1\1", True), (table, b"", False)],
        _core.domain_lookups: [(table,)],
        _core.conversion: [("reduce_plasma", None, "si"), ("plasma_properties", table, "si"), ("absent", None, "si")],
    }
    for name, function in inspect.getmembers(_core, inspect.isbuiltin):
        assert function in cases, f"_core.{name} has no case here"
        for arguments in *cases[function], (None,) * len(cases[function][0]):
            check_counts(function, *arguments)
    check_counts(public, 1.5, 110)


if __name__ == "__main__":
    assert sys.version_info < (3, 12), "this Python does not count references to its singletons"
    plain, with_phases = sys.argv[1:]
    check_each_function(plain)
    check_each_function(with_phases)
    loads = sum(yukawa.load(plain).phases == () for _ in range(5000))
    print(f"{loads} loads")
