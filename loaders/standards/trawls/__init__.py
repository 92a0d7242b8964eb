"""What the trawl formats share: one model of hauls, parts, lengths and fish, and one raising.

A **part** is a separately sampled share of one species' catch in one haul. A format's reader gives its records
the columns that these modules name, in our units, and they do the rest:

| module | from | to |
|---|---|---|
| `hauls` | hauls | surveys, samples and trawl hauls |
| `species` | species codes | stored species |
| `raising` | parts, with their length classes or fish | catches and raised length frequencies |
| `fish` | fish | checked lengths, weights and maturity stages |
| `cruises` | all of these, from a file that holds whole cruises | every batch |
"""

HAUL = ["survey", "sample"]
CATCH = [*HAUL, "species"]
