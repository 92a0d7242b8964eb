"""Small typed frames for the tests of the landings' pure functions."""

import numpy as np
import pandas as pd


def frame(rows, **types):
    padded = [(*row, *[None] * (len(types) - len(row))) for row in rows]
    return pd.DataFrame(padded, columns=list(types)).astype(
        {c: "str" if t is str else t for c, t in types.items()}
    )


NO_BLOCKS = frame([], grid_block=str, latitude=float, longitude=float, area=str)
NO_AREAS = frame([], area=str, stock=str, geometry=str)


def landings_of(rows):
    return frame(rows, landing=str, species=str, tonnes=float, declared_category=str)


def sets_of(rows):
    return frame(
        rows,
        landing=str,
        set=str,
        species=str,
        estimated_t=float,
        latitude=float,
        longitude=float,
        grid_block=str,
    )


def random_fleet(seed):
    """Landings, sets and sampled lengths with every kind of gap."""
    rng = np.random.default_rng(seed)
    landings, sets, lengths = [], [], []
    for landing in map(str, range(150)):
        for species in rng.choice(["a", "b", "c"], rng.integers(1, 4), replace=False):
            for declared in [[None], [None], ["bycatch"], ["directed", "bycatch"]][rng.integers(4)]:
                landings.append((landing, species, rng.exponential(30) * (rng.random() > 0.05), declared))
        for number in map(str, range(rng.integers(4))):
            position = rng.uniform(-0.6, 0.6, 2) if rng.random() > 0.1 else ()
            for species in rng.choice(["a", "b", "d"], rng.integers(1, 3), replace=False):
                sets.append((landing, number, species, rng.integers(4) * 10, *position))
        if rng.random() < 0.25:
            lengths += [
                (landing, cm, 0.5, rng.integers(3) * 4.92) for cm in rng.choice(30, 3, replace=False) / 2 + 5
            ]
    sampled = frame(lengths, landing=str, length_cm=float, class_width_cm=float, count=float)
    return landings_of(landings), sets_of(sets), sampled
