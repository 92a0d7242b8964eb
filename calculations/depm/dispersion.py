"""The part of the negative binomial likelihood that depends only on the counts and θ.

Its gamma functions would be most of a bootstrap's cost. So each count's are expanded once as a Chebyshev series
in ln θ, good to about ten digits, and a resample's series is the weighted sum of these.
"""

import numpy as np
from numpy.polynomial import chebyshev

# Data no more variable than Poisson counts stop at the largest θ.
LOWEST_LOG_THETA, HIGHEST_LOG_THETA = np.log(1e-4), np.log(1e5)
_MIDDLE, _REACH = (HIGHEST_LOG_THETA + LOWEST_LOG_THETA) / 2, (HIGHEST_LOG_THETA - LOWEST_LOG_THETA) / 2
_TERMS = 80
_DERIVATIVE = np.pad(chebyshev.chebder(np.eye(_TERMS + 1), scl=1 / _REACH), ((0, 1), (0, 0))).T
# B(2k) / 2k, for Stirling's series of the digamma function, which is exact to rounding from 10 upwards.
_STIRLING = (1 / 12, -1 / 120, 1 / 252, -1 / 240, 1 / 132, -691 / 32760)
_STIRLING_FROM = 10


def digamma_difference(y: np.ndarray, theta: np.ndarray) -> np.ndarray:
    """Return ψ(y + θ) − ψ(θ). SciPy has ψ, but importing it takes longer than the whole bootstrap of a model."""

    def beyond_log(x: np.ndarray) -> np.ndarray:
        far = x + _STIRLING_FROM
        series = np.polyval([*_STIRLING[::-1], 0], far**-2.0)
        return -0.5 / far - series - sum(1 / (x + step) for step in range(_STIRLING_FROM))

    return np.log1p(y / (theta + _STIRLING_FROM)) + beyond_log(y + theta) - beyond_log(theta)


def gamma_series(y: np.ndarray) -> np.ndarray:
    """Return a row for each count: the series of ln Γ(y + θ) − ln Γ(θ) − y ln θ, less a constant."""
    nodes = chebyshev.chebpts1(_TERMS)
    theta = np.exp(_MIDDLE + _REACH * nodes)[:, None]
    slope = (
        chebyshev.chebvander(nodes, _TERMS - 1).T @ (theta * digamma_difference(y, theta) - y) * 2 / _TERMS
    )
    slope[0] /= 2
    return np.ascontiguousarray(chebyshev.chebint(slope, scl=_REACH).T)


def gamma_terms(series: np.ndarray, log_theta: np.ndarray) -> np.ndarray:
    """Return each row's series at its own ln θ, and its first and second derivatives."""
    at = np.minimum((log_theta - _MIDDLE) / _REACH, 1)
    # The powers of exp(i arccos x) are the Chebyshev polynomials of x, in their real parts.
    turns = np.ones((len(at), _TERMS + 1), dtype=complex)
    turns[:, 1:] = (at + 1j * np.sqrt(1 - at * at))[:, None]
    basis = np.real(np.cumprod(turns, axis=1))
    slope = series @ _DERIVATIVE
    return np.stack([np.einsum("rk,rk->r", each, basis) for each in (series, slope, slope @ _DERIVATIVE)])
