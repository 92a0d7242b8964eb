"""Two downloads of the North Sea survey, against a plain reading of each with the csv module."""

import csv
import io
import zipfile
from collections import Counter

import pytest

from tests.support import fetch

HAUL = ("Quarter", "Country", "Ship", "Gear", "StNo", "HaulNo")
HERRING = {"161722", "126417"}


def records(path):
    found = {"HH": [], "HL": [], "CA": []}
    with zipfile.ZipFile(path) as archive:
        (name,) = (name for name in archive.namelist() if name.endswith(".csv"))
        header = []
        for row in filter(None, csv.reader(io.StringIO(archive.read(name).decode()))):
            if row[0] == "RecordType":
                header = row
            else:
                found[row[0]].append(dict(zip(header, row, strict=True)))
    return found


def haul_of(record):
    return ":".join("" if record[field] == "-9" else record[field] for field in HAUL)


def centimetres(record):
    return float(record.get("LngtClass") or record["LngtClas"]) / (1 if record["LngtCode"] == "1" else 10)


@pytest.mark.parametrize("name", ["datras_NS-IBTS_2005.zip", "datras_NS-IBTS_2009_Q1.zip"])
def test_totals_match_the_file(name, shared, pilchard, db):
    pilchard("load", "datras", shared / "raw" / name, "--set", "programme=NS-IBTS")
    found = records(shared / "raw" / name)
    hauls = {haul_of(record): record for record in found["HH"]}
    assert fetch(db, "SELECT count(*), sum(duration_minutes) FROM obs.trawl_hauls") == [
        (len(hauls), sum(float(haul["HaulDur"]) for haul in hauls.values()))
    ]

    caught, herring_cm = Counter(), 0
    for record in found["HL"]:
        haul, is_herring = hauls[haul_of(record)], record["SpecCode"] in HERRING
        if haul["HaulVal"] == "V" and record["SpecVal"] == "1" and record["LngtClass"] != "-9":
            number = float(record["HLNoAtLngt"]) * float(record["SubFactor"])
            number *= float(haul["HaulDur"]) / 60 if haul["DataType"] == "C" else 1
            # The 2005 file has an anchovy of 170 cm, which is left out with a warning.
            if not (record["SpecCode"] == "126426" and centimetres(record) == 170):
                caught[haul_of(record)] += number
                herring_cm += number * centimetres(record) * is_herring
    stored = fetch(
        db, "SELECT substr(survey, 10, 1) || ':' || sample, sum(count) FROM obs.lengths GROUP BY 1"
    )
    assert dict(stored) == pytest.approx(dict(caught))
    assert fetch(db, "SELECT sum(count * length_cm) FROM obs.lengths WHERE species = 'Clupea harengus'") == [
        (pytest.approx(herring_cm),)
    ]

    fish, centimetres_in_all, grams = Counter(), 0, 0
    for record in found["CA"]:
        count = int(record.get("CANoAtLngt") or record["NoAtALK"])
        fish[record["SpecCode"] in HERRING, record["Sex"], record["Maturity"]] += count
        centimetres_in_all += count * centimetres(record)
        grams += count * max(float(record["IndWgt"]), 0)
    stored = fetch(
        db,
        """SELECT species = 'Clupea harengus', coalesce(sex, '-9'), coalesce(maturity_stage, '-9'), sum(count)
           FROM obs.fish GROUP BY 1, 2, 3""",
    )
    assert {row[:3]: row[3] for row in stored} == fish
    assert fetch(db, "SELECT sum(count * length_cm), sum(count * weight_g) FROM obs.fish") == [
        pytest.approx((centimetres_in_all, grams))
    ]
