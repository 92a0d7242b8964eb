"""Undoing loads."""

import random

import pytest

from pilchard.database.custody.undo import undo
from pilchard.database.errors import PilchardError
from pilchard.loaders import load
from tests.support import fetch

WHY = ("--reason", "wrong file")


def fish(db):
    return fetch(db, "SELECT to_jsonb(f) - 'revision' FROM obs.fish f ORDER BY fish")


def test_an_undone_load_leaves_no_rows_keeps_its_history_and_can_be_loaded_again(db, pilchard, l50):
    result = pilchard("undo", 3, *WHY)
    assert fish(db) == []
    assert "Stale: maturity" in result.stderr
    assert fetch(db, "SELECT load_id, reason FROM audit.undos") == [(3, "wrong file")]
    assert "reproduces" in pilchard("reproduce", 1).stdout
    assert "undone already" in pilchard("undo", 3, *WHY, exit_code=1).stderr
    pilchard("load", "fish", "fish.csv")
    assert len(fish(db)) == 6


def test_undoing_a_correction_restores_changed_and_removed_rows_with_their_origin(
    db, pilchard, loaded, write_fish
):
    before = fish(db)
    corrected = dict(enumerate(loaded[:5], 1)) | {1: (13.5, 1, 18), 7: (20, 3, 1)}
    pilchard("load", "fish", write_fish(corrected), "--replace", "--reason", "remeasured")
    shown = pilchard("undo", 4, *WHY, "--dry-run").stdout
    assert shown.split()[-4:] == ["obs.fish", "1", "1", "1"]
    assert fish(db) != before
    pilchard("undo", 4, *WHY)
    assert fish(db) == before
    pilchard("undo", 3, *WHY)
    assert fish(db) == []


def test_it_is_refused_while_later_rows_need_its_own(db, pilchard, loaded):
    refusal = pilchard("undo", 2, *WHY, exit_code=1).stderr
    assert "load 3 (fish.csv) has 6 row(s) of obs.fish" in refusal
    assert "pilchard undo 2 3" in refusal
    assert fetch(db, "SELECT count(*) FROM obs.samples") == [(1,)]
    pilchard("undo", 2, "--together", *WHY)
    assert fetch(db, "SELECT count(*) FROM obs.surveys") == [(0,)]


def test_it_is_refused_when_a_later_file_gave_the_same_rows(db, pilchard, loaded, write_fish):
    pilchard("load", "fish", write_fish([*loaded, (20, 3, 1)], "longer.csv"))
    assert "load 4 (longer.csv) gave 6 of the same rows" in pilchard("undo", 3, *WHY, exit_code=1).stderr
    assert len(fish(db)) == 7


def test_it_is_refused_when_a_removed_row_has_been_added_again(db, pilchard, loaded, write_fish):
    pilchard("load", "fish", write_fish(loaded[:5]), "--replace", "--reason", "no such fish")
    pilchard("load", "fish", write_fish({6: (19, 3, 1)}, "other.csv"))
    assert "load 5 (other.csv) added again 1 of the rows" in pilchard("undo", 4, *WHY, exit_code=1).stderr


def test_edits_by_plain_sql_are_lost_only_on_request(db, pilchard, loaded):
    db.execute("UPDATE obs.fish SET weight_g = 30 WHERE fish = '1'")
    assert "--discard-edits" in pilchard("undo", 3, *WHY, exit_code=1).stderr
    pilchard("undo", 3, "--discard-edits", *WHY)
    assert fish(db) == []


def test_an_unknown_load_or_an_empty_reason_is_refused(pilchard, loaded):
    assert "no load 9" in pilchard("undo", 9, *WHY, exit_code=1).stderr
    assert "--reason is empty" in pilchard("undo", 3, "--reason", " ", exit_code=1).stderr


@pytest.mark.parametrize("seed", range(3))
def test_undoing_random_corrections_from_the_last_gives_each_earlier_state(db, loaded, write_fish, seed):
    rng, states, loads = random.Random(seed), [], [3]
    for _ in range(5):
        states.append(fish(db))
        rows = {n: (rng.choice([14, 15]), 1, 1) for n in rng.sample(range(1, 10), 6)}
        rows[100] = (10 + len(loads), 1, 1)
        report = load(db, write_fish(rows), "fish", replace=True, reason="again", replaces=loads)
        loads.append(report.files[0].load_id)
    with pytest.raises(PilchardError, match="later data depend on it"):
        undo(db, [loads[2]], "out of turn")
    undo(db, loads[-2:], "two at once")
    assert fish(db) == states[-2]
    for load_id, state in zip(loads[-3:0:-1], states[-3::-1], strict=True):
        undo(db, [load_id], "in turn")
        assert fish(db) == state
