"""Numbers at length in any classes, as numbers in whole centimetres."""

import numpy as np

from ..stats.logistic import Floats


def centimetre_shares(lower_cm: Floats, width_cm: Floats) -> tuple[Floats, Floats]:
    """Return the lower bounds of the 1 cm classes, and the share of each given class (a row) in each (a column).

    A class that crosses a whole centimetre is spread evenly over its width.
    """
    lower, upper = np.round(lower_cm, 7)[:, None], np.round(lower_cm + width_cm, 7)[:, None]
    classes = np.arange(np.floor(lower.min()), np.ceil(upper.max()))
    overlap = np.maximum(0, np.minimum(upper, classes + 1) - np.maximum(lower, classes))
    touched = overlap.any(axis=0)
    return classes[touched], overlap[:, touched] / (upper - lower)
