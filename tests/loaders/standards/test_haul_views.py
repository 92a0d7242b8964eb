"""The views of hauls, on catches and lengths that came from plain tables."""

from tests.support import fetch, insert

SARDINE = "Sardina pilchardus"


def test_plain_lengths_are_raised_to_their_catch_and_exclusions_are_not_zeros(db):
    insert(db, "obs.surveys", survey="S", series="S", year=2020)
    for sample in "1234":
        insert(db, "obs.samples", survey="S", sample=sample)
    of = {"survey": "S", "species": SARDINE}
    insert(db, "obs.catches", **of, sample="1", weight_kg=5, number=100)
    insert(db, "obs.catches", **of, sample="2", number=7, excluded="Mixed up")
    for sample, length, count in (("1", 15, 1), ("1", 16, 3), ("3", 15, 2)):
        insert(db, "obs.lengths", **of, sample=sample, length_cm=length, class_width_cm=1, count=count)
    assert fetch(db, "SELECT sample, number FROM analysis.haul_catches ORDER BY 1") == [
        ("1", 100),
        ("3", None),
        ("4", 0),
    ]
    assert fetch(db, "SELECT sample, measured, number FROM analysis.haul_lengths ORDER BY 1, 2") == [
        ("1", 1, 25),
        ("1", 3, 75),
        ("3", 2, 2),
    ]
