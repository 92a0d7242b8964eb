"""The condition of fish: weight at length, and parasites."""

METHODS = {"length-weight": "length_weight", "parasite-prevalence": "parasite_prevalence"}
