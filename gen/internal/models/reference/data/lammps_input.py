"""The LAMMPS input that every run shares: the particles, the tabulated potential and the thermostat."""

import math
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from potential import BASES, DENSITY, State

# The potential at the cutoff, in kT.
CUTOFF_ENERGY = 1e-4
SKIN = 0.4
STEPS_PER_SAMPLE = 4

SYSTEM = """
units lj
atom_style charge
lattice {lattice} {density}
region box block 0 {cells} 0 {cells} 0 {cells}
create_box 1 box
create_atoms 1 box
mass 1 1
pair_style table bitmap {bits} pppm
pair_coeff 1 1 pair.table SHORT {cutoff}
neighbor {skin} bin
neigh_modify every {rebuild} delay 0 check no
timestep {dt}
velocity all create 1 {seed} dist gaussian
"""
EWALD = """
set type 1 charge {charge}
kspace_style pppm 1e-5
kspace_modify gewald {alpha} order {order} mesh {mesh} {mesh} {mesh}
"""


@dataclass(frozen=True)
class System:
    state: State
    particles: int
    step: float  # the time step, times the highest frequency

    @property
    def cutoff(self) -> float:
        return round(self.state.distance(CUTOFF_ENERGY), 2)

    @property
    def frequency(self) -> float:
        """An estimate of the highest frequency of vibrations, and of the inverse duration of a hard collision."""
        kappa, x = self.state.kappa, 1.75 * self.state.kappa
        vibration = 3 * self.state.gamma * math.exp(-x) * (1 + x + x * x / 2)
        return math.sqrt(vibration + 4 * (kappa + 2 / self.state.distance(5)) ** 2)

    @property
    def dt(self) -> float:
        return self.step / self.frequency

    @property
    def damping(self) -> float:
        """The thermostat's damping time."""
        return 6 / self.frequency

    @property
    def rebuild(self) -> int:
        """The steps between neighbor lists. A list may miss a few pairs at the cutoff, where they hardly interact,
        but PPPM fails if a particle strays too far from the box."""
        return max(1, int(SKIN / (3 if self.state.kappa > 0 else 6) / self.dt))

    @property
    def seed(self) -> int:
        """A seed that differs from state to state, so that the errors of runs are independent."""
        return 1 + int(1e4 * self.state.kappa + 1e6 * math.log1p(self.state.gamma)) + self.particles

    def run(self, commands: str, folder: Path, strength: float = 1) -> None:
        """Set the system up in LAMMPS, with its potential times the strength, and run the commands in the folder."""
        state = self.state
        lattice, basis = ("sc", 1) if state.phase == "fluid" else (state.phase, len(BASES[state.phase]))
        cells = round((self.particles / basis) ** (1 / 3))
        if basis * cells**3 != self.particles:
            raise ValueError(f"{self.particles} particles do not fill a cube of {lattice} cells")
        r = np.geomspace(min(state.distance(100), 1.2) / 2, self.cutoff, 4000)
        rows = np.column_stack([np.arange(len(r)) + 1, r, *(strength * v for v in state.short_range(r))])
        np.savetxt(folder / "pair.table", rows, "%d %.17g %.17g %.17g", header=f"SHORT\nN {len(r)}\n", comments="")
        octaves = 2 * math.log2(r[-1] / r[0]) + 1
        script = SYSTEM.format(
            lattice=lattice,
            density=DENSITY,
            cells=cells,
            bits=10 + math.ceil(math.log2(octaves)),
            cutoff=self.cutoff,
            skin=SKIN,
            rebuild=self.rebuild,
            dt=self.dt,
            seed=self.seed,
        )
        if state.kappa == 0:
            side = (self.particles / DENSITY) ** (1 / 3)
            # A crystal's Bragg peaks alias onto the mesh, which must then be finer for an error of 1e-7·Γ.
            order, spacing = (6, 0.7) if state.phase == "fluid" else (7, 0.58)
            mesh = next(n for n in (24, 30, 32, 36, 40, 45, 48, 64) if side / n < spacing)
            script += EWALD.format(charge=math.sqrt(state.gamma), alpha=state.alpha, order=order, mesh=mesh)
        subprocess.run(["lmp", "-screen", "none"], input=script + commands, text=True, cwd=folder, check=True)
