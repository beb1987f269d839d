"""The bicubic spline through a table's nodes, fitted as in Go. docs/internals/interpolation.md describes the method."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats

END_NODES = 7  # how many nodes determine the slope at each end of an axis


class Grid(NamedTuple):
    """κ node i is i/cells_per_kappa. Γ node j is the float with j as its exponent and top mantissa bits."""

    cells_per_kappa: int
    cells_per_octave: int
    i: range
    j: range

    @property
    def size(self) -> int:
        return len(self.i) * len(self.j)

    def nodes(self) -> tuple[Floats, Floats]:
        return np.array(self.i) / self.cells_per_kappa, self._gamma(np.array(self.j))

    def gamma_bases(self) -> Floats:
        """Returns the B-spline basis of each cell of an octave, as from `_bases`."""
        one = gamma_index(1, self.cells_per_octave)
        return _bases(self._gamma(np.arange(one - 2, one + self.cells_per_octave + 3)))

    def fit(self, values: Floats, starts: NDArray[np.int64], ends: NDArray[np.int64]) -> Floats:
        """Turns values, indexed [κ, Γ, quantity], into B-spline coefficients.

        Each axis has three more coefficients than nodes, and the last is zero. κ node i has values at the Γ
        nodes from `starts[i]` to before `ends[i]`, and neither ever falls. A coefficient is NaN if only cells
        under that floor or above that ceiling would use it.
        """
        gammas = self._gamma(np.arange(self.j.start - 2, self.j.stop + 3))
        c = np.full((len(self.i) + 3, len(self.j) + 3, values.shape[2]), np.nan)
        along_gamma = np.zeros_like(c[3:])
        for start, end, rows in _groups(starts, ends):
            fitted = _fit(gammas[start : end + 5], values[rows, start:end].swapaxes(0, 1))
            along_gamma[rows, start : end + 3] = fitted.swapaxes(0, 1)
        column = np.minimum(np.arange(len(self.j) + 3), len(self.j) + 1)  # the zeros go with the column before
        for first, end, columns in _groups(np.searchsorted(ends, column - 1), np.searchsorted(starts, column + 1)):
            c[first : end + 3, columns] = _fit(np.arange(end - first + 5.0), along_gamma[first:end, columns])
            if end < len(self.i):
                c[end + 2, columns] = np.nan
        return c

    def _gamma(self, j: NDArray[np.int64]) -> Floats:
        return (j.astype(np.int64) << _shift(self.cells_per_octave)).view(np.float64)


def gamma_index(gamma: float, cells_per_octave: int) -> int:
    return int(np.float64(gamma).view(np.int64)) >> _shift(cells_per_octave)


def _groups(starts: NDArray[np.int64], ends: NDArray[np.int64]) -> Iterator[tuple[int, int, slice]]:
    """Yields each start and end, with the run of places that have them."""
    changes = np.flatnonzero(np.diff(starts) | np.diff(ends)) + 1
    for first, after in pairwise([0, *changes, len(starts)]):
        yield starts[first], ends[first], slice(first, after)


def _shift(cells_per_octave: int) -> int:
    return 53 - cells_per_octave.bit_length()


def _bases(knots: Floats) -> Floats:
    """Element [cell, p, k] multiplies xᵖ in B-spline k, for x from 0 to 1 across the cell.

    The knots run from two nodes before the first cell to three nodes after the start of the last cell.
    This is the Cox-de Boor recurrence, applied to polynomial coefficients.
    """
    t = np.lib.stride_tricks.sliding_window_view(knots, 6)
    t = (t - t[:, 2:3]) / (t[:, 3:4] - t[:, 2:3])
    basis = np.ones((len(t), 1, 1))
    for degree in 1, 2, 3:
        lo, hi = t[:, None, 3 - degree : 3], t[:, None, 3 : 3 + degree]
        c = basis / (hi - lo)
        basis = np.zeros((len(t), degree + 1, degree + 1))
        basis[:, :-1, :-1] += hi * c
        basis[:, 1:, :-1] -= c
        basis[:, :-1, 1:] -= lo * c
        basis[:, 1:, 1:] += c
    return basis


def _end_row(xs: Floats, value: Floats, slope: Floats, values: Floats) -> tuple[float, float, Floats]:
    """Returns (outer, inner, right) of the equation outer·c₀ + inner·c₁ = right at one end of an axis.

    Every argument is ordered inward from that end. The result is the equation for the slope, minus the
    multiple of the equation for the value that eliminates c₂ and so keeps the system tridiagonal.
    """
    weights = np.zeros(END_NODES)  # the slopes at xs[0] = 0 of the Lagrange polynomials
    for k in range(1, END_NODES):
        others = np.delete(xs, [0, k])
        weights[k] = np.prod(others / (others - xs[k])) / xs[k]
    multiple = slope[2] / value[2]
    weights[0] = -weights.sum() - multiple
    return slope[0] - multiple * value[0], slope[1] - multiple * value[1], np.tensordot(weights, values[:END_NODES], 1)


def _fit(knots: Floats, values: Floats) -> Floats:
    """Fits along the first axis: a tridiagonal system, with a row for each value and one for each end."""
    n, bases = len(values), _bases(knots)
    lower, pivot, upper = np.pad(bases[:, 0, :3], ((1, 1), (0, 0))).T
    c = np.zeros((n + 3, *values.shape[1:]))
    c[1 : n + 1] = values
    first = (knots[2:][:END_NODES] - knots[2]) / (knots[3] - knots[2])
    last = (knots[-4::-1][:END_NODES] - knots[-4]) / (knots[-3] - knots[-4])
    pivot[0], upper[0], c[0] = _end_row(first, bases[0, 0, :3], bases[0, 1, :3], values)
    pivot[-1], lower[-1], c[n + 1] = _end_row(last, bases[-1, 0, 2::-1], bases[-1, 1, 2::-1], values[::-1])

    for i in range(1, n + 2):
        multiple = lower[i] / pivot[i - 1]
        pivot[i] -= multiple * upper[i - 1]
        c[i] -= multiple * c[i - 1]
    for i in range(n + 1, -1, -1):
        c[i] = (c[i] - upper[i] * c[i + 1]) / pivot[i]
    return c
