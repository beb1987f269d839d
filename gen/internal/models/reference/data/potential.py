"""Ewald's split of the Yukawa potential, and what the parts that LAMMPS does not see add to u_ex and p_ex.

Units: a = kT = m = 1. Each correction is an array of two numbers, for u_ex and for p_ex.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import erfc

Array = NDArray[np.float64]

DENSITY = 3 / (4 * math.pi)
BASES = {"bcc": [(0, 0, 0), (0.5, 0.5, 0.5)], "fcc": [(0, 0, 0), (0.5, 0.5, 0), (0.5, 0, 0.5), (0, 0.5, 0.5)]}


@dataclass(frozen=True)
class State:
    phase: str
    kappa: float
    gamma: float

    @property
    def alpha(self) -> float:
        """Ewald's parameter. Theory needs a long-range part that has vanished at the first peak of S(k)."""
        return 0.5 if self.kappa > 0 else 0.7

    def short_range(self, r: Array) -> tuple[Array, Array]:
        """The energy and force of the short-range part."""
        shift = self.kappa / (2 * self.alpha)
        falling = np.exp(-self.kappa * r) * erfc(self.alpha * r - shift)
        rising = np.exp(self.kappa * r) * erfc(self.alpha * r + shift)
        gaussian = 4 * self.alpha / math.sqrt(math.pi) * np.exp(-((self.alpha * r) ** 2) - shift**2)
        energy = self.gamma * (falling + rising) / (2 * r)
        return energy, energy / r + self.gamma * (self.kappa * (falling - rising) + gaussian) / (2 * r)

    def distance(self, energy: float) -> float:
        """The distance at which the short-range part has fallen to this energy."""
        r = np.geomspace(1e-4, 12, 4000)
        return float(r[np.argmax(self.short_range(r)[0] < energy)])

    def tail(self, cutoff: float, msd: float) -> Array:
        """The short-range part past the cutoff, with g = 1 in a fluid and Gaussian sites in a crystal."""
        step, reach = 0.001, 4
        r = cutoff + np.arange(step / 2, reach, step)
        neighbors = 3 * r**2
        if self.phase != "fluid":
            side = (len(BASES[self.phase]) / DENSITY) ** (1 / 3)
            last = int((cutoff + reach) / side) + 2
            cells = np.array(list(itertools.product(range(-last, last + 1), repeat=3)))
            sites = (cells[:, None] + BASES[self.phase]).reshape(-1, 3) * side
            shells, counts = np.unique(np.linalg.norm(sites, axis=1).round(9), return_counts=True)
            variance = 2 * msd / 3
            peaks = np.exp(-((r[:, None] - shells[1:]) ** 2) / (2 * variance)) / math.sqrt(2 * math.pi * variance)
            neighbors = r * (peaks @ (counts[1:] / shells[1:]))
        energy, force = self.short_range(r)
        return np.array([neighbors @ energy, neighbors @ (force * r) / 3]) * step / 2

    def long_range_mean(self) -> Array:
        """The long-range part between uncorrelated particles, less 3Γ/2κ² at κ = 0, where that is infinite."""
        if self.kappa == 0:
            return np.full(2, -3 * self.gamma / (8 * self.alpha**2))
        return np.full(2, 1.5 * self.gamma / self.kappa**2 * math.exp(-((self.kappa / (2 * self.alpha)) ** 2)))

    def long_range_self(self) -> Array:
        """Minus half the long-range part at r = 0: its effect on correlations, if long waves of density cost much."""
        shift = self.kappa / (2 * self.alpha)
        at_zero = 2 * self.alpha / math.sqrt(math.pi) * math.exp(-(shift**2)) - self.kappa * math.erfc(shift)
        return np.array([-self.gamma * at_zero / 2, 0])

    def long_range_waves(self) -> Array:
        """The long-range part's effect on the free energy of long waves, in the random-phase approximation.

        That is half the sum over k of ln(S_short/S). It needs S(k) only at small k and only roughly, and takes
        1/S = 1 + 3Γ·exp(−b·q²)/q² with q² = k² + κ², where b is set so that runs at κ → 0 obey p = u/3.
        """
        step = 0.002
        k = np.arange(step / 2, 10 * self.alpha, step)

        def free_energy(coupling: float, compression: float) -> float:
            shrink = compression ** (-1 / 3)
            gamma, q2 = self.gamma * coupling / shrink, k**2 + (self.kappa * shrink) ** 2
            b = 0.155 * gamma / (gamma + 0.8) if self.phase == "fluid" else 0.115
            long_range = 3 * gamma / q2 * np.exp(-q2 / (2 * self.alpha * shrink) ** 2)
            whole = 1 + 3 * gamma / q2 * np.exp(-b * q2)
            return float(-(k**2) @ np.log1p(-long_range / whole)) * step / (3 * math.pi)

        h = 1e-4
        up, down = math.exp(h), math.exp(-h)
        return np.array([free_energy(up, 1) - free_energy(down, 1), free_energy(1, up) - free_energy(1, down)]) / (
            2 * h
        )
