"""A small fishery in the database, worked by hand in the tests that use it."""

import json

from pilchard.calculations.engine.runner import calculate
from tests.support import fetch, insert

SARDINE, ANCHOVY = "Test sardine", "Test anchovy"
# Every fish weighs its length in grams, so raising is mental arithmetic.
RAISING = {"species": SARDINE, "weight_a": 1, "weight_b": 1}


def start(db):
    insert(db, "ref.species", species=[SARDINE, ANCHOVY])
    insert(db, "obs.surveys", survey="port", series="port", year=2020, commercial=True)


def land(db, landing, date, sardine=None, anchovy=None, at=None, sample=None, length_type=None):
    """A landing of one set at a position, with a sample of sardine in 2 cm classes: {lower bound: count}."""
    caught = {species: t for species, t in [(SARDINE, sardine), (ANCHOVY, anchovy)] if t is not None}
    keys, tonnes = {"landing": landing, "species": list(caught)}, list(caught.values())
    insert(db, "obs.landings", **keys, date=date, tonnes=tonnes)
    if at:
        insert(db, "obs.sets", **keys, set="1", estimated_t=tonnes, latitude=at[0], longitude=at[1])
    if sample is not None:
        insert(db, "obs.samples", survey="port", sample=landing, landing=landing)
    if sample:
        classes = {"length_cm": list(sample), "count": list(sample.values()), "class_width_cm": 2}
        insert(
            db,
            "obs.lengths",
            survey="port",
            sample=landing,
            species=SARDINE,
            length_type=length_type,
            **classes,
        )


def draw_areas(db):
    """The west stock lives from 10°E to 20°E, and the south one from there to 30°E."""
    for area, stock, w, e in [("W", "west", 10, 20), ("S", "south", 20, 30)]:
        ring = [[w, -40], [e, -40], [e, -30], [w, -30], [w, -40]]
        insert(
            db,
            "ref.areas",
            area=area,
            stock=stock,
            geometry=json.dumps({"type": "Polygon", "coordinates": [ring]}),
        )


def mixed_fishery(db):
    start(db)
    draw_areas(db)
    land(db, "sampled", "2019-12-24", sardine=38, at=(-34, 18), sample={18: 10})
    land(db, "next year", "2020-01-07", sardine=19, at=(-34.2, 18.2))
    land(db, "bycatch", "2020-01-07", sardine=9, anchovy=91, at=(-34.2, 18.2))
    land(db, "young", "2020-08-05", sardine=18, anchovy=42, at=(-35, 22), sample={8: 10})
    land(db, "no sets", "2020-09-05", sardine=5)
    land(db, "no target", "2020-10-05", sardine=3, anchovy=3, at=(-35, 22))


def raised_table(db, year, classes, width=0.5, **columns):
    rows = {"length_cm": list(classes), "number": list(classes.values())}
    insert(db, "obs.raised_lengths", species=SARDINE, year=year, class_width_cm=width, **rows, **columns)


def run(db, method, query, name=None, **parameters):
    """The query's rows after the calculation, with floats rounded to six places."""
    calculate(db, method, parameters, name)
    return rounded(db, query)


def rounded(db, query):
    return [tuple(round(v, 6) if isinstance(v, float) else v for v in row) for row in fetch(db, query)]


def warnings(db):
    return " | ".join(note for (note,) in fetch(db, "SELECT message FROM audit.run_notes"))
