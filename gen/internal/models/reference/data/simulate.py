#!/usr/bin/env python3
"""Measure u_ex and p_ex with LAMMPS (`lmp` on PATH), NumPy and SciPy, and print a row of runs.csv.

README.md gives the method.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
from estimate import PhaseChangeError, estimate
from lammps_input import STEPS_PER_SAMPLE, System
from potential import DENSITY, Array, State

MELT = """
fix heat all langevin 4 4 {damping} {seed} zero yes
fix move all nve
timestep {half}
run 300
unfix heat
unfix move
timestep {dt}
"""
SETTLE = """
fix heat all langevin 1 1 {damping} {seed} gjf vhalf zero yes
fix move all nve
run {settle}
compute virial all pressure NULL virial
variable u equal pe
variable p equal c_virial/{density}
thermo_style custom step pe ke c_virial
"""
SAMPLE_FLUID = """
variable kinetic equal ke
fix log all ave/time {every} 1 {every} v_u v_p v_kinetic file samples.txt format " %.12g"
run {steps}
"""
WATCH_SITES = """
compute moved all displace/atom
fix pair all store/force
"""
SAMPLE_CRYSTAL = """
variable work atom f_pair[1]*c_moved[1]+f_pair[2]*c_moved[2]+f_pair[3]*c_moved[3]
compute work all reduce ave v_work
compute square all reduce avesq c_moved[4]
compute drift all reduce ave c_moved[1] c_moved[2] c_moved[3]
variable msd equal c_square-c_drift[1]^2-c_drift[2]^2-c_drift[3]^2
fix log all ave/time {every} 1 {every} v_u v_p c_work v_msd file samples.txt format " %.12g"
run {steps}
"""


def sample(system: System, steps: int, folder: Path) -> Array:
    """Run LAMMPS, and return the samples that `estimate` takes."""
    fluid = system.state.phase == "fluid"
    commands = MELT + SETTLE + SAMPLE_FLUID if fluid else WATCH_SITES + SETTLE + SAMPLE_CRYSTAL
    settings = {"dt": system.dt, "half": system.dt / 2, "damping": system.damping, "seed": system.seed}
    lengths = {"settle": 600 if fluid else 300, "steps": steps, "every": STEPS_PER_SAMPLE}
    system.run(commands.format(**settings, **lengths, density=DENSITY), folder)
    return np.loadtxt(folder / "samples.txt")[1:, 1:]


def row(system: System, samples: Array, steps: int, purpose: str) -> str:
    state, result = system.state, estimate(system, samples)
    (u, p), (u_error, p_error) = result.values, result.errors
    msd = "" if state.phase == "fluid" else f"{result.msd:.3g}"
    measured = f"{u:.6f},{u_error:.3g},{p:.6f},{p_error:.3g},{msd}"
    return (
        f"{state.phase},{state.kappa:g},{state.gamma:g},{measured},{purpose},{system.particles},{steps},{system.step:g}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("phase", choices=["fluid", "bcc", "fcc"])
    parser.add_argument("kappa", type=float)
    parser.add_argument("gamma", type=float)
    parser.add_argument("set", choices=["fit", "test"], help="chosen before the run, so that its result has no say")
    parser.add_argument("particles", type=int)
    parser.add_argument("steps", type=int)
    parser.add_argument("time_step", type=float, help="times the highest frequency of the motion; 0.4 is usual")
    options = parser.parse_args()
    system = System(State(options.phase, options.kappa, options.gamma), options.particles, options.time_step)
    with tempfile.TemporaryDirectory() as folder:
        try:
            print(row(system, sample(system, options.steps, Path(folder)), options.steps, options.set))
        except (ValueError, PhaseChangeError) as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main()
