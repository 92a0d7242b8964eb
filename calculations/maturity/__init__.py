"""Length at maturity."""

METHODS = {"l50": "l50"}
