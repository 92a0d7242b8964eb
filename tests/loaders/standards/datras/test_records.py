"""What each field of an exchange file becomes. Expected values are hand arithmetic."""

import datetime

import pytest

from tests.support import fetch


def hauls(*changes):
    return [{"HaulNo": number, **change} for number, change in enumerate(changes, 1)]


def lengths(db, columns="length_cm, count"):
    """By the number of the haul."""
    return fetch(db, f"SELECT split_part(sample, ':', 5)::int, {columns} FROM obs.lengths ORDER BY 1, 2, 3")


def test_a_haul_is_a_sample_with_its_effort(load, db):
    west, nowhere = {"ShootLong": "-9.0000"}, {"ShootLat": -9, "ShootLong": -9, "Day": -9, "Depth": -9}
    load(hh=hauls({}, west, nowhere | {"HaulDur": -9, "StatRec": -9}))
    day = datetime.date(2020, 2, 5)
    assert fetch(db, "SELECT survey, series, year FROM obs.surveys") == [("TEST Q1 2020", "TEST Q1", 2020)]
    assert fetch(db, "SELECT sample, date, latitude, longitude FROM obs.samples ORDER BY 1") == [
        ("DK:26D4:GOV:007:1", day, 55.5, 7.25),
        ("DK:26D4:GOV:007:2", day, 55.5, -9),
        ("DK:26D4:GOV:007:3", None, None, None),
    ]
    columns = "country, vessel, gear, duration_minutes, depth_m, rectangle, validity, data_type"
    assert fetch(db, f"SELECT {columns} FROM obs.trawl_hauls ORDER BY sample")[::2] == [
        ("DK", "26D4", "GOV", 30, 28, "40F7", "V", "R"),
        ("DK", "26D4", "GOV", None, None, None, "V", "R"),
    ]


def test_each_data_type_is_raised_to_the_haul(load, db):
    hourly = {"DataType": "C", "HaulDur": 20}
    printed = load(
        hh=hauls({}, {"DataType": "S"}, {"DataType": "P"}, hourly, hourly, hourly),
        hl=[
            {"HaulNo": 1, "HLNoAtLngt": 9.85, "Sex": "F", "TotalNo": 9.85},
            {"HaulNo": 1, "HLNoAtLngt": 4.92, "Sex": "M", "TotalNo": 4.92},
            {"HaulNo": 2, "HLNoAtLngt": 3, "SubFactor": 2.5, "TotalNo": 7.5},
            {"HaulNo": 3, "HLNoAtLngt": 4, "SubFactor": 10, "CatIdentifier": 11, "TotalNo": 40},
            {"HaulNo": 3, "HLNoAtLngt": 2, "SubFactor": 1, "CatIdentifier": 12, "TotalNo": 2},
            {"HaulNo": 4, "HLNoAtLngt": 12, "TotalNo": 12},
            {"HaulNo": 5, "HLNoAtLngt": 12, "SubFactor": -9},
            {"HaulNo": 6, "HLNoAtLngt": 12, "SubFactor": 2, "TotalNo": 24},
        ],
    )
    assert [count for _, _, count in lengths(db)] == [14.77, 7.5, 42, 4, 4, 8]
    assert "agree with TotalNo in 7 of 7" in printed
    assert "Warning" not in printed


def test_length_codes_give_the_unit_and_the_width(load, db):
    codes = [(".", 203), ("0", 205), ("1", 21), ("2", 22), ("5", 25), (".", 203), (-9, 20), (1, 170)]
    printed = load(
        hh=hauls(*[{}] * 8),
        hl=[
            *hauls(*({"LngtCode": code, "LngtClass": length} for code, length in codes)),
            {"HaulNo": 6, "CatIdentifier": 2, "HLNoAtLngt": 2},
        ],
    )
    assert lengths(db, "length_cm, class_width_cm, count") == [
        (1, 20.3, 0.1, 1),
        (2, 20.5, 0.5, 1),
        (3, 21, 1, 1),
        (4, 22, 2, 1),
        (5, 25, 5, 1),
        (6, 20, 1, 3),
    ]
    assert "'20' has no unit in LngtCode" in printed
    assert "'170' is no possible length" in printed


def test_types_of_length_are_never_added(load, db):
    types = [(1, 1), (1, -9), (2, 2), (3, 4), (4, 1), (4, 2), (5, -9)]
    printed = load(hh=hauls(*[{}] * 5), hl=[{"HaulNo": n, "LenMeasType": code} for n, code in types])
    assert lengths(db, "length_type, count") == [
        (1, "total", 2),
        (2, "standard", 1),
        (3, None, 1),
        (5, None, 1),
    ]
    assert "'4' is neither total nor standard" in printed
    assert "is one of several types of length" in printed


def test_invalid_hauls_and_records_give_no_lengths_but_keep_their_fish(load, db):
    empty = {"SpecCodeType": -9, "SpecCode": -9, "LngtCode": -9, "LngtClass": -9, "HLNoAtLngt": -9}
    printed = load(
        hh=hauls({"HaulVal": "I"}, {"DataType": -9}, {}, {}, {}, {"HaulVal": "A"}),
        hl=hauls({}, {}, {"SpecVal": 0}, {"SpecVal": 4, "LngtClass": -9, "TotalNo": 50}, empty, {}),
        ca=[{"HaulNo": 1}],
    )
    assert lengths(db) == [(6, 20, 1)]
    assert fetch(db, "SELECT count(*) FROM obs.trawl_hauls UNION ALL SELECT count(*) FROM obs.fish") == [
        (6,),
        (1,),
    ]
    for note in (
        "2 HL records of invalid",
        "1 HL record marked",
        "1 HL record with no fish",
        "1 haul neither",
    ):
        assert note in printed


def test_numbers_that_cannot_be_raised_are_unknown_and_doubtful_ones_are_named(load, db):
    printed = load(
        hh=hauls({}, {}, {"DataType": "C", "HaulDur": -9}, {}, {}, {}),
        hl=[
            {"HaulNo": 1, "SubFactor": -9, "HLNoAtLngt": 5, "TotalNo": 5},
            {"HaulNo": 2, "SubFactor": -9, "HLNoAtLngt": 5, "TotalNo": 50},
            {"HaulNo": 2, "CatIdentifier": 2},
            {"HaulNo": 3},
            {"HaulNo": 4, "HLNoAtLngt": 5, "SubFactor": 2, "TotalNo": 99},
            {"HaulNo": 5},
            {"HaulNo": 5, "CatIdentifier": 2, "SpecVal": 4, "LngtClass": -9, "TotalNo": 70},
            {"HaulNo": 6, "HLNoAtLngt": 4, "SubFactor": 0.5, "TotalNo": 2},
        ],
    )
    assert lengths(db) == [(1, 20, 5), (2, 20, 51), (3, 20, None), (4, 20, 10), (5, 20, 1), (6, 20, 2)]
    for warning in (
        "line 10, column SubFactor: is no factor",
        "'3' has numbers for an hour but its haul has no duration",
        "'99' is not the sum",
        "'70' has no usable lengths",
        "'0.5' is below 1",
    ):
        assert warning in printed


def test_a_ca_record_is_a_count_of_fish(load, db):
    printed = load(
        ca=[
            {"LngtCode": 0, "LngtClass": 145, "Sex": "F", "Maturity": 62, "AgeRings": 0, "CANoAtLngt": 7},
            {"LngtClass": 21, "Sex": "B", "IndWgt": 70.5, "AgeRings": 5, "PlusGr": "+"},
            {"LngtClass": -9, "IndWgt": "-9.0000", "AgeRings": -1},
            {"CANoAtLngt": -9},
        ]
    )
    columns = "fish, length_cm, sex, maturity_stage, age, weight_g, count, random"
    assert fetch(db, f"SELECT {columns} FROM obs.fish ORDER BY 1") == [
        ("Clupea harengus 1", 14.5, "F", "62", 0, None, 7, False),
        ("Clupea harengus 2", 21, "U", None, 5, 70.5, 1, False),
        ("Clupea harengus 3", None, None, None, None, None, 1, False),
    ]
    assert "'5' is a plus group" in printed
    assert "is no number of fish" in printed


def test_fish_of_no_haul_are_kept(load, db):
    printed = load(ca=[{"StNo": -9, "HaulNo": -9, "AreaCode": 4}, {"HaulNo": -9}, {"HaulNo": 2}])
    assert fetch(
        db, "SELECT sample, date FROM obs.fish JOIN obs.samples USING (survey, sample) ORDER BY 1"
    ) == [
        ("DK:26D4:GOV:007:", None),
        ("DK:26D4:GOV:007:2", None),
        ("DK:26D4:GOV:no haul, area 4", None),
    ]
    assert "'2' has no HH record" in printed


def test_ices_scales_are_built_in_and_any_other_can_be_given_later(load, pilchard, db, tmp_path):
    stages = [
        (-9, 1),
        ("M4", 2),
        ("M6", 61),
        ("M6", 65),
        ("M6", 66),
        ("SMSF", "Ba"),
        ("SMSF", "Bb"),
        ("M10", 2),
        (-9, 5),
        (-9, "II"),
    ]
    ca = [{"MaturityScale": scale, "Maturity": stage} for scale, stage in stages]
    assert "DATRAS M10" in load(ca=ca)
    (tmp_path / "scale.csv").write_text("scale,stage,mature\nDATRAS M10,2,no\n")
    pilchard("load", "maturity-scales", tmp_path / "scale.csv")
    assert "Warning" not in load(ca=ca)
    mature = fetch(
        db,
        """SELECT mature FROM obs.fish f JOIN ref.maturity_scales ON (scale, stage) = (maturity_scale, maturity_stage)
           ORDER BY f.line""",
    )
    assert [row[0] for row in mature] == [False, True, False, True, None, False, True, False, True, None]


def test_species_are_named_by_either_code_or_kept_under_it(load, db):
    tsn = {"SpecCodeType": "T"}
    load(
        ca=[
            tsn | {"SpecCode": 161722},
            {"SpecCode": 555, "ValidAphiaID": 126417},
            tsn | {"SpecCode": 11, "ValidAphiaID": 22},
            tsn | {"SpecCode": 11},
            {"SpecCode": 22},
            tsn | {"SpecCode": 33},
            {"SpecCode": 33},
        ]
    )
    later = {"Year": 2021}
    load(hh=[later], ca=[later | tsn | {"SpecCode": 33, "ValidAphiaID": 44}, later | tsn | {"SpecCode": 11}])
    assert fetch(
        db,
        """SELECT species, aphia_id, tsn, count(*) FROM obs.fish JOIN ref.species USING (species)
           GROUP BY 1, 2, 3 ORDER BY 1""",
    ) == [
        ("Aphia 22", 22, 11, 4),
        ("Aphia 33", 33, None, 1),
        ("Clupea harengus", 126417, 161722, 2),
        ("TSN 33", 44, 33, 2),
    ]


@pytest.mark.parametrize("options", [(), ("--dry-run",)])
def test_one_pass_names_every_bad_value_and_stores_nothing(load, db, options):
    printed = load(
        *options,
        hh=[*hauls({}, {"DataType": "X"}, {"Day": 30}, {"ShootLat": 95}, {}), {"HaulNo": 5}, {"Quarter": 5}],
        hl=[{"HLNoAtLngt": "x"}, {"HLNoAtLngt": -2}, {"LngtCode": 7}, {"HaulNo": 8}, {"SpecCodeType": "N"}],
        ca=[{"SpecCode": "cod"}, {"Sex": "Q"}, {"CANoAtLngt": 1.5}, {"HaulNo": 3}],
        exit_code=1,
    )
    for problem in (
        "line 3, column DataType: 'X'",
        "line 4, column Day: '30'",
        "line 5, column ShootLat: '95'",
        "line 7, column HaulNo: '5' is a haul that the file has twice",
        "line 8, column Quarter: '5'",
        "line 10, column HLNoAtLngt: 'x'",
        "line 11, column HLNoAtLngt: '-2'",
        "line 12, column LngtCode: '7'",
        "line 13, column HaulNo: '8' has no HH record",
        "line 14, column SpecCodeType: 'N'",
        "line 16, column SpecCode: 'cod'",
        "line 17, column sex: 'Q'",
        "line 18, column count: '1.5'",
    ):
        assert problem in printed
    assert "line 19" not in printed
    assert fetch(db, "SELECT count(*) FROM obs.surveys") == [(0,)]
