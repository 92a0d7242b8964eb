"""Commercial landings and the fishery indicators."""

METHODS = {
    "adult-share": "adult_share",
    "bycatch": "bycatch",
    "catch-at-length": "catch_at_length",
    "catch-by-set": "catch_by_set",
    "centre-of-gravity": "centre_of_gravity",
    "exploitation": "exploitation",
    "landing-categories": "landing_categories",
    "mean-length": "mean_length",
    "quota-use": "quota_use",
}
