"""Times a Python library's bicubic interpolation on the workloads of cmd/bench.

Usage: peers.py METHOD plain|log REPEATS FOLDER...

A method is yukawa-eval, yukawa-ufunc, yukawa-state, yukawa-numba, scipy, interpn-cubic or interpn-bspline.
One call gets the workload's points REPEATS times over.
"""

import functools
import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Lookup = Callable[[Array, Array, Array], Array]  # x, y and a buffer that it may use for the result

EIGHT = ["u_ex", "p_ex", "s_ex", "f_ex", "mu_ex", "cv_ex", "dpdt_ex", "dpdn_ex"]


def scipy_spline(xs: Array, ys: Array, values: Array) -> Lookup:
    from scipy.interpolate import RectBivariateSpline

    spline = RectBivariateSpline(xs, ys, values.reshape(len(xs), len(ys)))
    return lambda x, y, _: np.asarray(spline.ev(x, y))


def interpn_regular(xs: Array, ys: Array, values: Array, bspline: bool) -> Lookup:
    """interpn's raw calls for even grids: no search, no checks and no allocation."""
    from interpn import raw
    from interpn.interpn import _eval_bspline_regular_f64

    dims = np.array([len(xs), len(ys)])
    starts = np.array([xs[0], ys[0]])
    steps = np.array([(axis[-1] - axis[0]) / (len(axis) - 1) for axis in (xs, ys)])
    evaluate = raw.interpn_cubic_regular_f64
    if bspline:
        coefficients = np.empty_like(values)
        raw.coefficients_bspline_regular_f64(dims, values, coefficients, np.empty(2 * max(dims)))
        evaluate, values = _eval_bspline_regular_f64, coefficients

    def lookup(x: Array, y: Array, out: Array) -> Array:
        evaluate(dims, starts, steps, values, False, [x, y], out)
        return out

    return lookup


def prepare_yukawa(method: str, kappa: Array, gamma: Array) -> Callable[[], Array]:
    import yukawa

    table = yukawa.load()
    if method == "yukawa-state":
        table.state(kappa, gamma, EIGHT)  # builds the bundle, which the other languages do not time either
        return lambda: table.state(kappa, gamma, EIGHT)["u_ex"]
    if method == "yukawa-ufunc":
        return functools.partial(table.ufunc("u_ex"), kappa, gamma)
    if method == "yukawa-numba":
        return functools.partial(numba_loop(table.numba("u_ex")), kappa, gamma, np.empty_like(kappa))
    return lambda: table.eval("u_ex", kappa, gamma)


def numba_loop(energy: Callable[[float, float], float]) -> Lookup:
    """Returns the loop of single calls that runtime.c has for yukawa_at, already compiled."""
    import numba

    def loop(kappa: Array, gamma: Array, out: Array) -> Array:
        for i in range(len(out)):
            out[i] = energy(kappa[i], gamma[i])
        return out

    compiled: Lookup = numba.njit("float64[::1](float64[::1], float64[::1], float64[::1])")(loop)
    return compiled


def prepare(method: str, axis: str, folder: Path, kappa: Array, gamma: Array) -> Callable[[], Array]:
    """Returns a pass over the points."""
    if method.startswith("yukawa"):
        return prepare_yukawa(method, kappa, gamma)

    grid = read(folder, "kappa-axis"), read(folder, f"{axis}-axis"), read(folder, f"{axis}-values")
    lookup = scipy_spline(*grid) if method == "scipy" else interpn_regular(*grid, method == "interpn-bspline")
    out, scratch = np.empty_like(kappa), np.empty_like(kappa)

    def run() -> Array:
        y = np.log(gamma, out=scratch) if axis == "log" else gamma
        return np.divide(lookup(kappa, y, out), np.square(kappa, out=scratch), out=out)

    return run


def read(folder: Path, name: str) -> Array:
    return np.fromfile(folder / name, dtype="<f8")


def measure(method: str, axis: str, repeats: int, folder: Path) -> None:
    run = prepare(
        method, axis, folder, np.tile(read(folder, "kappa"), repeats), np.tile(read(folder, "gamma"), repeats)
    )
    times: list[float] = []
    while sum(times) < 0.1 or len(times) % 2 == 0:  # as in medianTime of cmd/bench
        start = time.perf_counter()
        out = run()
        times.append(time.perf_counter() - start)

    out.reshape(repeats, -1)[-1].tofile(folder / "result")
    print(json.dumps({"seconds": statistics.median(times) / repeats}))


if __name__ == "__main__":
    for workload in sys.argv[4:]:
        measure(sys.argv[1], sys.argv[2], int(sys.argv[3]), Path(workload))
