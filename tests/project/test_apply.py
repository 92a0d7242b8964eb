"""`apply` brings a database to a project file, and `suggest` writes one."""

import tomllib

import pytest

from tests.database.admin.records import SARDINE, write_landings, write_survey
from tests.support import fetch

L50 = f'''
[[calculation]]
name = "maturity"
method = "l50"
parameters = {{ species = "{SARDINE}", resamples = 0 }}
'''
SURVEYS = '[[load]]\npath = "surveys/*"\n'
RUNS = "SELECT count(*) FROM audit.runs"
STATE = (
    "SELECT revision, (SELECT count(*) FROM audit.runs), (SELECT count(*) FROM audit.loads) FROM audit.clock"
)


@pytest.fixture
def apply(tmp_path, pilchard):
    write_survey(tmp_path / "surveys" / "2020")

    def run(text, *options, exit_code=0):
        (tmp_path / "pilchard.toml").write_text(text)
        return pilchard("apply", tmp_path / "pilchard.toml", *options, exit_code=exit_code)

    return run


def l50(db):
    return fetch(db, "SELECT year, round(l50_cm::numeric, 3)::float FROM analysis.l50 ORDER BY 1")


def test_it_does_nothing_the_second_time_and_a_dry_run_nothing_at_all(db, apply):
    empty = fetch(db, STATE)
    plan = apply(SURVEYS + L50, "--dry-run").stdout
    assert "8 row(s) added" in plan and "it is new" in plan
    assert fetch(db, STATE) == empty
    apply(SURVEYS + L50)
    assert l50(db) == [(2020, 16)]
    once = fetch(db, STATE)
    assert "nothing to do" in apply(SURVEYS + L50).stderr
    assert fetch(db, STATE) == once


def test_it_runs_again_for_new_inputs_parameters_or_code(db, apply, tmp_path):
    apply(SURVEYS + L50)
    write_survey(tmp_path / "surveys" / "2021", 2021, shift=1)
    assert "its inputs have changed" in apply(SURVEYS + L50).stdout
    assert l50(db) == [(2020, 16), (2021, 17)]
    changed = SURVEYS + L50.replace("resamples = 0", "resamples = 10")
    assert "its parameters have changed: resamples" in apply(changed).stdout
    db.execute("UPDATE audit.runs SET code_version = 'older'")
    assert "the code version has changed" in apply(changed).stdout
    assert "it is now a trial" in apply(changed + "trial = true").stdout
    assert l50(db) == [] and fetch(db, RUNS) == [(5,)]
    assert "not in the file, and were left in place: maturity" in apply(SURVEYS).stderr


def test_a_changed_file_needs_a_reason_and_so_does_changing_it_back(db, apply, tmp_path):
    apply(SURVEYS + L50)
    for shift in (1, 0):
        write_survey(tmp_path / "surveys" / "2020", shift=shift)
        assert "apply --reason" in apply(SURVEYS + L50, exit_code=1).stderr
        assert l50(db) == [(2020, 17 - shift)]
        apply(SURVEYS + L50, "--reason", "Board misread")
        assert l50(db) == [(2020, 16 + shift)]
    assert "nothing to do" in apply(SURVEYS + L50).stderr


def test_a_listed_correction_does_not_clash_with_the_file_that_it_corrects(db, apply, tmp_path):
    write_survey(tmp_path / "fixed", shift=1)
    project = SURVEYS + '[[load]]\npath = "fixed/fish_2020.csv"\nreplace = true\nreason = "Misread"\n' + L50
    apply(project)
    assert "nothing to do" in apply(project).stderr
    assert l50(db) == [(2020, 17)]


def test_sources_run_first_and_one_failure_stops_no_other(db, apply, tmp_path):
    write_survey(tmp_path / "surveys" / "2021", 2021, shift=1)
    first = f'''
[[calculation]]
method = "mean-length"
parameters.species = "{SARDINE}"
[[calculation]]
method = "regression"
parameters = {{ y = "maturity.l50_cm", x = "maturity.n" }}
'''
    assert "mean-length: The calculation" in apply(SURVEYS + first + L50, exit_code=1).stderr
    assert fetch(db, "SELECT calculation FROM audit.current_runs ORDER BY run_id") == [
        ("maturity",),
        ("regression",),
    ]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ('[[load]]\npath = "nowhere/*.csv"', "No file or folder matches 'nowhere/*.csv'"),
        (
            '[[load]]\npath = "surveys"\nprofil = "x"',
            "[[load]] number 2: profil is not a setting: did you mean profile?",
        ),
        ('[calculation]\nmethod = "l50"', "write [[calculation]], with two brackets"),
        ('[[calculation]]\nmethod = "l50"\nspecies = "PIL"', "go under [calculation.parameters]"),
        ('[[calculation]]\nmethod = "l51"', "There is no method 'l51'"),
        (L50.replace("resamples", "resample"), "did you mean resamples?"),
        (L50 + L50, "2 calculations are named 'maturity'"),
        ("= 1", "is not valid TOML"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_stored(db, apply, mistake, message):
    assert message in apply(SURVEYS + mistake, exit_code=1).stderr
    assert fetch(db, "SELECT FROM audit.loads") == []


def test_what_is_suggested_can_be_applied_and_the_rest_say_what_they_lack(db, apply, pilchard, tmp_path):
    assert tomllib.loads(pilchard("suggest").stdout) == {}
    pilchard("load", tmp_path / "surveys" / "2020", write_landings(tmp_path / "fleet"))
    text = pilchard("suggest").stdout
    assert [each["method"] for each in tomllib.loads(text)["calculation"]] == [
        "l50",
        "catch-by-set",
        "centre-of-gravity",
    ]
    assert f"# catch-at-length of {SARDINE}: it lacks port samples" in text
    assert "# depm: it lacks eggs" in text and "# bycatch: it lacks landings of a second species" in text
    apply(text)
    assert l50(db) == [(2020, 16)]
    again = pilchard("suggest").stdout
    assert again.count("# Stored already.") == 3
    assert "nothing to do" in apply(again).stderr


def test_the_demo_is_what_its_project_file_says(demo):
    from pilchard import connect

    with connect(demo.url, warn=False) as db:
        applied = db.apply(demo.folder, dry_run=True)
    assert len(applied.steps) > 20 and applied.changes == [] and applied.notes == []
