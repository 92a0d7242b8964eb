"""ICES Biotic, and through it the raising that the trawl formats share. Expected values are hand arithmetic."""

import json
import zipfile

import pytest

from tests.loaders.standards.made_up import SPRAT, ices_csv, ices_xml
from tests.support import fetch

HERRING = "FROM analysis.haul_{} WHERE species = 'Clupea harengus' ORDER BY 1, 2"


def catches(db):
    return fetch(db, "SELECT substr(sample, 5)::int, weight_kg, number " + HERRING.format("catches"))


def lengths(db):
    columns = "substr(sample, 5)::int, length_cm, class_width_cm, measured, number"
    return fetch(db, f"SELECT {columns} " + HERRING.format("lengths"))


def measured(totals, classes):
    return [totals | {"LengthClass": length, "NumberAtLength": count} for length, count in classes.items()]


def haul(*catches, **fields):
    return {"catches": list(catches), **fields}


@pytest.mark.parametrize("written", [ices_xml, ices_csv])
def test_each_way_of_giving_a_number_raises_its_part(written, load_text, db):
    weighed = {"SpeciesCategoryWeight": 10, "SubsampleWeight": 0.25}
    classes, fish = {200: 1, 205: 3}, [{"IndividualWeight": 60}, {"IndividualWeight": 65, "LengthClass": 205}]
    large = {
        "SpeciesCategory": 2,
        "SpeciesCategoryNumber": 2,
        "SpeciesCategoryWeight": 500,
        "WeightUnit": "gr",
    }
    printed = load_text(
        written(
            haul(*measured(weighed | {"SpeciesCategoryNumber": 100, "SubsamplingFactor": 9}, classes)),
            haul(*measured(weighed | {"SubsamplingFactor": 9}, classes)),
            haul(*measured(weighed, classes), *measured(large | {"LengthCode": "cm"}, {20: 1, 29: 1})),
            haul({"SpeciesCategoryWeight": 5, "SubsampleWeight": 0.125, "NumberAtLength": 99, "fish": fish}),
            haul({"SpeciesCode": SPRAT, "SpeciesCategoryWeight": 0}),
            haul({"SpeciesCategoryNumber": 1, "fish": fish[:1]}, Validity="I"),
        )
    )
    assert "Warning" not in printed
    assert fetch(db, "SELECT survey, series, year FROM obs.surveys") == [
        ("TEST 2020 DK 26D4 C1", "TEST", 2020)
    ]
    assert catches(db) == [(1, 10, 100), (2, 10, 36), (3, 10.5, 162), (4, 5, 80), (5, 0, 0)]
    assert lengths(db) == [
        *[(1, 20, 0.5, 1, 25), (1, 20.5, 0.5, 3, 75)],
        *[(2, 20, 0.5, 1, 9), (2, 20.5, 0.5, 3, 27)],
        *[(3, 20, 1, 5, 161), (3, 29, 1, 1, 1)],
        *[(4, 20, 0.5, 1, 40), (4, 20.5, 0.5, 1, 40)],
    ]
    assert fetch(
        db, "SELECT sample, fish, length_cm, class_width_cm, random FROM obs.fish ORDER BY 1, 2"
    ) == [
        ("PEL:4", "126417:1:1", 20, 0.5, True),
        ("PEL:4", "126417:1:2", 20.5, 0.5, True),
        ("PEL:6", "126417:1:1", 20, 0.5, True),
    ]


def test_a_number_that_cannot_be_right_is_unknown(load_text, db):
    one = {"LengthClass": 200, "NumberAtLength": 2}
    printed = load_text(
        ices_csv(
            haul(one | {"SpeciesCategoryNumber": 2, "SpeciesCategoryWeight": 50, "SubsampleWeight": 0.1}),
            haul(
                {"SpeciesCategoryWeight": 50, "SubsampleWeight": 50, "fish": [{"IndividualWeight": 60}] * 2}
            ),
            haul(one | {"SpeciesCategoryNumber": 0, "SpeciesCategoryWeight": 50}),
            haul(
                one | {"SpeciesCategoryWeight": 50}, one | {"SpeciesCategory": 2, "SpeciesCategoryNumber": 2}
            ),
            haul(one | {"SpeciesCategoryNumber": 5}, one | {"SpeciesCategoryNumber": 7}),
            haul({"fish": [{}]}),
        )
    )
    assert catches(db) == [(1, 50, None), (2, 50, None), (3, 50, None), *((n, None, None) for n in (4, 5, 6))]
    assert [row[3:] for row in lengths(db)] == [(2, None)] * 3 + [(4, None)] * 2
    for warning in (
        "'0.1' is a sample weight",
        "'50' is a sample weight",
        "'0' is no fish",
        "'5' differs among",
    ):
        assert warning in printed


def test_sexes_are_parts_only_where_they_have_their_own_totals(load_text, db):
    def sexes(*numbers):
        both = {"LengthClass": 200, "NumberAtLength": 1, "SpeciesCategoryWeight": 3}
        return haul(
            *(
                both | {"SpeciesSex": s, "SpeciesCategoryNumber": n}
                for s, n in zip("FM", numbers, strict=True)
            )
        )

    load_text(ices_xml(sexes(40, 40), sexes(10, 30)))
    assert catches(db) == [(1, 3, 40), (2, 3, 40)]


def test_every_fish_is_kept_and_no_stage_is_guessed(load_text, db):
    fish = [
        {"IndividualMaturity": 61, "MaturityScale": "M6", "IndividualSex": "F", "IndividualAge": 1},
        {
            "IndividualMaturity": 2,
            "MaturityScale": "M8",
            "FishID": 1,
            "IndividualWeight": -9,
            "IndividualSex": -9,
        },
        {"IndividualMaturity": 2, "LengthClass": 2000, "IndividualWeight": 0.07, "WeightUnit": "kg"},
    ]
    printed = load_text(
        ices_xml(haul({"SpeciesCategoryNumber": 9, "LengthClass": 200, "NumberAtLength": 9, "fish": fish}))
    )
    query = """SELECT fish, length_cm, weight_g, maturity_scale, mature, random FROM obs.fish f
               JOIN ref.maturity_scales ON (scale, stage) = (maturity_scale, maturity_stage) ORDER BY f.line"""
    assert fetch(db, query) == [
        ("126417:1:1", 20, None, "DATRAS", False, False),
        ("126417:1:1 (2)", 20, None, "ICES M8", None, False),
        ("126417:1:3", None, 70, "ICES unstated", None, False),
    ]
    assert "line 7, column LengthClass: '2000' is no possible length" in printed
    assert "stages 2 of the scale 'ICES M8'" in printed


@pytest.mark.parametrize("written", [ices_xml, ices_csv])
def test_rejects_go_by_whole_catches_and_a_mended_file_completes_them(written, load_text, db, tmp_path):
    def cruise(count, latitude):
        totals = {"SpeciesCategoryNumber": 8}
        return written(
            haul(*measured(totals, {200: 2})),
            haul(*measured(totals | {"fish": [{}]}, {200: 2}), *measured(totals, {205: count})),
            haul(*measured(totals, {200: 2}), StartLatitude=latitude),
        )

    assert "'x' is not a number" in load_text(cruise("x", 99), exit_code=1)
    printed = load_text(cruise("x", 99), "--rejects", tmp_path / "bad.csv", "--format", "json")
    receipt = json.JSONDecoder().raw_decode(printed[printed.index("{\n") :])[0]["files"][0]["receipt"]
    assert (receipt["rows_read"], receipt["rows_stored"]) == (9, 4)
    assert len((tmp_path / "bad.csv").read_text().splitlines()) == 1 + 5
    assert (catches(db), lengths(db)) == ([(1, None, 8), (2, None, None)], [(1, 20, 0.5, 2, 8)])
    load_text(cruise(6, 56))
    assert catches(db) == [(1, None, 8), (2, None, 8), (3, None, 8)]


def test_a_correction_changes_and_removes_rows(load_text, db):
    def cruise(number, *more):
        return ices_xml(haul(*measured({"SpeciesCategoryNumber": number}, {200: 1, 205: 1} | dict(more))))

    load_text(cruise(9, (210, 1)))
    assert "differs from the stored" in load_text(cruise(4), exit_code=1)
    load_text(cruise(4), "--replace", "--reason", "Recounted")
    assert lengths(db) == [(1, 20, 0.5, 1, 2), (1, 20.5, 0.5, 1, 2)]


def test_a_download_is_recognised_beside_its_disclaimer_and_both_forms_give_the_same_rows(
    pilchard, db, tmp_path
):
    hauls = [haul({"SpeciesCategoryNumber": 3, "fish": [{}]})]
    for name, text in {"a.xml": ices_xml(*hauls), "a.csv": ices_csv(*hauls)}.items():
        with zipfile.ZipFile(tmp_path / "catches.zip", "w") as archive:
            archive.writestr("Disclaimer.txt", "Use with care.")
            archive.writestr(name, text)
        assert "ices-biotic" in pilchard("inspect", tmp_path / "catches.zip").output
        pilchard("load", tmp_path / "catches.zip")
    assert fetch(db, "SELECT count(*) FROM audit.loads") == [(1,)]
    assert catches(db) == [(1, None, 3)]
