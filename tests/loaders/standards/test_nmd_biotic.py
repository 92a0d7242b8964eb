"""NMD Biotic. Expected values are hand arithmetic."""

import datetime

import pytest

from tests.loaders.standards.made_up import nmd
from tests.support import fetch


@pytest.mark.parametrize("version", ["1.4", "3.1"])
def test_both_versions_give_the_same_survey(version, load_text, db):
    aged = {"length": 0.29, "lengthresolution": 3, "individualweight": 0.2, "sex": 1, "maturationstage": 2}
    counted = {"catchweight": 8, "catchcount": 60, "raisingfactor": 10, "lengthmeasurement": "E"}
    fish = [aged | {"within": [{"age": 4}, {"age": 5}]}, {"length": 0.295, "sex": 2}, {"length": 0.205}]
    unnamed = {"aphia": None, "catchcategory": 7, "catchweight": 1, "catchproducttype": 4}
    parts = [counted | {"within": fish}, {"within": [{"specialstage": 3}]}, unnamed]
    printed = load_text(nmd({"within": parts}, {}, {"stationtype": 2}, {"samplequality": 3}, version=version))
    assert fetch(db, "SELECT DISTINCT survey, date FROM obs.samples") == [
        ("NMD 2020 4174 2020101", datetime.date(2020, 6, 2))
    ]
    assert fetch(
        db, "SELECT sample, species, weight_kg, number_per_hour FROM analysis.haul_catches ORDER BY 1, 2"
    ) == [
        ("1", "Clupea harengus", 8, 120),
        ("1", "NMD 7", None, None),
        ("2", "Clupea harengus", 0, 0),
        ("2", "NMD 7", 0, 0),
    ]
    columns = "length_cm, class_width_cm, length_type, measured, number"
    assert fetch(db, f"SELECT {columns} FROM analysis.haul_lengths ORDER BY 1") == [
        (20, 1, "total", 1, 20),
        (29, 1, "total", 2, 40),
    ]
    assert fetch(
        db, "SELECT length_cm, weight_g, sex, age, maturity_scale, random FROM obs.fish ORDER BY line"
    ) == [
        (29, 200, "F", 4, "NMD maturationstage", True),
        (29.5, None, "M", None, None, True),
        (20.5, None, None, None, None, True),
        (20, None, None, None, "NMD specialstage Clupea harengus", False),
    ]
    assert "'4' is not product type 1" in printed


def test_the_user_chooses_the_series_and_what_is_valid_and_the_file_its_reading(load_text, db):
    fish = {"preferredagereading": 2, "within": [{"age": 4, "agereader": "Kari Nordmann"}, {"age": 5}]}
    stations = [{"gearcondition": 3, "within": [{"catchcount": 1, "within": [fish]}]}, {"stationtype": 2}]
    printed = load_text(
        nmd(*stations), "--set=series=Winter", "--set=valid_gearcondition=1,3", "--set=invalid_stationtype="
    )
    assert fetch(db, "SELECT series, number FROM analysis.haul_catches ORDER BY sample") == [
        ("Winter", 1),
        ("Winter", 0),
    ]
    assert fetch(db, "SELECT age FROM obs.fish") == [(5,)]
    assert "agedetermination/agereader" in printed
    assert "Nordmann" not in printed


BOMB = '<!DOCTYPE missions [<!ENTITY a "aaaa"><!ENTITY b SYSTEM "other.xml">]>\n'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BOMB + nmd({"gear": "&a;&b;"}), "it has a DOCTYPE"),
        (nmd({"gear": "<a>" * 40}), "nested over the limit of 32"),
        (nmd({"gear": "x" * 2_000_000}), "over the limit of 1,000,000 characters"),
        (nmd({"gear": f'<a b="{"x" * 2_000_000}"/>'}), "over the limit of 1,000,000 characters"),
        (nmd({"gear": "".join(f"<a{n}/>" for n in range(3000))}), "2,000 different names"),
        (nmd({"gear": "1</gear><gear>2"}), "line 3: this fishstation has two values of gear"),
        (nmd({"gear": "<individual/>"}), "individual stands inside a fishstation"),
        (nmd({})[:-12], "cut short"),
        (nmd({}, version="2"), "only versions 1.1 to 3.1"),
        (nmd({"serialnumber": 2}, {}), "is a haul that the file has twice"),
        (nmd(), "holds no hauls"),
    ],
    ids=lambda value: value[-20:],
)
def test_what_cannot_be_read_is_refused_with_the_cause(text, cause, load_text):
    assert cause in load_text(text, exit_code=1)
