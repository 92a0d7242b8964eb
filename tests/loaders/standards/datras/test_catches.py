"""The catches of DATRAS hauls, and which absences are zeros. Expected values are hand arithmetic."""

from tests.support import fetch

COD = {"SpecCode": 126436}
UNMEASURED = {"LngtCode": -9, "LngtClass": -9, "HLNoAtLngt": -9}


def herring(db, columns="number"):
    haul = "split_part(sample, ':', 5)::int"
    query = f"SELECT {haul}, {columns} FROM analysis.haul_catches WHERE species = %s ORDER BY 1"
    return fetch(db, query, "Clupea harengus")


def test_a_catch_counts_whether_or_not_it_was_measured(load, db):
    load(
        hh=[{"HaulNo": n, "DataType": "C" if n == 2 else "R"} for n in range(1, 8)],
        hl=[
            {"HaulNo": 1, "Sex": "F", "HLNoAtLngt": 3, "SubFactor": 2, "CatCatchWgt": 900},
            {"HaulNo": 1, "Sex": "M", "HLNoAtLngt": 2, "SubFactor": 2, "CatCatchWgt": 900},
            {"HaulNo": 1, "CatIdentifier": 2, "CatCatchWgt": 100},
            {"HaulNo": 2, "HLNoAtLngt": 40, "NoMeas": 5, "CatCatchWgt": 3000},
            {"HaulNo": 3, "SpecVal": 4, "TotalNo": 100} | UNMEASURED,
            {"HaulNo": 4, "SpecVal": 5} | UNMEASURED,
            {"HaulNo": 5, "SpecVal": 0},
        ],
        ca=[{"HaulNo": 6}],
    )
    assert herring(db, "weight_kg, number, number_per_hour") == [
        (1, 1, 11, 22),
        (2, 1.5, 20, 40),
        (3, None, 100, 200),
        (4, None, None, None),
        (5, None, None, None),
        (6, None, None, None),
        (7, 0, 0, 0),
    ]
    assert fetch(db, "SELECT measured, number FROM analysis.haul_lengths ORDER BY sample") == [
        (6, 11),
        (5, 20),
    ]


def test_only_a_haul_that_recorded_a_species_can_be_its_zero(load, db):
    roundfish, pelagic, no_bycatch = {"StdSpecRecCode": 3}, {"StdSpecRecCode": 2}, {"BycSpecRecCode": 0}
    changes = [{}, {}, roundfish, pelagic, pelagic, pelagic | {"Country": "SE"}, no_bycatch, {"HaulVal": "I"}]
    load(
        hh=[{"HaulNo": n} | change for n, change in enumerate(changes, 1)],
        hl=[{"HaulNo": 1}, {"HaulNo": 3} | COD, {"HaulNo": 4}],
    )
    assert herring(db) == [(1, 1), (2, 0), (4, 1), (5, 0)]


def test_a_rejected_catch_is_unknown_until_it_is_mended(load, db, tmp_path):
    hauls = [{"HaulNo": 1}, {"HaulNo": 2}]
    load("--rejects", tmp_path / "bad.csv", hh=hauls, hl=[{"HaulNo": 1}, {"HaulNo": 2, "HLNoAtLngt": "x"}])
    assert herring(db) == [(1, 1), (2, None)]
    load(hh=hauls, hl=[{"HaulNo": 1}, {"HaulNo": 2, "HLNoAtLngt": 4}])
    assert herring(db) == [(1, 1), (2, 4)]


def test_loading_again_fills_what_an_earlier_version_did_not_store(load, db):
    records = {"hl": [{"SubFactor": 3}], "ca": [{"LngtCode": 0, "LngtClass": 145}]}
    load(**records)
    db.execute(
        """DELETE FROM obs.catches; UPDATE obs.lengths SET measured = NULL; UPDATE obs.fish SET class_width_cm = NULL;
           UPDATE obs.trawl_hauls SET species_recorded = NULL, bycatch_recorded = NULL"""
    )
    assert fetch(db, "SELECT measured, number FROM analysis.haul_lengths") == [(None, 3)]
    load(**records)
    assert fetch(db, "SELECT measured, number FROM analysis.haul_lengths") == [(1, 3)]
    assert fetch(db, "SELECT length_cm, class_width_cm FROM obs.fish") == [(14.5, 0.5)]
    assert herring(db) == [(1, 3)]


def test_millimetres_that_are_all_whole_centimetres_draw_a_warning(load):
    def lengths(*millimetres):
        return [{"LngtCode": ".", "LngtClass": mm} for mm in millimetres]

    assert "multiples of 10 mm" in load("--dry-run", hl=lengths(200, 210, 230))
    assert "multiples of 5 mm" in load("--dry-run", ca=lengths(200, 205, 210, 235))
    assert "wider" not in load("--dry-run", hl=lengths(200, 210, 220, 231), ca=lengths(200, 210))


def test_kilograms_written_for_grams_give_an_unknown_weight(load, db):
    thousand = {"HLNoAtLngt": 100, "SubFactor": 10}
    hl = [thousand | {"HaulNo": 1, "CatCatchWgt": 60}, thousand | {"HaulNo": 2, "CatCatchWgt": 60_000}]
    assert "'60' is far too little" in load(hh=[{"HaulNo": 1}, {"HaulNo": 2}], hl=hl)
    assert herring(db, "weight_kg, number") == [(1, None, 1000), (2, 60, 1000)]
