"""The full posterior by NUTS, variance parameters included."""

from dataclasses import dataclass
from typing import Any

import jax
import numpy as np
from numpyro.diagnostics import effective_sample_size, split_gelman_rubin
from numpyro.infer.hmc import hmc
from numpyro.infer.util import ParamInfo

from .data import Array
from .fitting import Mode, Progress
from .posterior import Posterior, objective, quick_jit

MAX_R_HAT = 1.05
MIN_EFFECTIVE_DRAWS = 100
MAX_DIVERGENT = 0.01


@dataclass(frozen=True)
class Chains:
    """Draws of the whole parameter vector, and diagnostics for each parameter (NaN where it is fixed)."""

    draws: np.ndarray
    r_hat: np.ndarray
    effective_draws: np.ndarray
    divergences: int

    @property
    def status(self) -> str:
        if not (worst := np.nanmax(self.r_hat)) <= MAX_R_HAT:
            return f"not converged: R-hat reaches {worst:.3f}; raise warmup and draws"
        if not (fewest := np.nanmin(self.effective_draws)) >= MIN_EFFECTIVE_DRAWS:
            return f"not converged: only {fewest:.0f} effective draws of one parameter; raise draws"
        if self.divergences > MAX_DIVERGENT * len(self.draws):
            return f"not converged: {self.divergences} of {len(self.draws)} transitions diverged"
        return "ok"


def diagnose(draws: np.ndarray, free: np.ndarray, divergences: int) -> Chains:
    """Return [chain, draw, parameter] draws with their split R-hat and effective sample size."""
    r_hat, effective = np.full(free.size, np.nan), np.full(free.size, np.nan)
    with np.errstate(all="ignore"):
        # A chain that never moved has no finite diagnostics, and counts as the worst case.
        r_hat[free] = np.nan_to_num(split_gelman_rubin(draws[..., free]), nan=np.inf, posinf=np.inf)
        effective[free] = np.nan_to_num(effective_sample_size(draws[..., free]), nan=0.0)
    return Chains(draws.reshape(-1, free.size), r_hat, effective, divergences)


def sample(posterior: Posterior, mode: Mode, rng: np.random.Generator, progress: Progress) -> Chains:
    """Run the chains one after another, in coordinates where the Laplace approximation is a standard normal."""
    s = posterior.problem.settings

    def potential(z: Array) -> Array:
        return objective(
            s.stock_recruit, posterior.vector.blocks, mode.x + mode.root @ z, *posterior.arguments
        )[0]

    kernels: Any = hmc(potential, algo="NUTS")

    def begin(first: ParamInfo, key: Array) -> Any:
        options = {"step_size": 0.1, "target_accept_prob": 0.9, "max_tree_depth": 8}
        return kernels[0](first, s.warmup, rng_key=key, **options)

    start, step = quick_jit(begin), quick_jit(kernels[1])
    draws, divergences, length = np.empty((s.chains, s.draws, mode.root.shape[1])), 0, s.warmup + s.draws
    for chain in range(s.chains):
        # Given its first value and gradient, the start needs no compiled copy of the model.
        z = rng.normal(size=mode.root.shape[1])
        value, gradient = posterior.value_and_gradient(mode.x + mode.root @ z)
        first = ParamInfo(z, np.float64(value), gradient @ mode.root)
        state = start(first, jax.random.PRNGKey(rng.integers(2**31)))
        for n in range(length):
            state = step(state)
            if n >= s.warmup:
                draws[chain, n - s.warmup] = state.z
                divergences += int(state.diverging)
            if (n + 1) % 100 == 0:
                progress(f"NUTS chain {chain + 1} of {s.chains}: {n + 1} of {length} steps")
    return diagnose(mode.x + draws @ mode.root.T, posterior.vector.free, divergences)
