"""Adds pressures and phases to a table of shots, and draws the shots over the phase diagram.

Usage: shots.py SHOTS.csv PICTURE.png
"""

import sys

import astropy.units as u
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.patches import Patch

import yukawa

COLOURS = {"fluid": "#cfe3f5", "bcc": "#f9dcae", "fcc": "#cde8c9"}


def add_thermodynamics(shots: pd.DataFrame, table: yukawa.Table) -> pd.DataFrame:
    plasma = yukawa.units.plasma(
        density=u.Quantity(shots["density [cm^-3]"], "cm^-3"),
        temperature=u.Quantity(shots["temperature [eV]"], "eV"),
        charge=shots["charge [e]"],
        screening_length=u.Quantity(shots["screening length [um]"], "um"),
    )
    shots = shots.assign(kappa=plasma.kappa, gamma=plasma.gamma, phase=table.phase(plasma.kappa, plasma.gamma))
    shots["pressure [Pa]"] = plasma.properties(table)["pressure"]
    return shots


def draw(shots: pd.DataFrame, table: yukawa.Table, path: str) -> None:
    kappa, gamma = np.meshgrid(np.linspace(0, 7, 1000), np.geomspace(1, 1e5, 1000))
    phases = table.phase(kappa, gamma)
    figure, axes = plt.subplots(layout="constrained")
    for phase, colour in COLOURS.items():
        axes.contourf(kappa, gamma, phases == phase, [0.5, 1], colors=colour)
    dots = axes.scatter(shots.kappa, shots.gamma, c=shots["pressure [Pa]"], norm="log", edgecolors="black")
    for name, shot in shots.iterrows():
        axes.annotate(str(name), (shot.kappa, shot.gamma), xytext=(6, -3), textcoords="offset points")
    axes.set(xlabel="screening κ = a/λ", ylabel="coupling Γ", yscale="log", title="Shots in the phase diagram")
    axes.legend(handles=[Patch(color=colour, label=phase) for phase, colour in COLOURS.items()], loc="lower right")
    figure.colorbar(dots, label="pressure of the dust [Pa]")
    figure.savefig(path, dpi=150)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    reference = yukawa.load(model="reference")
    results = add_thermodynamics(pd.read_csv(sys.argv[1], comment="#", index_col="shot"), reference)
    print(results[["kappa", "gamma", "phase", "pressure [Pa]"]].to_string(float_format="{:.5g}".format))
    draw(results, reference, sys.argv[2])
