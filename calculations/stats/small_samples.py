"""How much wider an interval must be when it rests on few hauls or tows."""

from statistics import NormalDist

import numpy as np

from .logistic import Floats

NORMAL_QUANTILE = NormalDist().inv_cdf(0.975)


def t_quantile(degrees_of_freedom: float) -> float:
    """Return Student's 97.5% point, for 1 or more degrees of freedom.

    With t = √ν tan θ, the density of θ is cos(θ)^(ν − 1), which is summed here. SciPy has this function, but
    importing it takes longer than a small calculation does.
    """
    widest = min(np.pi / 2, 10 / np.sqrt(degrees_of_freedom))
    edges = np.linspace(0, widest, 4001)
    mass = np.append(0, np.cumsum(np.cos((edges[1:] + edges[:-1]) / 2) ** (degrees_of_freedom - 1)))
    return float(np.sqrt(degrees_of_freedom) * np.tan(np.interp(0.95 * mass[-1], mass, edges)))


def effective_units(weights: Floats) -> float:
    """Return the number of equal units that say as much as units with these weights (Kish's formula)."""
    return float(weights.sum() ** 2 / (weights @ weights))


def widening(units: float) -> float:
    """Return the factor that gives a 95% percentile interval from so few units its stated coverage.

    A bootstrap of n units has (n − 1) / n of the true variance, and takes that variance as known. The factor
    undoes the first, and puts Student's t in place of the normal quantile for the second.
    """
    units = max(units, 2)
    return float(np.sqrt(units / (units - 1)) * t_quantile(units - 1) / NORMAL_QUANTILE)
