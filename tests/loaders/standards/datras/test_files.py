"""Layouts and containers, several files at once, repeats, corrections and rejects."""

import csv
import gzip
import zipfile

import pandas as pd

from tests.loaders.standards.datras.exchange import exchange
from tests.support import fetch

HH = [{"DataType": "C"}]
HL = [{"HLNoAtLngt": 6, "TotalNo": 10}, {"LngtClass": 21, "HLNoAtLngt": 4, "TotalNo": 10}]
CA = [{"LngtClass": 18, "AgeRings": 1, "IndWgt": 40.1}, {"LngtClass": 22, "Sex": "F", "Maturity": 2}]
# Half an hour's share of 6 and 4 an hour, and the two fish.
STORED = [(20, 3), (21, 2)], [(18, 1), (22, 1)]
CORRECT = ("--replace", "--reason", "resubmitted")

OLD_NAMES = {"LngtClass": "LngtClas", "AgeRings": "Age", "CANoAtLngt": "NoAtALK", "Month": "month"}
OLD_NAMES |= dict.fromkeys(["Survey", "ValidAphiaID", "MaturityScale", "LenMeasType"])
NEWEST_NAMES = {
    "RecordType": "RecordHeader",
    "Ship": "Platform",
    "StNo": "StationName",
    "HaulNo": "HaulNumber",
    "HaulDur": "HaulDuration",
    "ShootLat": "ShootLatitude",
    "ShootLong": "ShootLongitude",
    "StatRec": "StatisticalRectangle",
    "Depth": "BottomDepth",
    "HaulVal": "HaulValidity",
    "SpecCodeType": "SpeciesCodeType",
    "SpecCode": "SpeciesCode",
    "SpecVal": "SpeciesValidity",
    "Sex": "SpeciesSex",
    "TotalNo": "TotalNumber",
    "CatIdentifier": "SpeciesCategory",
    "SubFactor": "SubsamplingFactor",
    "LngtCode": "LengthCode",
    "LngtClass": "LengthClass",
    "HLNoAtLngt": "NumberAtLength",
    "CANoAtLngt": "NumberAtLength",
    "LenMeasType": "LengthType",
    "Maturity": "IndividualMaturity",
    "PlusGr": "AgePlusGroup",
    "AgeRings": "IndividualAge",
    "IndWgt": "IndividualWeight",
    "ValidAphiaID": "Valid_Aphia",
}


def stored(db):
    return tuple(
        fetch(db, f"SELECT length_cm, count FROM obs.{name} ORDER BY 1") for name in ("lengths", "fish")
    )


def loads(db):
    return fetch(db, "SELECT count(*) FROM audit.loads")[0][0]


def test_every_layout_and_container_gives_the_same_rows(load, pilchard, db, tmp_path):
    load(hh=HH, hl=HL, ca=CA)
    assert stored(db) == STORED
    load(hh=HH, hl=HL[::-1], ca=CA[::-1])
    assert "ignored" not in load(hh=HH, hl=HL, ca=CA, names=NEWEST_NAMES)
    load("--set", "programme=TEST", hh=HH, hl=HL, ca=CA, names=OLD_NAMES)

    text = exchange(HH, HL, CA)
    with zipfile.ZipFile(tmp_path / "Exchange Data.zip", "w") as archive:
        archive.writestr("Disclaimer.txt", "Terms of use")
        archive.writestr("Exchange Data.csv", "\ufeff" + text.replace("\n", "\r\n"))
    (tmp_path / "packed.csv.gz").write_bytes(gzip.compress(text.encode("utf-16")))
    for name in ("Exchange Data.zip", "packed.csv.gz"):
        assert "takes no profile" in pilchard("inspect", tmp_path / name).output
        pilchard("load", tmp_path / name)
    assert (stored(db), loads(db)) == (STORED, 1)


def with_fields(text, headers, values):
    lines = text.splitlines()
    return "".join(f"{line},{headers if line.startswith('Record') else values}\n" for line in lines)


def test_a_survey_code_is_no_programme(pilchard, db, tmp_path):
    path = tmp_path / "survey.csv"
    coded = exchange(HH, HL, CA, NEWEST_NAMES).replace("TEST", "G1022")
    path.write_text(coded)
    assert "--set programme=" in pilchard("load", "datras", path, exit_code=1).output
    pilchard("load", "datras", path, "--set", "programme=NS-IBTS")
    path.write_text(with_fields(coded, "DATRASSurvey", "NS-IBTS"))
    pilchard("load", "datras", path)
    assert fetch(db, "SELECT survey FROM obs.surveys") == [("NS-IBTS Q1 2020",)]
    assert (stored(db), loads(db)) == (STORED, 1)


def test_hauls_that_lack_the_two_fields_that_ices_names_and_does_not_serve(pilchard, db, tmp_path):
    path, hauls = (
        tmp_path / "DATRASDataTable.csv",
        exchange([{"HaulNo": n} for n in (1, 2, 3)], names=NEWEST_NAMES),
    )
    headers = "EDOM,ReasonHaulDisruption,DateofCalculation,DATRASSurvey"
    text = with_fields(hauls, headers, "20250401,BITS")
    path.write_text(text.replace(",55.5", "", 1))
    assert "line 2: has not the" in pilchard("load", "datras", path, exit_code=1).output
    for content in (text, with_fields(hauls, headers, "-9,-9,20250401,BITS")):
        path.write_text(content)
        pilchard("load", "datras", path)
        assert fetch(db, "SELECT survey, latitude FROM obs.samples") == [("BITS Q1 2020", 55.5)] * 3


def test_separate_files_load_together_whatever_their_names(write, pilchard, db, tmp_path):
    for path in (write("in/a.csv", hh=(), ca=CA), write("in/b.csv", hh=(), hl=HL), write("in/c.csv", hh=HH)):
        # As R's write.csv leaves them: quotes, NA and row numbers.
        frame = pd.read_csv(path, dtype=str).replace("-9", "NA")
        frame.to_csv(path, quoting=csv.QUOTE_ALL)
    pilchard("load", "datras", tmp_path / "in", "--dry-run")
    assert "Warning" not in pilchard("load", "datras", tmp_path / "in").output
    assert stored(db) == STORED


def test_separate_files_load_one_by_one(load, db):
    assert "Load the hauls first" in load(hh=(), hl=HL, exit_code=1)
    load(hh=(), ca=CA)
    load(hh=HH)
    load(hh=(), hl=HL)
    assert stored(db) == STORED
    assert fetch(db, "SELECT latitude FROM obs.samples") == [(55.5,)]
    assert "rest on its earlier HH record" in load(*CORRECT, hh=[{"DataType": "C", "HaulDur": 15}])
    load(*CORRECT, hh=(), hl=HL)
    assert stored(db)[0] == [(20, 1.5), (21, 1)]


def test_files_of_a_folder_share_their_species(write, pilchard, db, tmp_path):
    by_tsn, later = {"SpecCodeType": "T", "SpecCode": 11}, {"Year": 2021}
    write("in/datras_2020.csv", ca=[by_tsn, {"SpecCode": 126436}])
    write("in/datras_2021.csv", hh=[later], ca=[later | by_tsn | {"ValidAphiaID": 22}])
    (tmp_path / "in/species.csv").write_text("species,aphia_id\nGadus morhua,126436\n")
    pilchard("load", tmp_path / "in")
    found = fetch(db, "SELECT species, count(*) FROM obs.fish GROUP BY 1 ORDER BY 1")
    assert found == [("Gadus morhua", 1), ("TSN 11", 2)]


def test_a_correction_touches_only_what_changed(load, db):
    load(hh=HH, hl=HL, ca=CA)
    hl, ca = [{"HLNoAtLngt": 8}], [CA[0], CA[1] | {"LngtClass": 17}]
    assert "--replace" in load(hh=HH, hl=hl, ca=ca, exit_code=1)
    assert stored(db) == STORED
    load(*CORRECT, hh=HH, hl=hl, ca=ca)
    assert stored(db)[0] == [(20, 4)]
    found = fetch(db, "SELECT fish, length_cm FROM obs.fish ORDER BY 1")
    assert found == [("Clupea harengus 1", 18), ("Clupea harengus 2", 17)]


def test_a_later_download_replaces_an_earlier_load(load, db):
    load(hh=HH, hl=HL, ca=CA)
    load(*CORRECT, "--replaces", 1, name="later.csv", hh=[HH[0] | {"HaulVal": "I"}], hl=HL, ca=CA[1:])
    assert stored(db) == ([], [(22, 1)])


def test_a_haul_under_new_ship_codes_is_not_stored_twice(load, db):
    load(ca=CA)
    renamed = {"Country": "DEN", "Ship": "DAN2"}
    assert "under other codes" in load(hh=[renamed], ca=[renamed | fish for fish in CA], exit_code=1)
    assert stored(db)[1] == STORED[1]


def test_rejects_take_whole_hauls_and_frequencies_and_the_mended_file_adds_the_rest(load, db, tmp_path):
    def records(day, number, length):
        return {
            "hh": [{}, {"HaulNo": 2, "Day": day}],
            "hl": [
                {"HLNoAtLngt": number},
                {"LngtClass": 21},
                {"SpecCode": 126425, "LngtClass": 9},
                {"HaulNo": 2},
            ],
            "ca": [
                {"LngtClass": 18},
                {"LngtClass": length},
                {"LngtClass": 22},
                {"HaulNo": 2, "LngtClass": 30},
            ],
        }

    load("--rejects", tmp_path / "bad.csv", **records(31, "x", "2o"))
    assert stored(db) == ([(9, 1)], [(18, 1), (22, 1)])
    assert pd.read_csv(tmp_path / "bad.csv").rejected_line.tolist() == [3, 5, 6, 8, 11, 13]
    counts = fetch(db, "SELECT table_name, rejected FROM audit.load_counts WHERE rejected > 0 ORDER BY 1")
    assert counts == [("obs.fish", 2), ("obs.lengths", 3), ("obs.trawl_hauls", 1)]
    load(**records(5, 3, 20))
    assert sorted(stored(db)[0]) == [(9, 1), (20, 1), (20, 3), (21, 1)]
    assert stored(db)[1] == [(18, 1), (20, 1), (22, 1), (30, 1)]


def test_files_that_cannot_be_read_are_refused_with_the_cause(pilchard, db, tmp_path):
    text = exchange(HH, HL, CA)
    for content, options, cause in [
        ("", (), "survey.csv"),
        ("a,b\n1,2\n", (), "no DATRAS exchange file"),
        (text.partition("\n")[2], (), "first line must name the fields"),
        (text.partition("\n")[0], (), "no HH, HL or CA records"),
        (text[:-20], ("--rejects", tmp_path / "bad.csv"), "line 8: has not the"),
        (text.replace("\nHL,", "\nCA,", 1), (), "CA records lack"),
        (exchange(HH, HL, names={"SubFactor": None}), (), "HL records lack SubFactor"),
        (exchange(names=OLD_NAMES), (), "--set programme="),
        (text, ("--set", "programme=OTHER"), "it is of TEST"),
        (text, ("--set", "year=2020"), "only programme"),
        (text, ("--missing", "0"), "fixes the layout"),
    ]:
        (tmp_path / "survey.csv").write_text(content)
        assert cause in pilchard("load", "datras", tmp_path / "survey.csv", *options, exit_code=1).output
    assert loads(db) == 0
