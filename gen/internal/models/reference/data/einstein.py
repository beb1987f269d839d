#!/usr/bin/env python3
"""Measure f_ex of a crystal by integration from an Einstein crystal, and print a row of einstein.csv.

The method is that of D. Frenkel and A. J. C. Ladd, J. Chem. Phys. 81, 3188 (1984). It uses no phonons and no fit.
Needs LAMMPS (`lmp` on PATH), NumPy and SciPy.
"""

import argparse
import math
import sys
import tempfile
from pathlib import Path

import numpy as np
from estimate import BLOCKS, block_means
from lammps_input import System
from potential import DENSITY, Array, State

SIZES = {"bcc": (432, 2000), "fcc": (500, 2048)}
NODES = 12
# Shorter than in simulate.py, since its bias is not corrected here.
STEP = 0.25
# Below this, the long waves that the tabulated potential lacks add more than 1e-5 to f_ex.
MIN_KAPPA = 2.5

# The center of mass stays at rest: the thermostat's forces add up to zero, and then so do the springs'.
SAMPLE = """
compute moved all displace/atom
compute msd all reduce avesq c_moved[4]
variable u equal pe
{springs}
fix heat all langevin 1 1 {damping} {seed} gjf vhalf zero yes
fix move all nve
run 300
fix log all ave/time 4 1 4 v_u c_msd file samples.txt format " %.12g"
run {steps}
"""


def sample(system: System, strength: float, stiffness: float, steps: int) -> Array:
    """Block means of the whole pair energy and the msd, under strength·U + (1 − strength)·springs."""
    springs = f"fix springs all spring/self {(1 - strength) * stiffness}" if strength < 1 else ""
    seed = system.seed + int(1e6 * strength)
    commands = SAMPLE.format(springs=springs, damping=system.damping / 2, seed=seed, steps=steps)
    with tempfile.TemporaryDirectory() as folder:
        system.run(commands, Path(folder), strength)
        return block_means(np.loadtxt(Path(folder, "samples.txt"))[1:, 1:] / [strength, 1])


def free_energy(system: System, steps: int) -> tuple[float, float]:
    """f_ex and its standard error at this size, less the term ln(N)/N that a crystal's long waves give it."""
    state, n = system.state, system.particles
    msd = float(sample(system, 1, 0, 1000)[:, 1].mean())
    stiffness = 3 / msd
    f = 1.5 * math.log(stiffness / (2 * math.pi)) + 1 - math.log(DENSITY) - math.log(n) / n
    f += (state.tail(system.cutoff, msd) + state.long_range_mean() + state.long_range_self())[0]
    variance = 0.0
    # The strength is (1 + sin(πx/2))/2, which crowds the nodes at both ends, where the integrand is steep.
    for x, weight in zip(*np.polynomial.legendre.leggauss(NODES), strict=True):
        strength, share = (1 + math.sin(math.pi * x / 2)) / 2, weight * math.pi / 4 * math.cos(math.pi * x / 2)
        # Nodes with a greater share get more of the steps.
        work = sample(system, strength, stiffness, max(1000, int(steps * share))) @ [1, -stiffness / 2]
        f += share * work.mean()
        variance += share**2 * work.var(ddof=1) / BLOCKS
    return f, math.sqrt(variance)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("phase", choices=list(SIZES))
    parser.add_argument("kappa", type=float)
    parser.add_argument("gamma", type=float)
    parser.add_argument("steps", type=int, help="over all nodes, at each of the two sizes")
    options = parser.parse_args()
    if options.kappa < MIN_KAPPA:
        sys.exit(f"kappa must be at least {MIN_KAPPA}")
    state, (few, many) = State(options.phase, options.kappa, options.gamma), SIZES[options.phase]
    small, small_error = free_energy(System(state, few, STEP), options.steps)
    large, large_error = free_energy(System(state, many, STEP), options.steps)
    lever = few / (many - few)  # extrapolates linearly in 1/N
    f, error = large + lever * (large - small), math.hypot((1 + lever) * large_error, lever * small_error)
    print(f"{state.phase},{state.kappa:g},{state.gamma:g},{f:.5f},{error:.2g},{small:.5f},{large:.5f},{options.steps}")


if __name__ == "__main__":
    main()
