"""Aged fish: age-length keys, numbers at age and growth."""

METHODS = {"age-length-key": "age_length_key", "growth": "growth", "numbers-at-age": "numbers_at_age"}
