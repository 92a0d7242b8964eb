"""Exclusions, the history of rows, and getting files back."""

import gzip
import re
from pathlib import Path

from tests.support import fetch

FIRST = ("fish", "survey=S", "sample=1", "fish=1")


def test_an_excluded_row_is_kept_but_not_used_until_it_is_included(db, pilchard, l50):
    assert "Stale: maturity" in pilchard("exclude", *FIRST, "--reason", "50% 'thawed'").stderr
    assert "1 excluded row(s)" in pilchard("refresh").stderr
    assert fetch(db, "SELECT n FROM derived.l50") == [(42,)]
    assert fetch(db, "SELECT excluded FROM obs.fish WHERE fish = '1'") == [("50% 'thawed'",)]
    pilchard("include", *FIRST, "--reason", "it was fine")
    pilchard("refresh")
    assert fetch(db, "SELECT n FROM derived.l50") == [(60,)]
    assert "reproduces" in pilchard("reproduce", 2).stdout


def test_excluding_a_sample_leaves_out_its_fish_and_shows_in_the_trace(db, pilchard, l50):
    db.execute("INSERT INTO obs.samples (survey, sample) VALUES ('S', '2')")
    db.execute("UPDATE obs.fish SET sample = '2' WHERE fish = '1'")
    pilchard("exclude", "samples", "survey=S", "sample=2", "--reason", "net torn")
    pilchard("refresh")
    assert fetch(db, "SELECT n FROM derived.l50") == [(42,)]
    assert re.search("obs.samples +update.*net torn", pilchard("trace", "maturity").stdout)


def test_several_rows_are_excluded_only_on_request(db, pilchard, loaded):
    def refusal(*words):
        return pilchard("exclude", *words, "--reason", "x", exit_code=1).stderr

    assert "2 rows" in refusal("fish", "length_cm=14")
    assert "No row" in refusal("fish", "fish=1' OR '%s'='%s")
    assert "length_cm=long is refused" in refusal("fish", "length_cm=long")
    assert "no column 'colour'" in refusal("fish", "colour=red")
    assert "reference data" in refusal("species", "species=Sardinops sagax")
    assert "no kind 'whales'" in refusal("whales", "a=b")
    pilchard(
        "exclude", "fish", "length_cm=14", "species=sardinops SAGAX", "weight_g=", "--all", "--reason", "x"
    )
    assert fetch(db, "SELECT fish FROM obs.fish WHERE excluded = 'x' ORDER BY 1") == [("1",), ("2",)]


def test_history_shows_loads_corrections_and_plain_sql_with_who_and_why(db, pilchard, loaded, write_fish):
    pilchard("load", "fish", write_fish([(13.5, 1, 18), *loaded[1:]]), "--replace", "--reason", "remeasured")
    db.execute("UPDATE obs.fish SET weight_g = 21.123456789 WHERE fish = '1'")
    db.execute("DELETE FROM obs.fish WHERE fish = '1'")
    shown = pilchard("history", *FIRST).stdout
    who = re.escape(fetch(db, "SELECT audit.actor()")[0][0])
    assert re.search(
        rf"added by {who}: load 3, fish.csv line 2\n.*length_cm 14,.*\n"
        rf".*changed by {who}: load 4, fish.csv line 2\n +reason: remeasured\n +length_cm: 14 -> 13.5\n"
        rf".*changed by {who}: not by a load\n +weight_g: blank -> 21.123456789\n.*removed by",
        shown,
    )
    assert pilchard("history", "fish", "length_cm=13.5").stdout == shown
    assert re.search(r"obs.fish +delete +1 ", pilchard("history").stdout.splitlines()[-1])


def test_history_follows_a_change_of_key(db, pilchard, loaded):
    db.execute("UPDATE obs.fish SET fish = 'one' WHERE fish = '1'")
    assert "given another key" in pilchard("history", *FIRST).stdout
    assert "given this key" in pilchard("history", "fish", "fish=one").stdout


def test_a_file_comes_back_byte_for_byte_and_overwrites_nothing(db, pilchard, loaded):
    content = gzip.compress("survey;series;year\r\nSète;x;2001\r\n".encode("cp1252"))
    Path("old.csv.gz").write_bytes(content)
    pilchard("load", "surveys", "old.csv.gz")
    assert "exists already" in pilchard("file", 4, exit_code=1).stderr
    Path("old.csv.gz").unlink()
    pilchard("file", 4)
    assert Path("old.csv.gz").read_bytes() == content
    assert re.search(r"4 +\d+ +surveys +old.csv.gz +1 ", pilchard("loads").stdout)
    assert re.search(r"obs.surveys +1 ", pilchard("loads", 4).stdout)


def test_a_damaged_copy_is_not_given_out(db, pilchard, loaded):
    db.execute("UPDATE audit.file_chunks SET content = substring(content FROM 2)")
    assert "damaged" in pilchard("file", 3, "--out", "copy.csv", exit_code=1).stderr
    assert not list(Path().glob("copy*"))


def test_including_a_row_under_an_excluded_one_says_that_it_is_still_left_out(pilchard, loaded):
    pilchard("exclude", "surveys", "survey=S", "--reason", "a trial")
    warning = "still leave out 2 row(s), under an excluded row of obs.surveys"
    assert warning in pilchard("include", "fish", "length_cm=14", "--all", "--reason", "x").stderr
    pilchard("include", "surveys", "survey=S", "--reason", "x")
    assert pilchard("include", *FIRST, "--reason", "x").stderr == ""


def test_a_row_that_was_edited_twice_is_one_row_in_the_way_of_an_undo(db, pilchard, loaded):
    for weight in (20, 21):
        db.execute("UPDATE obs.fish SET weight_g = %s WHERE fish = '1'", [weight])
    assert "changed or removed 1 of its rows" in pilchard("undo", 3, "--reason", "x", exit_code=1).stderr
