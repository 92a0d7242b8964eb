"""How often the 95% interval of L50 holds the truth, under each bootstrap. Every constant is assumed.

python -m benchmarks.l50_coverage [--surveys 1000] [--resamples 450]
"""

import argparse

import numpy as np
import pandas as pd

from pilchard.calculations.maturity import ogive as maturity

_L50_CM, _DELTA_CM = 17.0, 1.1
_LENGTHS_CM = np.arange(10.25, 24, 0.5)
# Hauls, fish in each, and the SD of L50 between hauls in cm.
_DESIGNS = [(20, 25, 0.0), (10, 5, 0.0), (20, 25, 1.0), (6, 80, 1.0)]


def _survey(hauls: int, fish: int, sd_cm: float, resamples: int, seed: int) -> dict[str, float]:
    """Lengths and hauls are spread evenly about the L50, so it is the L50 of the whole stock too."""
    rng = np.random.default_rng(seed)
    share = np.exp(-(((_LENGTHS_CM - _L50_CM) / 2.5) ** 2) / 2)
    n = rng.multinomial(fish, share / share.sum(), hauls)
    l50_cm = rng.normal(_L50_CM, sd_cm, (hauls, 1))
    mature = rng.binomial(n, maturity.proportion_mature(_LENGTHS_CM, l50_cm, _DELTA_CM))
    seen = n.any(axis=0)
    length_cm, n, mature = _LENGTHS_CM[seen], n[:, seen].astype(float), mature[:, seen].astype(float)
    ogive = maturity.fit_ogive(length_cm, n.sum(axis=0), mature.sum(axis=0))
    if ogive.status != "ok":
        return {"fitted": False}
    spreads = {
        "parametric": maturity.parametric_bootstrap(length_cm, n.sum(axis=0), ogive, resamples, rng),
        "samples": maturity.sample_bootstrap(length_cm, n, mature, ogive, resamples, rng),
    }
    covered = {name: float(s.l50_low_cm <= _L50_CM <= s.l50_high_cm) for name, s in spreads.items()}
    return {"fitted": True, "bias_cm": ogive.l50_cm - _L50_CM, **covered}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--surveys", type=int, default=1000)
    parser.add_argument("--resamples", type=int, default=450)
    arguments = parser.parse_args()
    scores = {
        design: pd.DataFrame(
            _survey(*design, arguments.resamples, seed) for seed in range(arguments.surveys)
        ).mean()
        for design in _DESIGNS
    }
    table = pd.DataFrame(scores).T.rename_axis(["hauls", "fish in each", "SD between hauls, cm"])
    print(table.to_string(float_format="{:.3f}".format))


if __name__ == "__main__":
    main()
