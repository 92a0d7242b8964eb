"""Regressions of one yearly series on another."""

METHODS = {"regression": "method"}
