"""Turn the samples of a run into u_ex and p_ex of the infinite system, at zero time step."""

from dataclasses import dataclass

import numpy as np
from lammps_input import STEPS_PER_SAMPLE, System
from potential import Array

BLOCKS = 20
# The share of the time step's bias at low friction that remains under our thermostat, against κ. It comes from
# runs at two time steps, and is good to about 0.2.
BIAS_SHARE = {0: 0.2, 3: 0.6}
# The relative error of the random-phase approximation for the long waves, from runs at κ → 0, where p = u/3.
WAVES_ERROR = 0.02
# Near melting the msd is about 0.1 a², and in bcc it creeps up as particles trade sites. Melting takes it
# past 1 a², and raises u by about 0.7 kT.
MAX_MSD = 0.5
MAX_ENERGY_RANGE = 0.2


class PhaseChangeError(Exception):
    """The run did not stay in its phase."""


@dataclass(frozen=True)
class Estimate:
    values: Array  # u_ex and p_ex
    errors: Array
    msd: float


def estimate(system: System, samples: Array) -> Estimate:
    """The columns of the samples are u and p, and then the kinetic energy (fluid) or F·Δr and the msd (crystal)."""
    state, n = system.state, system.particles
    fluid = state.phase == "fluid"
    blocks = block_means(samples)
    msd = 0.0 if fluid else float(blocks[:, 3].mean())
    if not fluid and (blocks[:, 3].max() > MAX_MSD or np.ptp(blocks[:, 0]) > MAX_ENERGY_RANGE):
        raise PhaseChangeError(f"the crystal melted or transformed: its msd was {blocks[-1, 3]:.3g} at the end")

    # N times the covariances of u and p with u, in each block. The first is the excess heat capacity.
    deviations = samples - samples.mean(axis=0)
    covariances = n * block_means(deviations * deviations[:, :1])
    responses = covariances[:, :2]
    if not fluid:
        # The covariance of F·Δr with u is exactly −3/N, and shares most of their noise.
        ratio = responses.mean(axis=0) / covariances[:, 2].mean()
        responses = responses - np.outer(covariances[:, 2] + 3, ratio)

    values = blocks[:, :2] + state.tail(system.cutoff, msd)
    waves = np.zeros(2)
    if state.kappa == 0:
        # LAMMPS has summed the long waves itself. In a fluid, the missing wave k = 0 would hold kT/2.
        values += fluid / (2 * n)
    else:
        if fluid:
            values += finite_size(n, values.mean(axis=0), responses.mean(axis=0))
        waves = state.long_range_waves()
        values += state.long_range_mean() + state.long_range_self() + waves
    values -= time_step_bias(system, values.mean(axis=0), responses + waves)

    # Both controls have a known mean and carry much of the noise. F·Δr averages to −3(N − 1)/N, so
    # that removing it against −3 also restores the three modes that a periodic crystal lacks.
    control = blocks[:, 2] - (1.5 * (n - 1) / n if fluid else -3)
    if not fluid:
        # Particles that trade sites work against friction, which F·Δr also holds.
        duration = len(samples) * STEPS_PER_SAMPLE * system.dt * (1 - 1 / BLOCKS)
        control -= (blocks[-1, 3] - blocks[0, 3]) / duration / (2 * system.damping)
    (slopes, means), covariance = np.polyfit(control, values, 1, cov=True)
    errors = np.hypot(np.sqrt(covariance[1, 1]), WAVES_ERROR * waves)
    drift = np.mean((values[:, 0] - slopes[0] * control)[BLOCKS // 2 :]) - means[0]
    if fluid and drift < -3.5 * errors[0]:
        raise PhaseChangeError(f"the fluid froze or had not settled: its energy drifted by {2 * drift:.3g}")
    if state.kappa == 0:
        means[1], errors[1] = means[0] / 3, errors[0] / 3
    return Estimate(means, errors, msd)


def block_means(samples: Array) -> Array:
    return np.array([block.mean(axis=0) for block in np.array_split(samples, BLOCKS)])


def finite_size(particles: int, values: Array, responses: Array) -> Array:
    """What a fluid at fixed N lacks: the derivatives of ln(χ)/2N, where χ = 1 + p + ∂p/∂ln n is 1/S(0).

    The potential is taken as a local power law, so that ∂ln p/∂ln n = (p/u)·∂ln p/∂ln Γ, but at least 1.
    """
    u, p = values
    by_coupling = 1 - responses[1] / p
    by_density = max(1, by_coupling * p / u)
    excess = (1 + by_density) * p
    return np.array([by_coupling, by_density]) * float(excess / (1 + excess) / (2 * particles))


def time_step_bias(system: System, values: Array, responses: Array) -> Array:
    """The leading error of the time step h in u and p.

    At low friction, Verlet's method samples the potential U + h²·(∇²U/12 − F²/24), at the temperature that
    keeps a harmonic crystal exact. Since ∇²φ = κ²φ, the error follows from u, p and their fluctuations.
    """
    kappa, gamma = system.state.kappa, system.state.gamma
    u, p = values
    laplacians = 2 * kappa**2 * np.array([u, p - 2 * u / 3]) if kappa > 0 else np.array([3 * gamma, gamma])
    bias: Array = system.dt**2 / 24 * (laplacians - (2 * kappa**2 + 2 * laplacians[0] / 3) * responses)
    return float(np.interp(kappa, list(BIAS_SHARE), list(BIAS_SHARE.values()))) * bias
