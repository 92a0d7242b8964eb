"""The stock assessment."""

METHODS = {"assessment": "method"}
