"""Times a Python library's bicubic interpolation on a workload of cmd/bench.

Usage: peers.py scipy|interpn-cubic|interpn-bspline plain|log FOLDER
"""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Lookup = Callable[[Array, Array, Array], Array]  # x, y and a buffer that it may use for the result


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


def main(method: str, axis: str, folder: Path) -> None:
    def read(name: str) -> Array:
        return np.fromfile(folder / name, dtype="<f8")

    grid = read("kappa-axis"), read(f"{axis}-axis"), read(f"{axis}-values")
    lookup = scipy_spline(*grid) if method == "scipy" else interpn_regular(*grid, method == "interpn-bspline")
    kappa, gamma = read("kappa"), read("gamma")
    out, scratch = np.empty_like(kappa), np.empty_like(kappa)

    times: list[float] = []
    while len(times) < 2 or sum(times) < 0.2:
        start = time.perf_counter()
        y = np.log(gamma, out=scratch) if axis == "log" else gamma
        np.divide(lookup(kappa, y, out), np.square(kappa, out=scratch), out=out)
        times.append(time.perf_counter() - start)

    out.tofile(folder / "result")
    print(json.dumps({"seconds": min(times)}))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
