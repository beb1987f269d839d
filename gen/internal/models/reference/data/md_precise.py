#!/usr/bin/env python3
"""Measure u_ex, p_ex and g(r) of a Yukawa fluid or crystal with LAMMPS (`lmp` on PATH) and NumPy.

Usage: md_precise.py [--rdf FOLDER] PHASE:KAPPA:GAMMA:STEPS ... >> out.csv    (PHASE is fluid, bcc or fcc)
Units: a = kT = m = 1. About 4000 particles under the GJF Langevin thermostat, which samples positions
with little bias from the time step. Errors are standard errors of 20 blocks.
"""

import argparse
import itertools
import math
import subprocess
import tempfile
from pathlib import Path

import numpy as np

DENSITY = 3 / (4 * math.pi)
CELLS = {"fluid": ("sc", 16), "bcc": ("bcc", 13), "fcc": ("fcc", 10)}
BASES = {"bcc": [(0, 0, 0), (0.5, 0.5, 0.5)], "fcc": [(0, 0, 0), (0.5, 0.5, 0), (0.5, 0, 0.5), (0, 0.5, 0.5)]}
SCRIPT = """
units lj
lattice {lattice} {density}
region box block 0 {cells} 0 {cells} 0 {cells}
create_box 1 box
create_atoms 1 box
mass 1 1
pair_style yukawa {kappa} {cutoff}
pair_coeff 1 1 {start}
neighbor 0.45 bin
neigh_modify every 1 delay 0 check yes one 5000
compute moved all displace/atom
velocity all create 1 4711
fix pair all store/force
fix heat all langevin 1 1 {damping} 1234 gjf vhalf zero yes
fix move all nve
timestep {dt}
run 400
pair_coeff 1 1 {gamma}
run {settle}
compute virial all pressure NULL virial
variable work atom f_pair[1]*c_moved[1]+f_pair[2]*c_moved[2]+f_pair[3]*c_moved[3]
variable square atom c_moved[4]^2
compute means all reduce ave v_work v_square c_moved[1] c_moved[2] c_moved[3]
variable u equal pe
variable p equal c_virial/{density}
variable msd equal c_means[2]-c_means[3]^2-c_means[4]^2-c_means[5]^2
fix log all ave/time 5 1 5 v_u v_p c_means[1] v_msd file samples.txt format " %.12g"
compute rdf all rdf {bins}
fix rdf all ave/time 50 {frames} {last} c_rdf[1] c_rdf[2] file rdf.txt mode vector
thermo_style custom step pe c_virial
run {steps}
"""


def tails(phase: str, kappa: float, gamma: float, cutoff: float, msd: float) -> np.ndarray:
    """The energy and pressure past the cutoff: g = 1 in a fluid, Gaussian sites in a crystal."""
    far = cutoff if phase == "fluid" else cutoff + 12 / kappa
    x = kappa * far
    total = gamma * math.exp(-x) / kappa**2 * np.array([1.5 * (1 + x), 0.5 * (3 + 3 * x + x * x)])
    if phase != "fluid":
        side = (len(BASES[phase]) / DENSITY) ** (1 / 3)
        span = range(-int(far / side) - 3, int(far / side) + 4)
        sites = (np.array(list(itertools.product(span, repeat=3)))[:, None] + BASES[phase]).reshape(-1, 3) * side
        shells, counts = np.unique(np.linalg.norm(sites, axis=1).round(9), return_counts=True)
        step = (far - cutoff) / 4000
        r, variance = cutoff + step * (np.arange(4000) + 0.5), 2 * msd / 3
        pairs = sum(
            n * r / shell * np.exp(-((r - shell) ** 2) / (2 * variance))
            for shell, n in zip(shells[1:], counts[1:], strict=True)
        )
        energy = 0.5 * pairs / math.sqrt(2 * math.pi * variance) * gamma * np.exp(-kappa * r) / r * step
        total += [energy.sum(), (energy * (1 + kappa * r)).sum() / 3]
    return total


def measure(phase: str, kappa: float, gamma: float, steps: int, rdf: Path | None) -> list[float]:
    cutoff = next(r for r in np.arange(3.5, 12.6, 0.1).round(1) if gamma * math.exp(-kappa * r) / r < 3e-4 or r > 12.4)
    contact = max(1.0, gamma * math.exp(-1.65 * kappa) * 4 * (1 + kappa) ** 0.5)
    frequency = math.sqrt(contact * (1 + kappa**2) + 3 * gamma * math.exp(-kappa) * (kappa < 1.5) + 10)
    lattice, cells = CELLS[phase]
    settle = max(600, steps // 5000 * 50) if phase != "fluid" else max(1600, steps // 500 * 50)
    script = SCRIPT.format(
        lattice=lattice,
        cells=cells,
        density=DENSITY,
        kappa=kappa,
        gamma=gamma,
        cutoff=cutoff,
        start=gamma / 10 if phase == "fluid" else gamma,
        dt=0.2 / frequency,
        damping=5 / frequency,
        settle=settle,
        steps=steps,
        bins=round(cutoff / 0.025),
        frames=steps // 50,
        last=400 + settle + steps,
    )
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["lmp", "-log", "none", "-screen", "none"], input=script, text=True, cwd=folder, check=True)
        samples = np.loadtxt(Path(folder, "samples.txt"))[1:, 1:]
        if rdf:
            g = np.loadtxt(Path(folder, "rdf.txt"), skiprows=4)[:, 1:]
            np.savetxt(rdf / f"{phase}-{kappa:g}-{gamma:g}.csv", g, "%.5f", ",", header="r,g", comments="")
    values, msd = samples[:, :2], samples[:, 3].mean()
    if phase != "fluid":
        # Force times displacement averages to −3(N − 1)/N, and carries the harmonic noise. Removing it
        # against −3 also restores the three modes that a periodic crystal lacks.
        control = samples[:, 2] + 3
        values = values - np.outer(control, np.polyfit(control, values, 1)[0])
    blocks = values.reshape(20, -1, 2).mean(axis=1)
    mean, error = (
        blocks.mean(axis=0) + tails(phase, kappa, gamma, cutoff, msd),
        blocks.std(axis=0, ddof=1) / math.sqrt(20),
    )
    return [mean[0], error[0], mean[1], error[1], math.nan if phase == "fluid" else msd]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rdf", type=Path)
    parser.add_argument("states", nargs="+")
    options = parser.parse_args()
    for state in options.states:
        phase, kappa, gamma, steps = state.split(":")
        result = measure(phase, float(kappa), float(gamma), int(steps), options.rdf)
        print(
            ",".join([phase, kappa, gamma, *(f"{v:.{8 if i in (0, 2) else 3}g}" for i, v in enumerate(result))]),
            flush=True,
        )
