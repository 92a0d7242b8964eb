"""Small stored surveys for the tests of the reproduction methods."""

import pandas as pd

from pilchard.calculations.engine.runner import calculate
from tests.support import fetch, insert

SARDINE, ANCHOVY = "Sardinops sagax", "Engraulis encrasicolus"


def add_surveys(db, years=(2020,), series="Nov"):
    """A survey a year, with hauls W1 and W2 in the west, S1 in the south, and X with no stratum or date."""
    db.execute(
        """INSERT INTO ref.species (species) VALUES ('Sardinops sagax'), ('Engraulis encrasicolus')
           ON CONFLICT DO NOTHING;
           INSERT INTO ref.strata (stratum, stock) VALUES ('W1', 'west'), ('W2', 'west'), ('S1', 'south')
           ON CONFLICT DO NOTHING;
           INSERT INTO ref.maturity_scales (scale, stage, mature)
           VALUES ('T', '0', false), ('T', '1', true), ('T', '?', NULL) ON CONFLICT DO NOTHING"""
    )
    for year in years:
        survey = f"{series}-{year}"
        insert(db, "obs.surveys", survey=survey, series=series, year=year)
        dates = [f"{year}-01-15", f"{year}-02-15", f"{year}-11-15", None]
        strata = ["W1", "W2", "S1", None]
        insert(db, "obs.samples", survey=survey, sample=[*strata[:3], "X"], stratum=strata, date=dates)


def add_fish(db, **columns):
    given = {"survey": "Nov-2020", "sample": "W1", "species": SARDINE, "sex": "F", "maturity_scale": "T"}
    listed = any(map(pd.api.types.is_list_like, columns.values()))
    fish = pd.DataFrame(given | columns, index=None if listed else [0])
    [(stored,)] = fetch(db, "SELECT count(*) FROM obs.fish")
    insert(db, "obs.fish", fish.assign(fish=range(stored, stored + len(fish))))


def add_ogive(db, l50_cm=15, **columns):
    """80 fish: a quarter mature 1 cm below the L50 and three quarters 1 cm above, so δ is 1 / ln 3."""
    lengths = [l50_cm - 1, l50_cm - 1, l50_cm + 1, l50_cm + 1]
    add_fish(db, length_cm=lengths, maturity_stage=[0, 1, 0, 1], count=[30, 10, 10, 30], **columns)


def run(db, method, name=None, **parameters):
    return calculate(db, method, {"species": SARDINE} | parameters, name)


def warnings(db):
    """The latest run's, as one text."""
    query = "SELECT message FROM audit.run_notes WHERE run_id = (SELECT max(run_id) FROM audit.runs)"
    return "\n".join(message for (message,) in fetch(db, query))
