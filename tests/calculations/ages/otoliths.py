"""Aged fish in the database, for the tests of the age methods."""

import pandas as pd

from pilchard.calculations.engine.runner import calculate
from tests.support import fetch, insert

SPRAT = "Testus unus"


def start(db, years=(2020,), series="June"):
    """A survey a year, with the hauls 1 and 2 in the west and 3 in the south."""
    db.execute(
        f"""INSERT INTO ref.species (species) VALUES ('{SPRAT}') ON CONFLICT DO NOTHING;
            INSERT INTO ref.strata (stratum, stock) VALUES ('W', 'west'), ('S', 'south') ON CONFLICT DO NOTHING"""
    )
    for year in years:
        insert(db, "obs.surveys", survey=f"{series}-{year}", series=series, year=year)
        dates = [f"{year}-02-01", f"{year}-08-01", None]
        insert(
            db,
            "obs.samples",
            survey=f"{series}-{year}",
            sample=["1", "2", "3"],
            stratum=["W", "W", "S"],
            date=dates,
        )


def aged(db, rows, survey="June-2020", **columns):
    """Rows of haul, length, age and count."""
    [(stored,)] = fetch(db, "SELECT count(*) FROM obs.fish")
    fish = pd.DataFrame(rows, columns=["sample", "length_cm", "age", "count"])
    insert(db, "obs.fish", fish.assign(fish=fish.index + stored), survey=survey, species=SPRAT, **columns)


def surveyed(db, numbers, survey="June-2020", stratum="W", width=1, **columns):
    classes = {"length_cm": list(numbers), "number": list(numbers.values()), "class_width_cm": width}
    insert(db, "obs.survey_lengths", survey=survey, stratum=stratum, species=SPRAT, **classes, **columns)


def run(db, method, query, name=None, **parameters):
    """The query's rows after the calculation, with floats rounded to four places."""
    calculate(db, method, {"species": SPRAT} | parameters, name)
    return [tuple(round(v, 4) if isinstance(v, float) else v for v in row) for row in fetch(db, query)]
