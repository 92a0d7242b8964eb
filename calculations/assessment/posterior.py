"""The whole model as one compiled function: parameters in; the objective and all it rests on out."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, Self

import jax
import jax.numpy as jnp
import numpy as np

from . import observations, priors
from .by_age import model as age_model
from .by_age import priors as age_priors
from .by_length import model as length_model
from .by_length import priors as length_priors
from .data import AgeBiology, Array, Data, Problem, Values

jax.config.update("jax_enable_x64", True)
# A call takes a millisecond or so, and its result is needed at once.
jax.config.update("jax_cpu_enable_async_dispatch", False)
# Compile the loop over years as one kernel, which halves the time of a gradient. A user's own flags stand.
os.environ.setdefault(
    "XLA_FLAGS", "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=10000000"
)

# The arrays are small, so these cut compiling to a third and cost nothing when it runs.
_QUICK_COMPILE = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_backend_optimization_level": 1,
    "xla_llvm_disable_expensive_passes": True,
}


def objective(
    curve: str, blocks: tuple[priors.Block, ...], x: Array, centre: Array, precision: Array, data: Data
) -> tuple[Array, tuple[Values, Values]]:
    """Return the negative log posterior, and with it the model's state and the objective's parts."""
    p = priors.unpack(blocks, x)
    state = (age_model if isinstance(data.biology, AgeBiology) else length_model).run_model(curve, p, data)
    deviations = priors.deviations(p, state["curve_recruits"])
    parts = observations.likelihood(p, data, state) | priors.process_priors(p, deviations)
    parts["priors"] = (precision * (x - centre) ** 2).sum() / 2
    return sum(part.sum() for part in parts.values()), (state | deviations, parts)


def quick_jit(function: Callable[..., Any]) -> Any:
    """Apply `jax.jit`, with the options for quick compiling if this release of JAX knows them."""
    try:
        jax.jit(jnp.negative, compiler_options=_QUICK_COMPILE)(1.0)
    except (RuntimeError, ValueError):
        return jax.jit(function)
    return jax.jit(function, compiler_options=_QUICK_COMPILE)


@cache
def _compiled(curve: str, blocks: tuple[priors.Block, ...]) -> Any:
    return quick_jit(jax.value_and_grad(partial(objective, curve, blocks), has_aux=True))


@dataclass(frozen=True)
class Posterior:
    """The objective for one set of data. Data of the same shape share one compilation."""

    problem: Problem
    vector: priors.Vector
    arguments: tuple[Array, Array, Data]

    @classmethod
    def of(cls, problem: Problem) -> Self:
        vector = priors.parameter_vector(
            problem, (age_priors if problem.by_age else length_priors).priors(problem)
        )
        return cls(problem, vector, jax.device_put((vector.centre, vector.precision, problem.data)))

    def with_data(self, data: Data) -> Self:
        """Return the posterior of the same parameters and priors, given other data."""
        arguments = (self.arguments[0], self.arguments[1], jax.device_put(data))
        return replace(self, problem=replace(self.problem, data=data), arguments=arguments)

    def _call(self, x: np.ndarray) -> Any:
        return _compiled(self.problem.settings.stock_recruit, self.vector.blocks)(x, *self.arguments)

    def value_and_gradient(self, x: np.ndarray) -> tuple[float, np.ndarray]:
        (value, _), gradient = self._call(x)
        return float(value), np.asarray(gradient)

    def state(self, x: np.ndarray) -> Values:
        """Return the model's state and its gradient, as NumPy arrays."""
        (_, (state, _)), gradient = self._call(x)
        return {name: np.asarray(value) for name, value in state.items()} | {"gradient": np.asarray(gradient)}

    def parts(self, x: np.ndarray) -> Values:
        """Return the terms that sum to the objective."""
        return {name: np.asarray(value) for name, value in self._call(x)[0][1][1].items()}
