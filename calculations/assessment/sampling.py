"""The full posterior by NUTS, variance parameters included."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import jax
import jax.numpy as jnp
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


class _Unfunnelled(NamedTuple):
    """A change of coordinates that lets NUTS reach small and large SDs of the yearly deviations alike.

    Where the data say little about the deviations, their spread follows their SD, and the posterior is a funnel
    that no single step size suits. So each deviation is stretched by the ratio of its SD to that at the mode,
    raised to its prior's share of its precision: 1 with no data, and 0 where the data decide it.
    """

    mode: np.ndarray
    rows: np.ndarray  # the positions of the yearly parameters
    centre: np.ndarray  # the median of each one's prior, at the mode
    level: np.ndarray  # the position of the parameter with which that median moves
    sd: np.ndarray  # the position of its log SD
    power: np.ndarray

    @classmethod
    def of(cls, posterior: Posterior, mode: Mode) -> Self:
        where, x = posterior.vector.where, mode.x
        recruits, moved = where("recruits"), where("movement")

        def each(of_recruits: np.ndarray, of_movement: np.ndarray) -> np.ndarray:
            both = (
                np.broadcast_to(of_recruits, recruits.shape).ravel(),
                np.broadcast_to(of_movement, moved.shape),
            )
            return np.concatenate(both)

        curve = np.log(posterior.state(x)["curve_recruits"])
        rows, centre = each(recruits, moved), each(curve, x[where("median_movement")])
        level = each(where("top_recruits"), where("median_movement"))
        sd = each(where("recruitment_sd"), where("movement_sd"))
        share = ((mode.root[rows] - mode.root[level]) ** 2).sum(axis=1) / np.exp(2 * x[sd])
        return cls(x, rows, centre, level, sd, np.minimum(share, 1.0) * posterior.vector.free[rows])

    def __call__(self, y: Array) -> tuple[Array, Array]:
        """Return the parameters at [..., parameter] coordinates, and the log of the change's Jacobian."""
        moved = y - self.mode
        stretch = self.power * moved[..., self.sd]
        deviation = y[..., self.rows] - self.centre - moved[..., self.level]
        return jnp.asarray(y).at[..., self.rows].add(deviation * jnp.expm1(stretch)), stretch.sum(axis=-1)


def sample(posterior: Posterior, mode: Mode, rng: np.random.Generator, progress: Progress) -> Chains:
    """Run the chains one after another, in coordinates where the Laplace approximation is a standard normal."""
    s, parameters = posterior.problem.settings, _Unfunnelled.of(posterior, mode)

    def potential(z: Array) -> Array:
        x, log_jacobian = parameters(mode.x + mode.root @ z)
        return objective(s.stock_recruit, posterior.vector.blocks, x, *posterior.arguments)[0] - log_jacobian

    kernels: Any = hmc(potential, algo="NUTS")

    def begin(first: ParamInfo, key: Array) -> Any:
        options = {"step_size": 0.1, "target_accept_prob": 0.9, "max_tree_depth": 8}
        return kernels[0](first, s.warmup, rng_key=key, **options)

    start, step = quick_jit(begin), quick_jit(kernels[1])
    draws, divergences, length = np.empty((s.chains, s.draws, mode.root.shape[1])), 0, s.warmup + s.draws
    for chain in range(s.chains):
        # Given its first value and gradient, the start needs no compiled copy of the model.
        z = rng.normal(size=mode.root.shape[1])
        (x, log_jacobian), pull_back = jax.vjp(parameters, mode.x + mode.root @ z)
        value, gradient = posterior.value_and_gradient(np.asarray(x))
        first = ParamInfo(z, np.float64(value - log_jacobian), pull_back((gradient, -1.0))[0] @ mode.root)
        state = start(first, jax.random.PRNGKey(rng.integers(2**31)))
        for n in range(length):
            state = step(state)
            if n >= s.warmup:
                draws[chain, n - s.warmup] = state.z
                divergences += int(state.diverging)
            if (n + 1) % 100 == 0:
                progress(f"NUTS chain {chain + 1} of {s.chains}: {n + 1} of {length} steps")
    return diagnose(
        np.asarray(parameters(mode.x + draws @ mode.root.T)[0]), posterior.vector.free, divergences
    )
