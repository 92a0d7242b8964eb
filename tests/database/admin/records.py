"""A few made-up files, and ways to look at a whole database."""

import sys
from pathlib import Path
from urllib.parse import quote, urlsplit

from click.testing import CliRunner

from pilchard.cli.main import pilchard as command
from pilchard.database.admin.backup import relations
from tests.support import fetch

PILCHARD = Path(sys.executable).with_name("pilchard")
SARDINE = "Sardinops sagax"
L50 = ("calc", "l50", "-p", f"species={SARDINE}", "-p", "resamples=0")
VESSEL = "Secret Seiner"
# Length, stage, count. A tenth, a half and nine tenths are mature, so by symmetry L50 is the middle length.
OGIVE = [(14, 1, 18), (14, 3, 2), (16, 1, 10), (16, 3, 10), (18, 1, 2), (18, 3, 18)]


def run(database, *arguments, exit_code=0, stdin=None):
    """Runs the command in this process, on any database."""
    result = CliRunner().invoke(command, ["--database", *map(str, (database, *arguments))], input=stdin)
    assert result.exit_code == exit_code, result.output
    assert "fault of its own" not in result.output
    return result


def write_survey(folder: Path, year=2020, shift=0):
    """One survey whose L50 is 16 cm plus `shift`. It stands for 60 fish."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"surveys_{year}.csv").write_text(f"survey,series,year\nS{year},November,{year}\n")
    (folder / f"samples_{year}.csv").write_text(f"survey,sample\nS{year},1\n")
    (folder / f"fish_{year}.csv").write_text(
        "survey,sample,fish,species,length_cm,sex,maturity_scale,maturity_stage,count\n"
        + "".join(
            f"S{year},1,{n},{SARDINE},{length + shift},F,Davies 1956,{stage},{count}\n"
            for n, (length, stage, count) in enumerate(OGIVE)
        )
    )
    return folder


def write_landings(folder: Path, tonnes=12.5):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "landings.csv").write_text(
        f"landing,species,date,tonnes,vessel\nL1,{SARDINE},2020-03-01,{tonnes},{VESSEL}\n"
    )
    (folder / "sets.csv").write_text(
        f"landing,set,species,estimated_t,latitude,longitude\nL1,1,{SARDINE},10,-34.2,18.1\n"
    )
    return folder


def fill(database, folder: Path):
    """Gives a database inputs, corrections, runs and results. Run 1 has an L50 of 16 cm, and run 3 of 17 cm."""
    run(database, "load", write_survey(folder / "survey"))
    run(database, "load", write_landings(folder / "fleet"))
    run(database, *L50)
    run(database, "calc", "catch-by-set")
    run(database, "load", write_survey(folder / "survey", shift=1), "--replace", "--reason", "Board misread")
    run(database, "load", write_landings(folder / "fleet", 13), "--replace", "--reason", "Reweighed")
    run(database, "refresh", "l50")


def contents(db):
    """Every row of every table, as text."""
    query = "SELECT t::text FROM {} t"
    return {
        str(table): sorted(fetch(db, query.format(table.identifier.as_string())))
        for table in relations(db)
        if table.definition is None
    }


def as_role(url, role, password):
    parts = urlsplit(url)
    place = parts.netloc.rpartition("@")[2]
    return parts._replace(netloc=f"{quote(role, safe='')}:{quote(password, safe='')}@{place}").geturl()
