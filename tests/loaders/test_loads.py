"""Whole loads: folders, templates, provenance, repeats, corrections and rejects."""

import csv
import hashlib
import json
import zlib
from pathlib import Path

import pytest

from pilchard.calculations.engine.runner import calculate
from pilchard.loaders import Counts, Refused, load
from pilchard.loaders.kinds import kinds
from tests.loaders.sheets import EGGS, FISH, LANDINGS, LENGTHS, SARDINE, fish, landings, write
from tests.support import fetch

CORRECT = ["--replace", "--reason", "Read again"]
# A value that suits every kind with that column. Other numbers are 1, and other text is x.
VALUES = {
    **dict.fromkeys(["year", "first_year", "last_year"], "2017"),
    **dict.fromkeys(["date", "start_date", "end_date"], "2017-04-03"),
    **{"time": "2017-04-03 06:00", "time_zone": "UTC", "species": SARDINE, "weight_g": "5", "length_cm": "8"},
    **{
        "to_type": "fork",
        "ovaries_examined": "3",
        "females": "3",
        "max_length_cm": "50",
        "adult_allowance": "y",
    },
}


def state(db):
    tables = [kind.table for kind in kinds().values()] + ["audit.loads", "audit.files", "audit.changes"]
    return fetch(db, " UNION ALL ".join(f"SELECT '{name}', count(*) FROM {name}" for name in tables))


def lengths(db):
    return dict(fetch(db, "SELECT fish, length_cm FROM obs.fish"))


def rejected(name="bad.csv"):
    with Path(name).open(encoding="utf-8-sig") as stream:
        return list(csv.DictReader(stream))


def filled_in(template, kind):
    def value(name):
        field = kind.fields[name]
        return VALUES.get(name) or next(iter(field.rules.choices), "x" if field.is_plain_text else "1")

    if "geometry" not in kind.fields:
        return template + ",".join(map(value, template.strip().split(",")))
    document, ring = json.loads(template), [[0, 0], [1, 0], [1, 1], [0, 0]]
    shape = ("LineString", ring[:3]) if kind.name == "coastlines" else ("Polygon", [ring])
    (feature,) = document["features"]
    feature["properties"] = {name: value(name) for name in feature["properties"]}
    feature["geometry"] = dict(zip(("type", "coordinates"), shape, strict=True))
    return json.dumps(document)


def test_every_kind_loads_from_its_template_in_one_folder_and_only_once(pilchard, db):
    for name, kind in kinds().items():
        shown = pilchard("template", name)
        assert all(field.meaning in shown.stderr for field in kind.fields.values())
        write(f"in/{name}.{'geojson' if 'geometry' in kind.fields else 'csv'}", filled_in(shown.stdout, kind))
    report = load(db, "in")
    assert {
        name: report.counts(name).added + report.counts(name).changed for name in kinds()
    } == dict.fromkeys(kinds(), 1)
    before = state(db)
    assert "Nothing was new" in pilchard("load", "in").stderr
    assert state(db) == before


def test_a_folder_is_all_or_nothing_with_one_list_of_problems(pilchard, db):
    write("in/samples.csv", "survey,sample,latitude,longitude\nS17,new,-34,18\nS17,bad,-134,18\n")
    write("in/fish_2017.csv", f"{FISH},sex\nS17,new,1,@,F\nS17,bad,1,@,F\nS17,new,2,@,Q\nS17,gone,1,@,F\n")
    write("in/landings.csv", landings("5"))
    before = state(db)
    message = pilchard("load", "in", exit_code=1).stderr
    assert "Nothing was loaded: 3 problems." in message
    for place in (
        "samples.csv, line 3, column latitude",
        "fish_2017.csv, line 4, column sex",
        "fish_2017.csv, line 5",
    ):
        assert place in message
    assert state(db) == before


def test_a_dry_run_counts_and_stores_nothing(pilchard, db):
    write("in/fish.csv", fish("sex", "F", "M"))
    write("in/otoliths.csv", "a,b\n")
    write("in/~$fish.xlsx", "lock")
    before = state(db)
    shown = pilchard("load", "in", "--dry-run")
    assert shown.stdout.splitlines()[-1].split() == ["fish.csv", "fish", "2", "0", "0", "0", "0"]
    assert "otoliths.csv was not loaded" in shown.stderr
    assert state(db) == before


@pytest.mark.parametrize(
    ("arguments", "exit_code", "cause"),
    [
        (["fish", "absent.csv"], 1, "does not exist"),
        (["data.csv"], 1, "Say what kind"),
        (["."], 1, "is named after a kind"),
        (["fish", "data.csv", "--set", "colour=red"], 1, "is no column of fish"),
        (["fish", "data.csv", "--rejects", "data.csv"], 1, "would write over"),
        (["fish"], 2, "Give the files"),
        (["fihs", "data.csv"], 2, "no kind of table"),
        (["fish", "data.csv", "--replace"], 2, "needs --reason"),
        (["fish", "data.csv", *CORRECT, "--rejects", "bad.csv"], 2, "cannot go with"),
    ],
)
def test_wrong_commands(pilchard, arguments, exit_code, cause):
    write("data.csv", FISH)
    assert cause in pilchard("load", *arguments, exit_code=exit_code).stderr


def test_a_load_keeps_its_file_profile_options_and_warnings(db):
    data = ("Título\r\n" + fish("G", "0")).replace("@", SARDINE).encode("utf-16")
    profile = '[columns]\ngonad_g = "G"  # as weighed\n'
    write("fish.profile.toml", profile)
    load(db, write("fish.csv", data), constants={"sex": "F"})
    query = "SELECT line, file_name, sha256, profile, options -> 'set' FROM obs.fish JOIN audit.loads USING (load_id)"
    digest = hashlib.sha256(data).hexdigest()
    assert fetch(db, query) == [(3, "fish.csv", digest, profile, {"sex": "F"})]
    chunks = fetch(db, "SELECT content FROM audit.file_chunks WHERE sha256 = %s ORDER BY chunk", digest)
    assert b"".join(zlib.decompress(chunk) for (chunk,) in chunks) == data
    assert fetch(db, "SELECT line, column_name, value FROM audit.load_warnings") == [(3, "G", "0")]


def test_a_load_reports_its_progress(read):
    steps = []
    read("fish", fish("sex", "F", "M"), progress=steps.append)
    assert {"Reading data.csv: 3 lines", "Storing data.csv: 2 of 2 rows"} <= set(steps)


def test_stored_rows_are_passed_over_and_other_values_refused(db):
    load(db, write("fish.csv", fish("length_cm,sex", "12,F")))
    assert load(db, write("fish.csv", fish("length_mm", "120", "130"))).counts("fish") == Counts(
        added=1, unchanged=1
    )
    for row in ("12.5,F", "12,"):
        with pytest.raises(
            Refused, match=r"line 2, .* differs from the stored value \((12|F)\). .* --replace"
        ):
            load(db, write("fish.csv", fish("length_cm,sex", row, "13,", "14,M")))
    assert lengths(db) == {"1": 12, "2": 13}


def test_reference_data_may_be_filled_in_and_built_in_species_renamed(db):
    load(db, write("species.csv", "species,common_name\nsardinops SAGAX,sardyn\nAus bus,\n"))
    load(db, write("species.csv", "species,common_name,fao_code\n@,,\nAus bus,bus,ABU\n"))
    query = "SELECT common_name, fao_code FROM ref.species WHERE load_id IS NOT NULL ORDER BY species"
    assert fetch(db, query) == [("bus", "ABU"), ("sardyn", "CHP")]
    with pytest.raises(Refused, match="differs from the stored value"):
        load(db, write("species.csv", "species,common_name\n@,pilchard\n"))


def test_repeated_counts_are_refused_until_the_user_says_what_they_are(read, refusal):
    text = f"{LENGTHS}\nS17,1,@,12,1,5\nS17,1,CHP,12.0,1,5\n"
    assert "--repeats drop for true copies or --repeats sum" in refusal("lengths", text)
    assert [read("lengths", text, "count", repeats=how).values for how in ("drop", "sum")] == [[5], [10]]
    assert "differs from '5' on line 2" in refusal("lengths", text + "S17,1,@,12,1,6\n", repeats="drop")


def test_a_correction_shows_its_rows_and_keeps_the_old_values(pilchard, db):
    load(db, write("fish.csv", fish("length_cm", "11", "12", "13")))
    write("fish.csv", f"{FISH},length_cm\nS17,1,1,@,11\nS17,1,2,@,12.5\nS17,1,4,@,14\n")
    shown = pilchard("load", "fish.csv", *CORRECT, "--dry-run").stdout
    assert lengths(db) == {"1": 11, "2": 12, "3": 13}
    differences = [
        "added    fish S17 / 1 / 4",
        "changed  fish S17 / 1 / 2: length_cm 12 -> 12.5",
        "removed  fish S17 / 1 / 3",
    ]
    assert shown.splitlines()[:3] == differences
    shown = pilchard("load", "fish.csv", *CORRECT).stdout
    assert shown.splitlines()[-1].split()[-5:] == ["1", "1", "1", "1", "0"]
    assert lengths(db) == {"1": 11, "2": 12.5, "4": 14}
    query = """SELECT operation, old_row -> 'length_cm', reason, changed_by <> '' AND load_id IS NOT NULL
               FROM audit.row_versions JOIN audit.changes USING (change_id)
               WHERE old_row ? 'fish' ORDER BY 2"""
    assert fetch(db, query) == [("update", 12, "Read again", True), ("delete", 13, "Read again", True)]
    assert "Nothing was new" in pilchard("load", "fish.csv", *CORRECT).stderr


def test_a_correction_removes_only_what_its_own_file_gave(db):
    load(db, write("2017/fish.csv", fish("length_cm", "11", "12")))
    load(db, write("2018/fish.csv", f"{FISH},length_cm\nS18,1,other year,@,9\n"))
    load(db, write("more.csv", f"{FISH},length_cm\nS17,1,other file,@,9\n"), "fish")
    load(db, write("2017/fish.csv", fish("length_cm", "10")), replace=True, reason="x")
    assert lengths(db) == {"1": 10, "other year": 9, "other file": 9}


def test_losing_most_of_a_load_must_be_asked_for(pilchard, db):
    first = load(db, write("fish.csv", fish("length_cm", "11", "12", "13"))).files[0].load_id
    write("fish.csv", fish("length_cm", "11"))
    assert f"--replaces {first}" in pilchard("load", "fish.csv", *CORRECT, exit_code=1).stderr
    pilchard("load", "fish.csv", *CORRECT, "--keep-absent")
    assert len(lengths(db)) == 3
    pilchard("load", "fish.csv", *CORRECT, "--replaces", first)
    assert lengths(db) == {"1": 11}


def test_a_correction_cannot_remove_a_sample_that_has_fish(pilchard, db):
    load(db, write("fish.csv", fish("sex", "F")))
    before = state(db)
    write("samples.csv", "survey,sample\nS17,2\nS17,007\n")
    assert "--keep-absent" in pilchard("load", "samples.csv", *CORRECT, exit_code=1).stderr
    assert state(db) == before


def test_rejects_are_written_with_reasons_and_load_once_mended(pilchard, db):
    text = fish("length_cm,sex", "11,F", "=1+1,F", "13,F,extra", "14,M") + "S17,9,5,@,15,F\nS17,1,4,@,16,M\n"
    assert (
        "Lines rejected: 5."
        in pilchard("load", "fish", write("old.csv", text), "--rejects", "bad.csv").stderr
    )
    assert lengths(db) == {"1": 11}
    assert fetch(db, "SELECT added, rejected FROM audit.load_counts WHERE table_name = 'obs.fish'") == [
        (1, 5)
    ]
    rows = rejected()
    assert [row["rejected_line"] for row in rows] == ["3", "4", "5", "6", "7"]
    assert rows[0]["length_cm"] == "'=1+1"
    assert "is not a number" in rows[0]["rejected_because"]
    mended = Path("bad.csv").read_text(encoding="utf-8").splitlines()[:2]
    pilchard("load", "fish", write("bad.csv", "\n".join(mended).replace("'=1+1,", "12,")))
    assert lengths(db) == {"1": 11, "2": 12}


def test_mended_rejects_keep_the_units_and_separators_of_their_file(read):
    text = "survey;stratum;species;number;biomass_t\n;;;thousands;\nS18;A;@;2,5;1\nS17;C;@;3;1\n"
    read("survey-biomass", text, rejects="bad.csv")
    mended = Path("bad.csv").read_text(encoding="utf-8")
    assert read("survey-biomass", mended.replace(";C;", ";B;"), "number").values == [3000]
    with pytest.raises(Refused, match="two readings"):
        read("survey-biomass", mended.replace(f";C;{SARDINE};3;", ";B;@;1.500;"))


def test_rejects_answer_no_question_about_the_whole_file(refusal):
    text = f"{LANDINGS}\nL1,@,2017-04-23,1\nL2,@,03/04/2017,1\n"
    assert "--date-order" in refusal("landings", text, rejects="bad.csv")
    assert "is not a number" in refusal("landings", landings("x", "y"), rejects="bad.csv")


@pytest.mark.parametrize("row", ["S17,T2,@,1,many", "S17,T2,@,1,-9", "S17,T2,@,1,4\nS17,T2,@,1,5"])
def test_a_rejected_egg_count_is_stored_as_unknown(read, row):
    found = read("eggs", f"{EGGS}\nS17,T1,@,1,10\n{row}\n", "tow, count", rejects="bad.csv")
    assert found.rows == [("T1", 10), ("T2", None)]


@pytest.mark.parametrize("row", ["S17,,@,1,4", "S17,T2,sardin,1,4", "S17,T2,@,4"])
def test_an_egg_count_with_no_known_place_cannot_be_rejected(refusal, row):
    assert "cannot be set aside" in refusal("eggs", f"{EGGS}\nS17,T1,@,1,10\n{row}\n", rejects="bad.csv")


def test_a_tow_whose_count_was_rejected_is_not_a_zero_in_the_depm(db):
    load(db, write("eggs.csv", f"{EGGS}\nS17,T1,@,1,10\nS17,T2,@,1,many\n"), rejects="bad.csv")
    calculate(db, "depm", {"species": SARDINE, "resamples": 0}, None)
    assert fetch(db, "SELECT tow, density_per_m2 FROM derived.depm_tows ORDER BY 1") == [
        ("T1", 50),
        ("T2", None),
        ("T3", 0),
    ]
